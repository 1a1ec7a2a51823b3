// Known values as words. The limits of the key's type become MIN and MAX.
import { binary, literal, MAX, MIN, truth } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import type { Analysis } from '../analysis/analyze.js';
import { constantTerm } from '../analysis/numbers.js';
import type { Constant } from '../memory/constants.js';
import type { Location } from '../memory/locations.js';
import { greatestOf, leastOf } from '../types/integers.js';
import { INT, LONG, type IntegerType } from '../types/types.js';
import { asPointer, isPointer, type Word } from './words.js';

/** The numbers that MIN and MAX stand for. A proof holds whatever they are, so it holds for these. */
export interface Limits {
  readonly low: bigint;
  readonly high: bigint;
}

/** A number this near a limit is written as a distance from it. */
const NEAR = 1024n;

/** Those of the key's type, unless it is wider than `int` and the code has only the limits of `int`. */
export function chooseLimits(keyType: IntegerType | undefined, mentioned: ReadonlySet<bigint>): Limits {
  const type =
    keyType ?? [INT, LONG].find((one) => mentioned.has(leastOf(one)) || mentioned.has(greatestOf(one))) ?? INT;
  const end = (of: (type: IntegerType) => bigint): bigint =>
    type.bits >= 32 && !mentioned.has(of(type)) && mentioned.has(of(INT)) ? of(INT) : of(type);
  return { low: type.signed ? end(leastOf) : 0n, high: end(greatestOf) };
}

/** A small limit, such as the 0 of an unsigned key, is one only where it `meetsKey`. */
export function limitFor(value: bigint, { low, high }: Limits, meetsKey: boolean): Expression | undefined {
  const reach = (limit: bigint): bigint =>
    limit >= greatestOf(INT) || limit <= leastOf(INT) ? NEAR : meetsKey ? 0n : -1n;
  if (value >= low && value - low <= reach(low)) return value === low ? MIN : binary(MIN, '+', literal(value - low));
  if (value <= high && high - value <= reach(high))
    return value === high ? MAX : binary(MAX, '-', literal(high - value));
  return undefined;
}

export function besideKey(word: Word, limits: Limits, meetsKey = false): Word {
  const limit = !isPointer(word) && word.constant !== undefined && limitFor(word.constant, limits, meetsKey);
  return limit ? { ...word, value: limit } : word;
}

/** `nodeFor` gives the pointer to a node of the set-up. */
export function constantWord(
  constant: Constant,
  { shapes, classes }: Analysis,
  limits: Limits,
  nodeFor: (node: Location) => Expression,
): Word {
  if (constant.kind === 'integer') return besideKey(constantTerm(shapes.numberFor(constant)), limits);
  const node = classes.nodeAround(constant.location);
  const indices = constant.indices.map((index) => literal(BigInt(index)));
  return {
    cases: [{ when: truth(true), location: classes.generalize(constant), node: node && nodeFor(node), indices }],
    marks: asPointer(constantTerm(constant.marks)).marks,
  };
}
