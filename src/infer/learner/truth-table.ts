// The states that a relation must allow at one location, and which literals fail in each.
import type { Formula } from '../../explore/interpreter/formula.js';
import type { Moment } from '../../explore/interpreter/run.js';
import type { Disjunction, Literal } from '../candidates/implication.js';
import { allBits, countBits, firstBit, intersection, noBits, setBit, type Bits } from './bits.js';

/** Whether a literal holds in a countermodel's state, or is excused there. */
export type State = (literal: Literal) => boolean;

/** Room is made for this many countermodels at a time. */
const ROOM = 32;

export class TruthTable {
  private readonly failures = new Map<Literal, Bits>();
  /** No fact could exclude these, so they count as reachable. They come first, being the likeliest to matter. */
  private readonly admitted: State[] = [];
  private readonly digests = new Map<Literal, { count: number; hash: number }>();
  private room = 0;

  constructor(
    private readonly samples: readonly Moment[],
    private readonly formulaOf: (atom: number) => Formula,
    private readonly excuses: readonly Disjunction[],
  ) {}

  get size(): number {
    return this.samples.length + this.admitted.length;
  }

  everyState(): Bits {
    const states = allBits(this.room + this.samples.length);
    for (let spare = this.admitted.length; spare < this.room; spare++) states[spare >>> 5]! &= ~(1 << (spare & 31));
    return states;
  }

  admit(state: State): void {
    this.digests.clear();
    const row = this.admitted.push(state) - 1;
    if (row === this.room) {
      this.room += ROOM;
      for (const [literal, bits] of this.failures) {
        const wider = noBits(this.room + this.samples.length);
        wider.set(bits.subarray(0, row >>> 5));
        wider.set(bits.subarray(row >>> 5), this.room >>> 5);
        this.failures.set(literal, wider);
      }
    }
    for (const [literal, bits] of this.failures) if (!state(literal)) setBit(bits, row);
  }

  forgetAdmitted(): void {
    this.digests.clear();
    this.admitted.length = 0;
    for (const bits of this.failures.values()) bits.fill(0, 0, this.room >>> 5);
  }

  holds(literals: Disjunction): boolean {
    return (
      firstBit(literals.reduce((open, literal) => intersection(open, this.failing(literal)), this.everyState())) < 0
    );
  }

  /** The states in which the literal neither holds nor is excused. An atom with no value fails either way round. */
  failing(literal: Literal): Bits {
    if (!this.failures.has(literal)) this.tabulate(literal >> 1);
    return this.failures.get(literal)!;
  }

  /** In how many states a literal fails, and a hash of which. */
  digest(literal: Literal): { count: number; hash: number } {
    let digest = this.digests.get(literal);
    if (!digest) {
      const bits = this.failing(literal);
      const hash = bits.reduce(
        (mixed, word) =>
          Math.imul((mixed << 13) | (mixed >>> 19), 0x9e3779b1) ^ Math.imul(word ^ (word >>> 15), 0x85ebca6b),
        1,
      );
      this.digests.set(literal, (digest = { count: countBits(bits), hash }));
    }
    return digest;
  }

  private tabulate(atom: number): void {
    const { samples, room } = this;
    const formula = this.formulaOf(atom);
    let both = [noBits(room + samples.length), noBits(room + samples.length)] as const;
    for (let index = 0; index < samples.length; index++) {
      const value = formula(samples[index]!);
      if (value !== 1) setBit(both[0], room + index);
      if (value !== 0) setBit(both[1], room + index);
    }
    this.admitted.forEach((state, row) => both.forEach((bits, sign) => state(2 * atom + sign) || setBit(bits, row)));
    for (const excuse of this.excuses[atom]!) {
      const unexcused = this.failing(excuse);
      both = [intersection(both[0], unexcused), intersection(both[1], unexcused)];
    }
    this.failures.set(2 * atom, both[0]).set(2 * atom + 1, both[1]);
  }
}
