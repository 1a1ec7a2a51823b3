// What is known of some bools and integers: each lies in a range. A bool counts as 0 or 1.
import { literal, locationsOf, truth } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { BinaryOperator, Expression } from '../../program/expression.js';
import { folded, foldedOnce } from '../../program/folding.js';
import { mapSubexpressions } from '../../program/traversal.js';

/** Both ends are in it. An end that is missing is infinite. */
export interface Range {
  readonly low?: bigint;
  readonly high?: bigint;
}

export type Ranges = ReadonlyMap<Variable, Range>;

export const exactly = (value: bigint): Range => ({ low: value, high: value });
export const isExact = ({ low, high }: Range): boolean => low !== undefined && low === high;
export const includes = ({ low, high }: Range, value: bigint): boolean =>
  (low ?? value) <= value && value <= (high ?? value);

const MIRRORED: Partial<Record<BinaryOperator, BinaryOperator>> = {
  '<': '>',
  '>': '<',
  '<=': '>=',
  '>=': '<=',
  '==': '==',
  '!=': '!=',
};

/** A comparison of a variable with a literal, with the variable on the left. */
function comparisonOf(part: Expression): { variable: Variable; operator: BinaryOperator; value: bigint } | undefined {
  if (part.kind !== 'binary' || !MIRRORED[part.operator]) return undefined;
  const { left, operator, right } = part;
  if (left.kind === 'variable' && right.kind === 'int')
    return { variable: left.variable, operator, value: right.value };
  if (left.kind !== 'int' || right.kind !== 'variable') return undefined;
  return { variable: right.variable, operator: MIRRORED[operator]!, value: left.value };
}

/** The ranges once a condition is known to hold. */
export function narrowed(ranges: Ranges, condition: Expression): Ranges {
  const flag = condition.kind === 'unary' ? condition.operand : condition;
  if (flag.kind === 'variable') return new Map(ranges).set(flag.variable, exactly(BigInt(flag === condition)));
  const comparison = comparisonOf(condition);
  if (!comparison) return ranges;
  const { variable, operator, value } = comparison;
  let { low, high } = ranges.get(variable) ?? {};
  const least = operator === '>' ? value + 1n : operator === '>=' || operator === '==' ? value : undefined;
  const most = operator === '<' ? value - 1n : operator === '<=' || operator === '==' ? value : undefined;
  if (least !== undefined && (low === undefined || low < least)) low = least;
  if (most !== undefined && (high === undefined || most < high)) high = most;
  if (operator === '!=' && low === value) low++;
  if (operator === '!=' && high === value) high--;
  return low === undefined && high === undefined ? ranges : new Map(ranges).set(variable, { low, high });
}

/** The expression with all put in that the ranges decide. It drops nothing that reads memory, since a read may fail. */
export function decided(part: Expression, ranges: Ranges): Expression {
  if (part.kind === 'variable') {
    const range = ranges.get(part.variable);
    if (!range || !isExact(range)) return part;
    return part.variable.type.kind === 'bool' ? truth(range.low === 1n) : literal(range.low!);
  }
  if (part.kind === 'past') return part;
  const mapped = mapSubexpressions(part, (inner) => decided(inner, ranges));
  if (locationsOf([mapped]).size > 0) return mapped;
  const comparison = comparisonOf(mapped);
  const range = comparison && ranges.get(comparison.variable);
  if (!range) return folded(mapped);
  // All values on one side of the literal give the same answer.
  const { operator, value } = comparison;
  const samples = [value - 1n, value, value + 1n, range.low, range.high]
    .filter((n) => n !== undefined)
    .filter((n) => includes(range, n));
  const answers = samples.map((n) => foldedOnce({ kind: 'binary', operator, left: literal(n), right: literal(value) }));
  return new Set(answers.map((answer) => answer.kind === 'bool' && answer.value)).size === 1 ? answers[0]! : mapped;
}

export function rangeOf(value: Expression, ranges: Ranges): Range | undefined {
  if (value.kind === 'int' || value.kind === 'bool') return exactly(BigInt(value.value));
  return value.kind === 'variable' ? ranges.get(value.variable) : undefined;
}
