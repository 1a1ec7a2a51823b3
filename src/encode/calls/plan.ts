// The choices for the proof rule over running calls. As with any plan, a poor one only leaves the system unsolvable.
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import type { Schema } from '../plan.js';

/** The subjects that stand for one running call. */
export interface CallSubjects {
  /** The position of its resting point in `CallsPlan.rests`. */
  readonly at: Variable;
  readonly self: Variable;
  readonly slots: readonly Variable[];
}

/** A formula or relation that holds of all distinct running calls, all published nodes and all integers. */
export interface Universal {
  readonly calls: readonly CallSubjects[];
  /** Pointers and integers. */
  readonly others: readonly Variable[];
}

export interface UniversalSchema extends Schema, Universal {}

/** How many calls rest at these points. */
export interface Tally {
  readonly variable: Variable;
  readonly points: ReadonlySet<Point>;
}

export interface CallsPlan {
  readonly rests: readonly Point[];
  /** The slots of a call's record. All `CallSubjects` have slots of these types. */
  readonly slots: readonly Variable[];
  /** The live variable in each slot, for each resting point. An empty slot holds zero. */
  readonly records: ReadonlyMap<Point, readonly (Variable | undefined)[]>;
  readonly tallies: readonly Tally[];
  readonly schemas: readonly UniversalSchema[];
  /** Pointers and integers over the globals, on which every clause instantiates what holds of all. */
  readonly instances: readonly Expression[];
  /** The same for these slots of each call, beside its pointers. */
  readonly indexSlots: readonly number[];
  /** The slots that hold keys, whose paths matter. */
  readonly keySlots: readonly number[];
  /** Also prove that no plain access races. */
  readonly excludesRaces: boolean;
  /** It starts the id of each clause, to keep this system apart from another about the same program. */
  readonly prefix: string;
}
