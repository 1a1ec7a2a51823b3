import type { Source, Span } from '../syntax/span.js';
import type { Field, Global, StateVariable, Struct, Variable } from './declarations.js';
import type { Expression } from './expression.js';
import type { Claim, Procedure } from './graph.js';

/** A checked program: what the prover and the explorer both interpret. */
export interface Program {
  readonly source: Source;
  readonly structs: readonly Struct[];
  readonly globals: readonly Global[];
  /** The integer constants that `-D` can override, other than those of an `enum`, with their present values. */
  readonly constants?: ReadonlyMap<string, bigint>;
  /** Runs once, alone, so it has no `begin` or `end`. Globals start like fresh fields. */
  readonly initializer: Procedure;
  readonly operations: readonly Procedure[];
  readonly specification: SetSpecification | UserSpecification;
  readonly invariants: readonly Invariant[];
  readonly hypotheses: readonly Hypothesis[];
}

export type SetRole = 'contains' | 'add' | 'remove' | 'maintenance';

/** Operations take one key strictly between MIN and MAX and return a bool; maintenance takes and returns nothing. */
export interface SetSpecification {
  readonly kind: 'set';
  readonly roles: ReadonlyMap<Procedure, SetRole>;
  /** The parts of the flow model that the user wrote. Once any `@outflow` is written, other fields carry no flow. */
  readonly written: Partial<FlowModel>;
}

/** How the heap represents a set. All of its nodes are of one struct. */
export interface FlowModel {
  /** Where each key's path starts: a global, or a field of a constant global. */
  readonly root: Expression;
  /** In field order, without those written as `false`. */
  readonly outflow: readonly { readonly field: Field; readonly holds: KeyPredicate }[];
  readonly contains: KeyPredicate;
  /** In a map, the integer that the last node of a key's path gives it. */
  readonly value?: KeyPredicate;
  /** The upper levels of a skip list, lowest first. Each is a list with its own flow, and decides nothing. */
  readonly levels?: readonly FlowModel[];
}

export interface KeyPredicate {
  readonly node: Variable;
  readonly key: Variable;
  readonly formula: Expression;
  readonly span: Span;
}

export interface UserSpecification {
  readonly kind: 'user';
  readonly span: Span;
  /** There is no `spec` block: the names of the operations chose this specification. */
  readonly chosen?: 'stack' | 'queue' | 'map';
  readonly state: readonly { readonly variable: StateVariable; readonly initial: Expression }[];
  /** An operation that is missing here is maintenance: it changes no abstract state and returns nothing. */
  readonly operations: ReadonlyMap<Procedure, SequentialOperation>;
  /** Each state variable as a function of the heap. Absent if the user wrote no `@abstraction`. */
  readonly abstraction?: { readonly values: ReadonlyMap<StateVariable, Expression>; readonly span: Span };
  readonly helping?: Helping;
}

/** A `spec` operation in closed form, over the state before it and its procedure's own parameters. */
export interface SequentialOperation {
  /** Only the variables that it may assign. */
  readonly updates: ReadonlyMap<StateVariable, Expression>;
  readonly results: readonly Expression[];
  readonly span: Span;
  /** `requires`, over the parameters: callers pass only such arguments. */
  readonly requires?: Expression;
  /** The parameters that are used as keys of a set or map, and so lie strictly between MIN and MAX. */
  readonly keys?: readonly Variable[];
  /** `await`: the operation takes effect only in a state in which this holds. */
  readonly awaits?: Expression;
  /** It reads and pops only what is there. Otherwise the specification is at fault. */
  readonly defined?: Expression;
  /** A bool for each `nondet()`. Any values of them give an allowed outcome. */
  readonly choices?: readonly Variable[];
  /** `@single(role)`: at most one call with this role runs at any time. */
  readonly role?: string;
}

/** `def @pending[variables] { slot }` with `def @obligation(Struct* record) { operation(args) == result }`. */
export interface Helping {
  /** The state that has no settled value while the slot holds a record. */
  readonly pending: readonly StateVariable[];
  /** A pointer, as a function of the heap. */
  readonly slot: Expression;
  readonly record: Variable;
  readonly operation: Procedure;
  /** Over the record's fields, as are the results. */
  readonly args: readonly Expression[];
  readonly results: readonly Expression[];
  readonly span: Span;
}

/**
 * A written invariant. `shared` ones hold of all published nodes (none, one, or two for `pairwise`) between any two
 * steps. A `local` one holds of an unpublished node after each step that writes to it.
 */
export interface Invariant {
  readonly scope: 'shared' | 'local';
  readonly nodes: readonly Variable[];
  /** A shared invariant also holds for all values of these. With `nodes`, there are at most two. */
  readonly integers?: readonly Variable[];
  readonly claims: readonly Claim[];
}

/** `premises ==> conclusion`, for any thread, at any time, and for all values; pointers range over published nodes. */
export interface Hypothesis {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly premises: readonly Expression[];
  /** `past(...)` or `false`. */
  readonly conclusion: Expression;
  /** The inductive invariant of `by { ... }`. */
  readonly by: readonly Claim[];
  readonly span: Span;
}
