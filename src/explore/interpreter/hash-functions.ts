import { scramble } from '../random/random.js';
import type { Value } from './run.js';

/** What `hash` means in one execution. */
export type HashFunction = (key: Value) => Value;

export const IDENTITY: HashFunction = Math.abs;

/** The positions in `hashFunctions` that an exhaustive search tries. */
export const PLAIN_HASH_FUNCTIONS = [0, 1, 2];

const SCATTERED = 12;

/**
 * The plain ones come first: keys in buckets of their own, all in the first bucket, and all in the last, from where
 * probing wraps around. `divisors` are the right operands of `%` in the program.
 */
export function hashFunctions(divisors: readonly number[]): HashFunction[] {
  const period = divisors.reduce((common, divisor) => {
    const multiple = (common / greatestCommonDivisor(common, divisor)) * divisor;
    return multiple < 2 ** 30 ? multiple : common;
  }, 1);
  const ranges = [2, 3, Math.max(4, period), Math.max(1000, 8 * period)];
  const scattered = Array.from({ length: SCATTERED }, (_, salt): HashFunction => {
    const range = ranges[salt % ranges.length]!;
    return (key) => (scramble(scramble(key) + salt + 1) >>> 0) % range;
  });
  return [IDENTITY, () => 0, () => Math.max(1, period - 1), ...scattered];
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
