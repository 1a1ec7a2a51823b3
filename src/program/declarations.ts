import type { Span } from '../syntax/span.js';

// Declarations are compared by identity.

export type Type =
  | { readonly kind: 'bool' }
  | { readonly kind: 'int' }
  | { readonly kind: 'thread' }
  | { readonly kind: 'pointer'; readonly struct: Struct }
  /** Only of a field or a global. A ghost array may have no length, and then has an element for every integer. */
  | { readonly kind: 'array'; readonly element: Type; readonly length?: number }
  /** Only of the state of a `spec`. */
  | { readonly kind: 'seq' | 'set' | 'map' };

export const BOOL: Type = { kind: 'bool' };
export const INT: Type = { kind: 'int' };
export const THREAD: Type = { kind: 'thread' };

export interface Struct {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly span: Span;
  /** Its nodes stand for a local array, so they are never published and the user never sees a pointer to one. */
  readonly local?: true;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly struct: Struct;
  /** Its position in `struct.fields`. */
  readonly index: number;
  /** It serves the proof alone. Only `ghost` instructions write it, and it starts as false, 0, NULL or UNLOCKED. */
  readonly ghost?: true;
}

export interface Global {
  readonly name: string;
  readonly type: Type;
  /** Its position in `program.globals`. */
  readonly index: number;
  /** Only `__init__` writes it, so an operation reads it without taking a step. */
  readonly constant: boolean;
  /** It serves the proof alone. Only `ghost` instructions write it, and it starts as false, 0, NULL or UNLOCKED. */
  readonly ghost?: true;
}

/** A local, a parameter, or a variable bound by a `def`. Each inlined call has its own. */
export interface Variable {
  /** As written, so not unique. A temporary is named after the source text whose value it holds. */
  readonly name: string;
  readonly type: Type;
  readonly temporary: boolean;
  /** It serves the proof alone: only `ghost` instructions assign it. */
  readonly ghost?: true;
}

/** A variable of the `spec` block. */
export interface StateVariable {
  readonly name: string;
  readonly type: Type;
}
