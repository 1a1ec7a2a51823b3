import type { Type, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';

export interface Demand {
  readonly formula: Expression;
  /** Completes "could not prove that ...". */
  readonly description: string;
}

/**
 * What makes one operation linearizable, as formulas. A step that changes the abstract state must be the operation's
 * one effect, and is its linearization point. An operation with no effect needs a past state that gives its result.
 */
export interface Contract {
  /** The key that a set operation is about. Maintenance has an arbitrary one. */
  readonly key?: Variable;
  /** Each with its value at the call, or none if that is arbitrary. */
  readonly ghosts: ReadonlyMap<Variable, Expression | undefined>;
  /** The new values of ghosts after a step; `old` is the state before it. */
  readonly updates: ReadonlyMap<Variable, Expression>;
  /** Of each step, for all values of `universals`, with the ghosts as they were before it. */
  readonly step: readonly Demand[];
  readonly universals: readonly Variable[];
  readonly resultTypes: readonly Type[];
  returning(results: readonly Expression[]): Demand[];
  /** That a past state justifies these results, if the operation needs such a state. */
  witness?(results: readonly Expression[]): Expression;
}
