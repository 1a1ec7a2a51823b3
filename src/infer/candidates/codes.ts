import { literal, same } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { typeOf } from '../../program/traversal.js';
import { locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';

type Holder = Field | Global | Variable;

const MOST_CODES = 4;

/** The integer fields, globals and locals that only ever get one of a few literals, and so are flags by another name. */
export type Codes = ReadonlyMap<Holder, readonly bigint[]>;

function holderOf(expression: Expression): Holder | undefined {
  if (expression.kind === 'variable') return expression.variable;
  return expression.kind === 'field' || expression.kind === 'global' ? locationOf(expression) : undefined;
}

export function codesOf({ initializer, operations }: Program): Codes {
  const sources = new Map<Holder, Expression[]>();
  const note = (holder: Holder, value: Expression): void => {
    if (holder.type.kind === 'int') sources.set(holder, [...(sources.get(holder) ?? []), value]);
  };
  for (const { instruction: step } of [initializer, ...operations].flatMap(({ points }) => points)) {
    if (step.kind === 'write') note(locationOf(step.place), step.value);
    if (step.kind === 'read') note(step.target, step.place);
    if (step.kind === 'assign') step.targets.forEach((target, index) => note(target, step.values[index]!));
  }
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
