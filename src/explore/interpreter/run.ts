import type { Struct } from '../../program/declarations.js';
import type { Point, Procedure } from '../../program/graph.js';
import type { Collection } from './collections.js';
import type { Elements } from './elements.js';
import type { Fault } from './fault.js';
import type { HashFunction } from './hash-functions.js';

/** A concrete value. Bools are 0 or 1; a pointer is an index into `nodes`, with 0 for NULL; a free lock is 0. */
export type Value = number;

/** The value of a variable of the specification. */
export type StateValue = Value | Collection;

/** The contents of a node, by field index. */
export interface Slots {
  /** For an array, only a hash of its elements. */
  readonly fields: readonly Value[];
  readonly arrays?: readonly (Elements | undefined)[];
}

export interface SnapshotNode extends Slots {
  readonly struct: Struct;
  readonly published: boolean;
  /** A freed node keeps its last contents until its address is reused. */
  readonly freed?: boolean;
}

/** Shared memory between two steps. A node keeps its index for the whole run; index 0 is empty. */
export interface Snapshot {
  /** These two are like the `fields` and `arrays` of a node. */
  readonly globals: readonly Value[];
  readonly arrays?: Slots['arrays'];
  /** The same throughout a run. */
  readonly hash?: HashFunction;
  readonly nodes: readonly (SnapshotNode | undefined)[];
}

/** Threads count from 1. `time` is an index into `run.snapshots`: the one that is current after the event. */
export type RunEvent = { readonly thread: number; readonly time: number } & (
  | { readonly kind: 'call'; readonly operation: Procedure; readonly args: readonly Value[] }
  /** The thread stands at a watched point, outside any step. `locals` follows `procedure.variables`. */
  | { readonly kind: 'visit'; readonly point: Point; readonly locals: readonly Value[] }
  /** The thread executes the instruction, with these locals before it. `time` is the one before the current step. */
  | { readonly kind: 'pass'; readonly point: Point; readonly locals: readonly Value[] }
  /** A step or an allocation changed memory; the snapshot before it is `time - 1`. */
  | { readonly kind: 'change'; readonly point: Point }
  | { readonly kind: 'return'; readonly results: readonly Value[] }
);

/** One random execution. The first snapshot is what `__init__` left. */
export interface Run {
  readonly snapshots: readonly Snapshot[];
  readonly events: readonly RunEvent[];
  /** It stopped at an error, such as a null dereference or a failed assertion. */
  readonly failed: boolean;
  readonly fault?: Fault;
}

/** Where a formula is evaluated. */
export interface Moment {
  readonly snapshots: readonly Snapshot[];
  /** `past` looks at `snapshots[since..time]`, and `old` at `snapshots[since]`. */
  readonly since: number;
  readonly time: number;
  readonly self: number;
  readonly values: readonly Value[];
  /** The variables of the specification, in order. Without it they are read through the `@abstraction`. */
  readonly state?: readonly StateValue[];
}
