// C's types, laid out as on x86-64. Of the qualifiers only `_Atomic` changes what the code does.
import type { Span } from '../../syntax/span.js';

export interface IntegerType {
  readonly kind: 'integer';
  /** 1 for `_Bool`. */
  readonly bits: number;
  readonly signed: boolean;
}

export interface Member {
  /** Empty for an anonymous struct or union. */
  readonly name: string;
  readonly type: CType;
  readonly offset: number;
}

/** A struct or union, compared by identity. */
export interface Aggregate {
  name?: string;
  readonly union: boolean;
  readonly span: Span;
  /** Absent until it is defined. */
  layout?: {
    readonly members: readonly Member[];
    readonly size: number;
    readonly alignment: number;
    readonly parts: number;
  };
}

export interface FunctionType {
  readonly kind: 'function';
  readonly result: CType;
  readonly parameters: readonly { readonly name?: string; readonly type: CType; readonly span: Span }[];
  readonly variadic: boolean;
}

export type CType = { readonly atomic?: boolean } & (
  | IntegerType
  | FunctionType
  | { readonly kind: 'void' }
  | { readonly kind: 'pointer'; readonly to: CType }
  | { readonly kind: 'array'; readonly element: CType; readonly length?: number }
  | { readonly kind: 'aggregate'; readonly aggregate: Aggregate }
  | { readonly kind: 'lock'; readonly name: 'mutex' | 'spinlock' | 'condition' }
  /** It may be declared and pointed to, but not used. `what` names it in the error. */
  | { readonly kind: 'opaque'; readonly what: string; readonly size: number }
);

export const integer = (bits: number, signed: boolean): IntegerType => ({ kind: 'integer', bits, signed });
export const pointerTo = (to: CType): CType => ({ kind: 'pointer', to });

export const VOID: CType = { kind: 'void' };
export const BOOLEAN = integer(1, false);
export const CHAR = integer(8, true);
export const INT = integer(32, true);
export const UNSIGNED = integer(32, false);
export const LONG = integer(64, true);
export const UNSIGNED_LONG = integer(64, false);

export const isScalar = ({ kind }: CType): boolean => kind === 'integer' || kind === 'pointer' || kind === 'lock';

/** How a scalar counts: a pointer that holds a plain number is a `uintptr_t`. */
export const numeric = (type: CType): IntegerType => (type.kind === 'integer' ? type : UNSIGNED_LONG);

export function sameType(a: CType, b: CType): boolean {
  if (a.kind === 'integer' && b.kind === 'integer') return a.bits === b.bits && a.signed === b.signed;
  if (a.kind === 'pointer' && b.kind === 'pointer') return sameType(a.to, b.to);
  if (a.kind === 'aggregate' && b.kind === 'aggregate') return a.aggregate === b.aggregate;
  if (a.kind === 'lock' && b.kind === 'lock') return a.name === b.name;
  if (a.kind === 'opaque' && b.kind === 'opaque') return a.what === b.what;
  if (a.kind === 'array' && b.kind === 'array')
    return sameType(a.element, b.element) && (a.length ?? b.length) === (b.length ?? a.length);
  return a.kind === b.kind;
}

const INTEGER_NAMES: Readonly<Record<number, string>> = { 8: 'char', 16: 'short', 32: 'int', 64: 'long' };

export function describe(type: CType): string {
  switch (type.kind) {
    case 'integer':
      return type.bits === 1 ? 'bool' : `${type.signed ? '' : 'unsigned '}${INTEGER_NAMES[type.bits]}`;
    case 'pointer':
      return `${describe(type.to)} *`;
    case 'array':
      return `${describe(type.element)}[${type.length ?? ''}]`;
    case 'aggregate':
      return type.aggregate.name ?? (type.aggregate.union ? 'union' : 'struct');
    case 'lock':
      return type.name;
    case 'opaque':
      return type.what;
    default:
      return type.kind;
  }
}
