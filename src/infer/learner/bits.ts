/** A set of sample states, one bit each. All sets that meet in an operation have one length. */
export type Bits = Uint32Array;

export const noBits = (size: number): Bits => new Uint32Array((size + 31) >>> 5);

export function setBit(bits: Bits, index: number): void {
  bits[index >>> 5]! |= 1 << (index & 31);
}

export const hasBit = (bits: Bits, index: number): boolean => (bits[index >>> 5]! & (1 << (index & 31))) !== 0;

export function allBits(size: number): Bits {
  const bits = noBits(size).fill(0xffffffff);
  if (size & 31) bits[bits.length - 1] = 2 ** (size & 31) - 1;
  return bits;
}

export function intersection(first: Bits, second: Bits): Bits {
  const both = new Uint32Array(first.length);
  for (let word = 0; word < both.length; word++) both[word] = first[word]! & second[word]!;
  return both;
}

export function areDisjoint(first: Bits, second: Bits): boolean {
  for (let word = 0; word < first.length; word++) if ((first[word]! & second[word]!) !== 0) return false;
  return true;
}

/** The least member, or -1. */
export function firstBit(bits: Bits): number {
  for (let word = 0; word < bits.length; word++)
    if (bits[word] !== 0) return 32 * word + 31 - Math.clz32(bits[word]! & -bits[word]!);
  return -1;
}

export function countBits(bits: Bits): number {
  let count = 0;
  for (let word of bits) {
    word -= (word >>> 1) & 0x55555555;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}
