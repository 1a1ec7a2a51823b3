import type { Span } from '../syntax/span.js';
import type { Field, Variable } from './declarations.js';
import type { Expression, Place } from './expression.js';

/** A written formula with its place in the source. Top-level conjuncts are separate claims. */
export interface Claim {
  readonly formula: Expression;
  readonly span: Span;
}

/** A C access that is not `seq_cst`: one that is not atomic at all, or one with a weaker order. */
export type WeakOrder = 'plain' | 'weak';

export type GhostTarget = Place | { readonly kind: 'variable'; readonly variable: Variable };

/** Why an assertion is there, if the user did not write it. */
export interface Purpose {
  readonly kind: 'memory-safety' | 'linearization' | 'lock-order';
  /** Completes "could not prove that ...". */
  readonly description: string;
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
  /** A place whose node is NULL or freed, or whose index is out of bounds, is an error, here and in the next three. */
  | { readonly kind: 'read'; readonly target: Variable; readonly place: Place; readonly order?: WeakOrder }
  | { readonly kind: 'write'; readonly place: Place; readonly value: Expression; readonly order?: WeakOrder }
  /** Blocks the whole step until the lock is free. */
  | { readonly kind: 'lock'; readonly place: Place }
  /** An error unless the thread holds the lock. */
  | { readonly kind: 'unlock'; readonly place: Place }
  | { readonly kind: 'stub'; readonly field: Field }
  /** Inside a step. It does nothing to NULL, and is an error on a node that is already freed. */
  | { readonly kind: 'free'; readonly node: Expression }
  /**
   * Inside a step: a condition variable, known by the lock-typed place `on`, whose value never changes. `wait` joins its
   * waiters. `wake`, in a later step, blocks until a `signal` has picked this waiter or a `broadcast` has come, or else
   * passes for no reason. So only progress depends on any of them.
   */
  | { readonly kind: 'condition'; readonly action: 'wait' | 'wake' | 'signal' | 'broadcast'; readonly on: Place }
  /**
   * Assigns a ghost if `when` holds. Its expressions may read any variable and the heap, and it then stands inside a
   * step. It never fails: a read through NULL or out of bounds gives false, 0, NULL or UNLOCKED, and such a write is
   * dropped. With an array as its target it is not well formed; a ghost variable is assigned before it is read.
   */
  | { readonly kind: 'ghost'; readonly when: Expression; readonly ghost: GhostTarget; readonly value: Expression }
  /** Inside a step: if `when` holds, the operation takes effect in this step. It is a claim for the prover to check. */
  | { readonly kind: 'effect'; readonly when: Expression }
  /** Goes to the first successor if the condition holds, else to the second. */
  | { readonly kind: 'branch'; readonly condition: Expression }
  /** Goes to any successor. If `spurious`, the second is a CAS failing for no reason. */
  | { readonly kind: 'choose'; readonly spurious: boolean }
  /** A formula that reads shared or ghost state stands inside a step; reading through NULL is an error. */
  | { readonly kind: 'assume'; readonly formula: Expression }
  | { readonly kind: 'assert'; readonly formula: Expression; readonly purpose?: Purpose }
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
