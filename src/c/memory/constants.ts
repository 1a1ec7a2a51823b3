// Known values, and what the pure instructions make of them.
import { compute, COMPARISONS, wrap, type Operator } from '../types/integers.js';
import { sizeOf } from '../types/layout.js';
import { INT, LONG, type CType, type IntegerType } from '../types/types.js';
import { elementAt, move, type Location, type Moved } from './locations.js';

export interface Integer {
  readonly kind: 'integer';
  readonly value: bigint;
  readonly type: IntegerType;
}

export interface Address {
  readonly kind: 'address';
  readonly location: Location;
  readonly indices: readonly number[];
  /** The low bits. */
  readonly marks: bigint;
}

export type Constant = Integer | Address;

/** Allocations are aligned, so this many low bits of a pointer are free. */
export const MARK_BITS = 7n;

/** The other bits that an address may have set. Programs get only the lower 47 bits of the address space. */
const ADDRESS_BITS = (1n << 47n) - 1n - MARK_BITS;

/** What `& mask` leaves of a pointer: all but some marks, or only some marks. */
export const maskKeeps = (mask: bigint): 'address' | 'marks' | undefined =>
  (mask & ADDRESS_BITS) === ADDRESS_BITS ? 'address' : (mask & ADDRESS_BITS) === 0n ? 'marks' : undefined;

/** Whether these low bits are zero in every address of the location. Its region is taken to be aligned. */
export function hasRoomFor(bits: bigint, location: Location): boolean {
  const strides = location.path.filter(({ isElement }) => isElement).map(({ type }) => sizeOf(type));
  const offsets = strides.reduce((all, stride) => all | stride, location.byteOffset(strides.map(() => 0)));
  return offsets === 0 || (bits & MARK_BITS) < BigInt(offsets & -offsets);
}

/** The low bits that `& mask` reads or clears. */
export const bitsMasked = (mask: bigint): bigint => (maskKeeps(mask) === 'address' ? ~mask : mask);

export const integerOf = (value: bigint | number | boolean, type: IntegerType = INT): Integer => ({
  kind: 'integer',
  value: wrap(BigInt(value), type),
  type,
});

export const addressOf = (location: Location): Address => ({ kind: 'address', location, indices: [], marks: 0n });

export const moved = (from: Address, to?: Moved): Address | undefined =>
  to && { ...from, location: to.location, indices: [...from.indices, ...to.added] };

const byteOffset = ({ location, indices }: Address): bigint => BigInt(location.byteOffset(indices));

export function sameConstant(a: Constant, b: Constant): boolean {
  if (a.kind === 'integer' || b.kind === 'integer')
    return a.kind === 'integer' && b.kind === 'integer' && a.value === b.value;
  return a.location === b.location && a.marks === b.marks && a.indices.every((index, at) => index === b.indices[at]);
}

export const isTrue = (constant: Constant): boolean => constant.kind === 'address' || constant.value !== 0n;

export function converted(constant: Constant, type: IntegerType): Constant | undefined {
  if (constant.kind === 'integer') return integerOf(constant.value, type);
  return type.bits === 64 ? constant : undefined;
}

export function operated(operator: Operator, a: Constant, b: Constant, type: IntegerType): Constant | undefined {
  const isComparison = COMPARISONS.has(operator);
  if (a.kind === 'integer' && b.kind === 'integer') {
    const value = compute(
      operator,
      wrap(a.value, type),
      operator === '<<' || operator === '>>' ? b.value : wrap(b.value, type),
      type,
    );
    return value === undefined ? undefined : integerOf(value, isComparison ? INT : type);
  }
  if (a.kind === 'address' && b.kind === 'address' && a.location.region === b.location.region)
    return isComparison
      ? integerOf(compute(operator, byteOffset(a) + a.marks, byteOffset(b) + b.marks, LONG)!)
      : undefined;
  if (operator === '==' || operator === '!=') return integerOf(operator === '!=');
  const [address, other] = a.kind === 'address' ? [a, b] : [b as Address, a];
  if (other.kind === 'address') return undefined;
  const mask = wrap(other.value, LONG);
  if (!hasRoomFor(operator === '&' ? bitsMasked(mask) : mask, address.location)) return undefined;
  if (operator === '&' && maskKeeps(mask) === 'marks') return integerOf(address.marks & mask, type);
  const isMarking =
    operator === '&'
      ? maskKeeps(mask)
      : '|^'.includes(operator) || (mask === 1n && (operator === '+' || (operator === '-' && other === b)));
  const marks = isMarking ? compute(operator, address.marks, mask, LONG)! : -1n;
  return marks >= 0n && marks <= MARK_BITS ? { ...address, marks } : undefined;
}

/** NULL stays NULL, so that going through it later is an error. */
export const offset = (pointer: Constant, bytes: number, type?: CType): Constant | undefined =>
  pointer.kind === 'integer'
    ? bytes === 0 || pointer.value === 0n
      ? pointer
      : undefined
    : moved(pointer, move(pointer.location, bytes, type));

export function advanced(pointer: Constant, count: Constant, element: CType): Constant | undefined {
  if (count.kind === 'address') return undefined;
  const steps = Number(wrap(count.value, LONG));
  const start = pointer.kind === 'address' && moved(pointer, elementAt(pointer.location, element));
  if (!start) return offset(pointer, steps * sizeOf(element), sizeOf(element) > 1 ? element : undefined);
  return { ...start, indices: start.indices.with(-1, start.indices.at(-1)! + steps) };
}

export function difference(a: Constant, b: Constant, element: CType): Constant | undefined {
  if (a.kind === 'integer' || b.kind === 'integer' || a.location.region !== b.location.region) return undefined;
  return integerOf((byteOffset(a) + a.marks - byteOffset(b) - b.marks) / BigInt(sizeOf(element) || 1), LONG);
}
