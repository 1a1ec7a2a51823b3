// Ways to combine terms into atoms.
import { binary, negation, pointee, same } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';

export const eitherWay = (atoms: readonly Expression[]): Expression[] =>
  atoms.flatMap((atom) => [atom, negation(atom)]);

export const pairsOf = <T>(items: readonly T[]): [T, T][] =>
  items.flatMap((first, index) => items.slice(index + 1).map((second): [T, T] => [first, second]));

export const orderings = (left: Expression, right: Expression): Expression[] => [
  same(left, right),
  binary(left, '<', right),
  binary(left, '>', right),
];

/** Equalities between the pointers of two lists that could be equal. */
export const aliases = (pairs: readonly (readonly [Expression, Expression])[]): Expression[] =>
  pairs.filter(([a, b]) => pointee(a) && pointee(a) === pointee(b)).map(([a, b]) => same(a, b));

export const crossing = <A, B>(left: readonly A[], right: readonly B[]): [A, B][] =>
  left.flatMap((a) => right.map((b): [A, B] => [a, b]));
