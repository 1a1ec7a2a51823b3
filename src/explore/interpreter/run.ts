import type { Struct } from '../../program/declarations.js';
import type { Point, Procedure } from '../../program/graph.js';

/** A concrete value. Bools are 0 or 1; a pointer is an index into `nodes`, with 0 for NULL; a free lock is 0. */
export type Value = number;

export interface SnapshotNode {
  readonly struct: Struct;
  readonly published: boolean;
  readonly fields: readonly Value[];
}

/** Shared memory between two steps. A node keeps its index for the whole run; index 0 is empty. */
export interface Snapshot {
  readonly globals: readonly Value[];
  readonly nodes: readonly (SnapshotNode | undefined)[];
}

/** Threads count from 1. `time` is an index into `run.snapshots`: the one that is current after the event. */
export type RunEvent = { readonly thread: number; readonly time: number } & (
  | { readonly kind: 'call'; readonly operation: Procedure; readonly args: readonly Value[] }
  /** The thread stands at a watched point, outside any step. `locals` follows `procedure.variables`. */
  | { readonly kind: 'visit'; readonly point: Point; readonly locals: readonly Value[] }
  /** A step or an allocation changed memory; the snapshot before it is `time - 1`. */
  | { readonly kind: 'change'; readonly point: Point }
  | { readonly kind: 'return'; readonly results: readonly Value[] }
);

/** One random execution. The first snapshot is what `__init__` left. */
export interface Run {
  readonly snapshots: readonly Snapshot[];
  readonly events: readonly RunEvent[];
  /** It stopped at a null dereference, a failed assertion or a bad unlock. */
  readonly failed: boolean;
}

/** Where a formula is evaluated. */
export interface Moment {
  readonly snapshots: readonly Snapshot[];
  /** `past` looks at `snapshots[since..time]`, and `old` at `snapshots[since]`. */
  readonly since: number;
  readonly time: number;
  readonly self: number;
  readonly values: readonly Value[];
}
