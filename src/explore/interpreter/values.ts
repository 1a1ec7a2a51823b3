import type { BinaryOperator } from '../../program/expression.js';
import type { Value } from './run.js';

/** The concrete MIN and MAX, far from the keys that executions use. */
export const MIN = -1_000_000_000;
export const MAX = 1_000_000_000;

export const CONSTANTS = { MIN, MAX, UNLOCKED: 0 } as const;

export type StrictOperator = Exclude<BinaryOperator, '&&' | '||' | '==>'>;

// Bound once, since a global is slow to look up inside a `vm` context.
const { isSafeInteger } = Number;
export const isUndetermined = Number.isNaN;

/** Integers are unbounded in the language, so a number that has lost precision counts as no value. */
export function exact(value: number): Value {
  return isSafeInteger(value) ? value + 0 : NaN;
}

export const OPERATORS: Readonly<Record<StrictOperator, (left: Value, right: Value) => Value>> = {
  '==': (left, right) => (left === right ? 1 : 0),
  '!=': (left, right) => (left !== right ? 1 : 0),
  '<': (left, right) => (left < right ? 1 : 0),
  '<=': (left, right) => (left <= right ? 1 : 0),
  '>': (left, right) => (left > right ? 1 : 0),
  '>=': (left, right) => (left >= right ? 1 : 0),
  '+': (left, right) => exact(left + right),
  '-': (left, right) => exact(left - right),
  '*': (left, right) => exact(left * right),
  '/': (left, right) => (left - (left % right)) / right + 0,
  '%': (left, right) => (left % right) + 0,
};

export function integerText(value: Value): string {
  if (value === MIN) return 'MIN';
  return value === MAX ? 'MAX' : String(value);
}
