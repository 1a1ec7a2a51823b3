// Binary operators. Literals are folded, so that `(N + 1) * x` counts as linear.
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { literal, truth } from '../builders.js';
import { BOOL, INT } from '../declarations.js';
import type { BinaryOperator, Expression } from '../expression.js';
import { ProgramProblem } from '../problem.js';
import type { Value } from './checked.js';
import type { Context } from './scope.js';
import { atom, checkValue, inferAlike } from './values.js';

const ON_NUMBERS: Partial<Record<BinaryOperator, (a: bigint, b: bigint) => bigint | boolean>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

const ON_TRUTHS: Partial<Record<BinaryOperator, (a: boolean, b: boolean) => boolean>> = {
  '&&': (a, b) => a && b,
  '||': (a, b) => a || b,
  '==>': (a, b) => !a || b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

export function inferBinary({ operator, left, right, span }: tree.Binary, context: Context): Value {
  if (operator === '==' || operator === '!=') return combine(operator, ...inferAlike(left, right, context), span);
  const type = operator in ON_TRUTHS ? BOOL : INT;
  return combine(operator, checkValue(left, type, context), checkValue(right, type, context), span);
}

/** Applies an operator to operands of the right type. */
export function combine(operator: BinaryOperator, left: Value, right: Value, span: Span): Value {
  const [a, b] = [literalOf(left), literalOf(right)];
  if (operator === '*' && a === undefined && b === undefined)
    throw new ProgramProblem('non-linear', 'arithmetic must be linear: one operand of `*` must be a number', span);
  if ((operator === '/' || operator === '%') && (typeof b !== 'bigint' || b <= 0n)) {
    const found = b === undefined ? '' : `, not ${b}`;
    throw new ProgramProblem('non-linear', `\`${operator}\` takes a positive constant on its right${found}`, span);
  }
  let result: bigint | boolean | undefined;
  if (typeof a === 'bigint' && typeof b === 'bigint') result = ON_NUMBERS[operator]?.(a, b);
  if (typeof a === 'boolean' && typeof b === 'boolean') result = ON_TRUTHS[operator]?.(a, b);
  if (result !== undefined) return atom(expressionOf(result), span);
  return { kind: 'binary', operator, left, right, type: '+-*/%'.includes(operator) ? INT : BOOL, span };
}

export function negate(operator: '!' | '-', operand: Value, span: Span): Value {
  const known = literalOf(operand);
  if (known === undefined) return { kind: 'unary', operator, operand, type: operand.type, span };
  return atom(expressionOf(typeof known === 'bigint' ? -known : !known), span);
}

export function literalOf(value: Value): bigint | boolean | undefined {
  return value.kind === 'atom' && 'value' in value.expression ? value.expression.value : undefined;
}

const expressionOf = (value: bigint | boolean): Expression =>
  typeof value === 'bigint' ? literal(value) : truth(value);
