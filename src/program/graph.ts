import type { Span } from '../syntax/span.js';
import type { Field, Variable } from './declarations.js';
import type { Expression, Place } from './expression.js';

/** A written formula with its place in the source. Top-level conjuncts are separate claims. */
export interface Claim {
  readonly formula: Expression;
  readonly span: Span;
}

/**
 * Other threads run only outside `begin` ... `end`, which pair up on every path and never nest. Instructions that touch
 * shared memory stand inside. Expressions, and the node of a place, mention only variables, literals and (outside
 * `__init__`) constant globals; the formulas of `assume`, `assert` and `loop` are the exception.
 */
export type Instruction =
  | { readonly kind: 'skip' }
  /** A loop's head. Every cycle of the graph passes one. */
  | { readonly kind: 'loop'; readonly invariants: readonly Claim[] }
  | { readonly kind: 'begin' }
  | { readonly kind: 'end' }
  /** Simultaneous assignment. */
  | { readonly kind: 'assign'; readonly targets: readonly Variable[]; readonly values: readonly Expression[] }
  /** Gives a bool or int variable an arbitrary value. */
  | { readonly kind: 'havoc'; readonly target: Variable }
  /** A fresh node: NULL pointers, free locks, arbitrary bools and ints. */
  | { readonly kind: 'allocate'; readonly target: Variable }
  /** A place whose node is NULL is an error, here and in the next three. */
  | { readonly kind: 'read'; readonly target: Variable; readonly place: Place }
  | { readonly kind: 'write'; readonly place: Place; readonly value: Expression }
  /** Blocks the whole step until the lock is free. */
  | { readonly kind: 'lock'; readonly place: Place }
  /** An error unless the thread holds the lock. */
  | { readonly kind: 'unlock'; readonly place: Place }
  | { readonly kind: 'stub'; readonly field: Field }
  /** Goes to the first successor if the condition holds, else to the second. */
  | { readonly kind: 'branch'; readonly condition: Expression }
  /** Goes to any successor. If `spurious`, the second is a CAS failing for no reason. */
  | { readonly kind: 'choose'; readonly spurious: boolean }
  /** A formula that reads shared or ghost state stands inside a step; reading through NULL is an error. */
  | { readonly kind: 'assume'; readonly formula: Expression }
  | { readonly kind: 'assert'; readonly formula: Expression }
  /** Ends the operation, outside any step. */
  | { readonly kind: 'return'; readonly values: readonly Expression[] };

export interface Point {
  /** Its position in `procedure.points`. */
  readonly id: number;
  readonly instruction: Instruction;
  /** For `begin` and `end`, the whole step. */
  readonly span: Span;
  /** The inlined calls that lead here, outermost first. */
  readonly calls: readonly { readonly name: string; readonly span: Span }[];
  readonly successors: readonly Point[];
}

/** An operation or `__init__`, with every helper inlined. */
export interface Procedure {
  readonly name: string;
  readonly span: Span;
  /** Never assigned: a body that assigns a parameter works on a copy. */
  readonly parameters: readonly Variable[];
  /** Every variable, the parameters first. Each is assigned on every path before it is read. */
  readonly variables: readonly Variable[];
  /** The reachable points in reverse postorder. The first is the entry, a `skip` with no predecessor. */
  readonly points: readonly Point[];
}
