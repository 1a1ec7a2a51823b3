const { floor, imul } = Math;

/** A small seeded generator: a Weyl sequence through an integer hash. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = scramble(seed | 0);
  }

  /** An integer from 0 to `count - 1`. */
  below(count: number): number {
    return floor(this.fraction() * count);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  private fraction(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return (scramble(this.counter) >>> 0) / 2 ** 32;
  }
}

export function scramble(value: number): number {
  const first = imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
