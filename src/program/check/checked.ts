// Function bodies with names resolved and types checked: the input of lowering.
import type { Span } from '../../syntax/span.js';
import type { FunctionDeclaration } from '../../syntax/tree.js';
import type { Field, Global, Type, Variable } from '../declarations.js';
import type { BinaryOperator, CollectionCall, Expression } from '../expression.js';
import type { Claim, GhostTarget } from '../graph.js';

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly results: readonly Type[];
  readonly declaration: FunctionDeclaration;
}

export interface Body {
  readonly statement: Statement;
  readonly assigned: ReadonlySet<Variable>;
  readonly written: ReadonlySet<Global>;
}

interface Typed {
  readonly type: Type;
  readonly span: Span;
}

export type Location = Typed &
  (
    | { readonly kind: 'global'; readonly global: Global }
    | { readonly kind: 'field'; readonly node: Value; readonly field: Field }
    /** The array is a global, a field, or a variable that lowering binds to one of those. */
    | { readonly kind: 'element'; readonly array: Value; readonly index: Value }
  );

/** Ghost code may follow it in the same step, whenever it writes. */
export interface Followed {
  readonly after?: {
    readonly code: readonly GhostStatement[];
    readonly span: Span;
    /** `@old`, in an atomic instruction on one place. */
    readonly old?: Variable;
  };
}

export interface Swap extends Followed {
  readonly places: readonly Location[];
  /** Empty for `XCHG`, which always writes. */
  readonly expected: readonly Value[];
  readonly desired: readonly Value[];
}

export interface Call {
  readonly kind: 'call';
  readonly callee: Signature;
  readonly args: readonly Value[];
  readonly span: Span;
}

export interface Exchange extends Swap {
  readonly kind: 'exchange';
  readonly span: Span;
}

export interface MethodCall {
  readonly kind: 'method';
  readonly method: Exclude<CollectionCall['method'], 'empty'>;
  readonly collection: Value;
  readonly args: readonly Value[];
}

/** An expression that may read shared memory and have effects. */
export type Value =
  | Location
  | (Typed &
      /** A literal or a variable. */
      (
        | { readonly kind: 'atom'; readonly expression: Expression }
        | { readonly kind: 'ghost'; readonly expression: Expression }
        | { readonly kind: 'unary'; readonly operator: '!' | '-'; readonly operand: Value }
        | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Value; readonly right: Value }
        | {
            readonly kind: 'conditional';
            readonly condition: Value;
            readonly whenTrue: Value;
            readonly whenFalse: Value;
          }
        | { readonly kind: 'hash'; readonly operand: Value }
        | MethodCall
        | { readonly kind: 'nondet' | 'malloc' }
        | ({ readonly kind: 'cas' } & Swap)
        | ({ readonly kind: 'faa'; readonly place: Location; readonly amount: Value } & Followed)
        | Call
        | Exchange
      ));

/** Any number of values. */
export type Values =
  Call | Exchange | { readonly kind: 'tuple'; readonly elements: readonly Value[]; readonly span: Span };

export type Target = Location | (Typed & { readonly kind: 'variable'; readonly variable: Variable });

export type Statement = { readonly span: Span } & Followed &
  (
    | { readonly kind: 'block'; readonly statements: readonly Statement[] }
    | { readonly kind: 'declare'; readonly variable: Variable; readonly initial?: Value }
    | { readonly kind: 'assign'; readonly targets: readonly Target[]; readonly values: Values }
    /** Reads the place, and then writes it. */
    | { readonly kind: 'update'; readonly place: Location; readonly operator: BinaryOperator; readonly value: Value }
    | { readonly kind: 'free'; readonly node: Value }
    | { readonly kind: 'ghost'; readonly code: readonly GhostStatement[] }
    | { readonly kind: 'discard' | 'return'; readonly values: Values }
    | { readonly kind: 'if'; readonly condition: Value; readonly whenTrue: Statement; readonly whenFalse?: Statement }
    | Loop
    | { readonly kind: 'choose'; readonly alternatives: readonly Statement[] }
    | { readonly kind: 'atomic'; readonly body: Statement }
    | { readonly kind: 'break' | 'continue' }
    | { readonly kind: 'stub'; readonly field: Field }
    | { readonly kind: 'assert' | 'assume'; readonly condition: Value }
    /** One that has a ghost atom, and so is read in a single state. */
    | { readonly kind: 'assert-formula' | 'assume-formula'; readonly formula: Expression }
    | { readonly kind: 'lock' | 'unlock'; readonly place: Location }
  );

/** Ghost code has no effects but its assignments, so its expressions are formulas. */
export type GhostStatement = { readonly span: Span } & (
  | { readonly kind: 'declare'; readonly variable: Variable; readonly initial: Expression }
  | { readonly kind: 'assign'; readonly targets: readonly GhostTarget[]; readonly values: readonly Expression[] }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly whenTrue: readonly GhostStatement[];
      readonly whenFalse: readonly GhostStatement[];
    }
  | { readonly kind: 'effect' | 'assert'; readonly condition: Expression }
);

export interface Loop {
  readonly kind: 'loop';
  readonly invariants: readonly Claim[];
  readonly testBefore?: Value;
  readonly body: Statement;
  /** The last part of a `for`'s heading, where `continue` goes. */
  readonly advance?: Statement;
  readonly testAfter?: Value;
  readonly span: Span;
}

export function isLocation(value: Value | Target): value is Location {
  return value.kind === 'global' || value.kind === 'field' || value.kind === 'element';
}

export function typesOf(values: Values): readonly Type[] {
  if (values.kind === 'call') return values.callee.results;
  return (values.kind === 'tuple' ? values.elements : values.places).map((value) => value.type);
}
