// Rewrites an expression to a simpler one of the same value.
import { binary, choice, literal, negation, truth } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { BinaryOperator, Expression } from '../../program/expression.js';
import { printExpression } from '../../program/print.js';
import { mapSubexpressions, typeOf } from '../../program/traversal.js';

type Binary = Extract<Expression, { kind: 'binary' }>;

const IDS = new WeakMap<Variable, number>();
let count = 0;

/** Equal for equal expressions. */
export const keyOf = (expression: Expression): string =>
  printExpression(expression, (variable) => `#${IDS.get(variable) ?? IDS.set(variable, count++).get(variable)}`);

const EVALUATE: Partial<Record<BinaryOperator, (a: bigint, b: bigint) => Expression>> = {
  '+': (a, b) => literal(a + b),
  '-': (a, b) => literal(a - b),
  '*': (a, b) => literal(a * b),
  '/': (a, b) => literal(a / b),
  '%': (a, b) => literal(a % b),
  '==': (a, b) => truth(a === b),
  '!=': (a, b) => truth(a !== b),
  '<': (a, b) => truth(a < b),
  '<=': (a, b) => truth(a <= b),
  '>': (a, b) => truth(a > b),
  '>=': (a, b) => truth(a >= b),
};

/** `known` may give the value of any part, once that is simplified. */
export function simplified(
  expression: Expression,
  known: (part: Expression) => Expression | undefined = () => undefined,
): Expression {
  const rewritten = rewrite(mapSubexpressions(expression, (part) => simplified(part, known)));
  return known(rewritten) ?? rewritten;
}

function rewrite(expression: Expression): Expression {
  if (expression.kind === 'unary' && expression.operator === '!') return negation(expression.operand);
  if (expression.kind === 'binary') return rewriteBinary(expression);
  if (expression.kind !== 'conditional') return expression;
  const { condition, whenTrue, whenFalse } = expression;
  if (condition.kind === 'bool') return condition.value ? whenTrue : whenFalse;
  if (keyOf(whenTrue) === keyOf(whenFalse)) return whenTrue;
  if (whenTrue.kind === 'bool')
    return rewrite(whenTrue.value ? binary(condition, '||', whenFalse) : binary(negation(condition), '&&', whenFalse));
  if (whenFalse.kind === 'bool') return rewrite(choice(negation(condition), whenFalse, whenTrue));
  return expression;
}

function rewriteBinary(expression: Binary): Expression {
  const { operator, left, right } = expression;
  if (left.kind === 'int' && right.kind === 'int') return EVALUATE[operator]!(left.value, right.value);
  if (operator === '==>') return rewrite(binary(negation(left), '||', right));
  const [flag, other] = left.kind === 'bool' ? [left, right] : [right, left];
  if (flag.kind === 'bool') {
    if (operator === '==' || operator === '!=') return flag.value === (operator === '==') ? other : negation(other);
    return flag.value === (operator === '&&') ? other : flag;
  }
  if (operator === '&&' || operator === '||') return keyOf(left) === keyOf(right) ? left : expression;
  if (typeOf(expression).kind === 'int') return rewriteArithmetic(expression);
  if (keyOf(left) === keyOf(right)) return EVALUATE[operator]!(0n, 0n);
  // A constant global points to a node of the set-up, and each to another.
  if ([left, right].every((side) => side.kind === 'null' || (side.kind === 'global' && side.global.constant)))
    return truth(operator === '!=');
  // A truth value that C made a number of.
  const [picked, number] = left.kind === 'conditional' ? [left, right] : [right, left];
  if (picked.kind !== 'conditional' || [number, picked.whenTrue, picked.whenFalse].some(({ kind }) => kind !== 'int'))
    return expression;
  const arm = (value: Expression): Expression =>
    rewrite(picked === left ? binary(value, operator, number) : binary(number, operator, value));
  return rewrite(choice(picked.condition, arm(picked.whenTrue), arm(picked.whenFalse)));
}

function rewriteArithmetic(expression: Binary): Expression {
  const { operator, left, right } = expression;
  if (left.kind === 'int' && operator === '*') return left.value === 1n ? right : left.value === 0n ? left : expression;
  if (left.kind === 'int' && left.value === 0n && operator === '+') return right;
  if (right.kind !== 'int') return expression;
  const isMultiple =
    left.kind === 'binary' && left.operator === '*' && left.left.kind === 'int' && left.left.value === right.value;
  if (operator === '%' && (isMultiple || right.value === 1n)) return literal(0n);
  if (operator === '/' && (isMultiple || right.value === 1n)) return isMultiple ? left.right : left;
  if (operator !== '+' && operator !== '-') return expression;
  const offsetOf = ({ operator, right }: Binary): bigint | undefined =>
    right.kind === 'int' && (operator === '+' || operator === '-')
      ? operator === '+'
        ? right.value
        : -right.value
      : undefined;
  const inner = left.kind === 'binary' ? offsetOf(left) : undefined;
  const [base, offset] = [inner === undefined ? left : (left as Binary).left, offsetOf(expression)! + (inner ?? 0n)];
  return offset === 0n ? base : binary(base, offset < 0n ? '-' : '+', literal(offset < 0n ? -offset : offset));
}
