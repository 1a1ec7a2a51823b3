import { scramble } from '../random/random.js';

/** A set of fingerprints, at eight bytes a slot. */
export class FingerprintSet {
  size = 0;
  private slots = new Int32Array(2 * 8);

  has(high: number, low: number): boolean {
    return this.slots[find(this.slots, high | 0, low | 1) + 1] !== 0;
  }

  /** False if it was there already. */
  add(high: number, low: number): boolean {
    if (3 * this.size > this.slots.length) this.grow();
    const added = insert(this.slots, high | 0, low | 1);
    if (added) this.size++;
    return added;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2)
      if (old[slot + 1] !== 0) insert(this.slots, old[slot]!, old[slot + 1]!);
  }
}

/** The slot that has the fingerprint, or else is free for it. `low` is odd, so 0 marks a free slot. */
function find(slots: Int32Array, high: number, low: number): number {
  const mask = slots.length - 2;
  let slot = scramble(high ^ (low >>> 1)) & mask;
  while (slots[slot + 1] !== 0 && (slots[slot] !== high || slots[slot + 1] !== low)) slot = (slot + 2) & mask;
  return slot;
}

function insert(slots: Int32Array, high: number, low: number): boolean {
  const slot = find(slots, high, low);
  if (slots[slot + 1] !== 0) return false;
  slots[slot] = high;
  slots[slot + 1] = low;
  return true;
}
