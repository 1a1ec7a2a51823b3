// The integer literals of a program, and the places that hold nothing else.
import { literal, partsOf, same } from '../builders.js';
import type { Expression } from '../expression.js';
import { expressionsOf } from '../instructions.js';
import type { Program } from '../program.js';
import { typeOf } from '../traversal.js';
import { assignmentsOf, type Holder, holderOf } from './relevance.js';

/** The integers that the code mentions. */
export function literalsOf({ initializer, operations }: Program): Set<bigint> {
  const parts = [initializer, ...operations]
    .flatMap(({ points }) => points.flatMap(({ instruction }) => expressionsOf(instruction)))
    .flatMap(partsOf);
  return new Set(parts.flatMap((part) => (part.kind === 'int' ? [part.value] : [])));
}

const MOST_CODES = 5;

/** The integer fields, globals and locals that only ever get one of a few literals, and so are flags by another name. */
export type Codes = ReadonlyMap<Holder, readonly bigint[]>;

export function codesOf({ initializer, operations }: Program): Codes {
  const sources = new Map<Holder, Expression[]>();
  for (const { instruction } of [initializer, ...operations].flatMap(({ points }) => points))
    for (const [holder, value] of assignmentsOf(instruction))
      if (holder.type.kind === 'int') sources.set(holder, [...(sources.get(holder) ?? []), value]);
  const codes = new Map<Holder, bigint[]>();
  for (const holder of sources.keys()) {
    const holders = new Set<Holder | undefined>([holder]);
    const values = new Set<bigint>();
    for (const from of holders)
      for (const value of (from && sources.get(from)) ?? []) {
        if (value.kind === 'int') values.add(value.value);
        else holders.add(holderOf(value));
      }
    const isClosed = [...holders].every((from) => from && sources.has(from));
    if (isClosed && values.size > 1 && values.size <= MOST_CODES)
      codes.set(
        holder,
        [...values].sort((a, b) => Number(a - b)),
      );
  }
  return codes;
}

const codesAt = (codes: Codes, expression: Expression): readonly bigint[] | undefined => {
  const holder = holderOf(expression);
  return holder && codes.get(holder);
};

/** The bools among some expressions, and a test for each value of those that hold codes. */
export const flagsAmong = (codes: Codes, expressions: readonly Expression[]): Expression[] =>
  expressions.flatMap((expression) =>
    typeOf(expression).kind === 'bool'
      ? [expression]
      : (codesAt(codes, expression) ?? []).map((value) => same(expression, literal(value))),
  );

/** The integers among some expressions that are not codes. */
export const numbersAmong = (codes: Codes, expressions: readonly Expression[]): Expression[] =>
  expressions.filter((expression) => typeOf(expression).kind === 'int' && !codesAt(codes, expression));
