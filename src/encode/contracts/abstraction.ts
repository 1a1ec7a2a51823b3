import type { StateVariable, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Procedure } from '../../program/graph.js';
import type { FlowModel } from '../../program/program.js';
import type { Unsupported } from '../unsupported.js';
import type { Contract, Demand } from './contract.js';

/** The abstract state is a collection of keys, and each key's path through the heap decides its part of it. */
export interface Keyed {
  /** The parts of the flow model that the user wrote. */
  readonly written: Partial<FlowModel>;
  /** The variable of the `spec`, if there is one. */
  readonly collection?: StateVariable;
  /** The same, if its keys have values. */
  readonly map?: StateVariable;
  /** The operations that are about the least key. */
  readonly ofLeast: readonly Procedure[];
  /** The operations that change nothing, and whose first result says whether their first argument is there. */
  readonly lookups: readonly Procedure[];
}

/** How the heap stands for the state of a specification. The prover knows specifications only through this. */
export interface Abstraction {
  contractOf(procedure: Procedure): Contract;
  /** What must hold after `__init__`, for all values of the universals. */
  readonly initially: { readonly universals: readonly Variable[]; readonly demands: readonly Demand[] };
  /** The state variables that are functions of the heap. */
  readonly values: ReadonlyMap<StateVariable, Expression>;
  /** Every written formula through which the abstract state depends on the heap. */
  readonly formulas: readonly Expression[];
  readonly keyed?: Keyed;
  /** Some demand on a step is about the past. */
  readonly stepsLookBack: boolean;
  /** Why these contracts would not show linearizability, if they would not. */
  readonly obstacle?: Unsupported;
}
