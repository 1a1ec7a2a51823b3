// C's arithmetic on known values.
import { ON_INTEGERS } from '../../program/folding.js';
import { INT, type IntegerType } from './types.js';

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type Operator = Comparison | '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';

export const COMPARISONS: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);

export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator): [string, number] => [operator, level]),
  ),
);

export const leastOf = ({ bits, signed }: IntegerType): bigint => (signed ? -(1n << BigInt(bits - 1)) : 0n);
export const greatestOf = ({ bits, signed }: IntegerType): bigint => (1n << BigInt(signed ? bits - 1 : bits)) - 1n;

export function wrap(value: bigint, { bits, signed }: IntegerType): bigint {
  if (bits === 1) return BigInt(value !== 0n);
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export const promoted = (type: IntegerType): IntegerType => (type.bits < 32 ? INT : type);

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.bits !== b.bits) return a.bits > b.bits ? a : b;
  return a.signed ? b : a;
}

/** Gives nothing for a division by zero or a shift out of range. */
export function compute(operator: Operator, a: bigint, b: bigint, type: IntegerType): bigint | undefined {
  if ((operator === '/' || operator === '%') && b === 0n) return undefined;
  if ((operator === '<<' || operator === '>>') && (b < 0n || b >= type.bits)) return undefined;
  return wrap(BigInt(OPERATIONS[operator](a, b)), type);
}

const OPERATIONS: Record<Operator, (a: bigint, b: bigint) => bigint | boolean> = {
  ...ON_INTEGERS,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

export type BitCount = 'clz' | 'ctz' | 'popcount';

/** The leading zeros, the trailing zeros or the ones of an unsigned value. */
export function countBits(of: BitCount, value: bigint, { bits }: IntegerType): number {
  const digits = value.toString(2).padStart(bits, '0');
  return digits.length - digits.replace({ clz: /^0*/, ctz: /0*$/, popcount: /1/g }[of], '').length;
}
