import type { GhostCode } from '../../encode/ghosts/code.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';

/** A ghost of which the learner may say just these things about each node. */
export interface View {
  readonly hidden: Field | Global;
  readonly node: Variable;
  readonly atoms: readonly Expression[];
}

/** One instrumentation: its ghosts, and the code that keeps them after some points. */
export interface Tracking {
  readonly declarations: readonly (Field | Global)[];
  readonly code: readonly (readonly [Point, readonly GhostCode[]])[];
  readonly views?: readonly View[];
}
