// Constant folding.
import { literal, negation, truth } from './builders.js';
import type { BinaryOperator, Expression } from './expression.js';
import { mapSubexpressions } from './traversal.js';

type IntegerOperator = Exclude<BinaryOperator, '&&' | '||' | '==>'>;
type Operation = (a: bigint, b: bigint) => boolean | bigint;

export const ON_INTEGERS: Record<IntegerOperator, Operation> & Partial<Record<BinaryOperator, Operation>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

/** One step, on an expression whose parts are folded. It may drop a part that reads through NULL. */
export function foldedOnce(expression: Expression): Expression {
  if (expression.kind === 'unary') {
    const { operator, operand } = expression;
    if (operator === '!') return negation(operand);
    return operand.kind === 'int' ? literal(-operand.value) : expression;
  }
  if (expression.kind === 'conditional') {
    const { condition, whenTrue, whenFalse } = expression;
    return condition.kind === 'bool' ? (condition.value ? whenTrue : whenFalse) : expression;
  }
  if (expression.kind !== 'binary') return expression;
  const { left, operator, right } = expression;
  if (left.kind === 'int' && right.kind === 'int') {
    const value = ON_INTEGERS[operator]!(left.value, right.value);
    return typeof value === 'boolean' ? truth(value) : literal(value);
  }
  if (operator === '==' && left === right) return truth(true);
  const [known, other] = left.kind === 'bool' ? [left, right] : [right, left];
  if (known.kind !== 'bool') return expression;
  if (operator === '==>') return foldedOnce({ ...expression, left: negation(left), operator: '||' });
  if (operator === '&&' || operator === '||') return known.value === (operator === '&&') ? other : known;
  return known.value === (operator === '==') ? other : negation(other);
}

/** It leaves each `past` as it is, since its shape names its relation. */
export const folded = (expression: Expression): Expression =>
  expression.kind === 'past' ? expression : foldedOnce(mapSubexpressions(expression, folded));
