// What the parts of the formula compiler share.

import type { Field, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Program } from '../../program/program.js';
import type { Flow } from './flow.js';
import type { Moment, Snapshot } from './run.js';

/** Reads memory in `snapshots[at]`; `now` is where `now(...)` returns to. */
export type Term<Result = number> = (moment: Moment, at: number, now: number) => Result;

export interface Scope {
  readonly compile: (expression: Expression, scope: Scope) => Term;
  readonly program: Program;
  readonly variable: (variable: Variable) => Term;
  readonly flowOf?: (snapshot: Snapshot, along?: Field) => Flow;
}

export function constant(value: number): Term {
  return () => value;
}
