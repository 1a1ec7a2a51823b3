import type { Span } from '../syntax/span.js';

// Declarations are compared by identity.

export type Type =
  | { readonly kind: 'bool' }
  | { readonly kind: 'int' }
  | { readonly kind: 'thread' }
  | { readonly kind: 'pointer'; readonly struct: Struct };

export const BOOL: Type = { kind: 'bool' };
export const INT: Type = { kind: 'int' };
export const THREAD: Type = { kind: 'thread' };

export interface Struct {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly span: Span;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly struct: Struct;
  /** Its position in `struct.fields`. */
  readonly index: number;
  /** The user did not declare it; see `SpinLock`. */
  readonly ghost?: true;
}

export interface Global {
  readonly name: string;
  readonly type: Type;
  /** Its position in `program.globals`. */
  readonly index: number;
  /** Only `__init__` writes it, so an operation reads it without taking a step. */
  readonly constant: boolean;
  /** The user did not declare it; see `SpinLock`. */
  readonly ghost?: true;
}

/** A local, a parameter, or a variable bound by a `def`. Each inlined call has its own. */
export interface Variable {
  /** As written, so not unique. A temporary is named after the source text whose value it holds. */
  readonly name: string;
  readonly type: Type;
  readonly temporary: boolean;
}

/** A variable of the `spec` block. */
export interface StateVariable {
  readonly name: string;
  readonly type: Type;
}
