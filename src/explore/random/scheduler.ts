import type { Random } from './random.js';

/** How often in a row a thread may fail to move before it counts as blocked. Its choices may have been unlucky. */
const ATTEMPTS = 24;

/** Picks threads at random, in bursts, and stalls them for whole operations of others, above all around a write. */
export class Scheduler {
  private current = -1;
  private clock = 0;
  private returns = 0;
  private readonly wakeAt: number[];
  private readonly failures: number[];
  private readonly switchChance: number;
  private readonly stallChance: number;
  private readonly stallAtWriteChance: number;
  private readonly longestStall: number;
  /** With few stalls, each runs its length, since the other threads stay awake. */
  private stallsLeft: number;

  constructor(
    threads: number,
    private readonly random: Random,
    stalls = Infinity,
    /** The chances of a switch at each move, of which it picks one. */
    switchChances: readonly number[] = stalls === Infinity ? [0, 0.03, 0.1, 0.4] : [0],
    /** The first thread waits about this many moves after each of its own, and then no other stalls. */
    private readonly lag = 0,
  ) {
    this.wakeAt = new Array<number>(threads).fill(0);
    this.failures = new Array<number>(threads).fill(0);
    this.stallsLeft = stalls;
    this.switchChance = random.pick(switchChances);
    this.stallChance = random.pick([0.02, 0.06, 0.15]);
    this.stallAtWriteChance = random.pick([0.15, 0.3, 0.5]);
    this.longestStall = random.pick(stalls === Infinity ? [2, 4, 8] : [4, 8, 16]);
  }

  /** The index of the next thread to move, or -1 if none of those with work can. */
  next(hasWork: (thread: number) => boolean): number {
    const { current, random } = this;
    if (current >= 0 && hasWork(current) && !random.chance(this.switchChance)) return current;
    const awake: number[] = [];
    const asleep: number[] = [];
    for (let thread = 0; thread < this.wakeAt.length; thread++) {
      if (!hasWork(thread) || this.failures[thread]! >= ATTEMPTS) continue;
      (this.wakeAt[thread]! <= this.clock ? awake : asleep).push(thread);
    }
    if (awake.length + asleep.length === 0) return -1;
    this.current = random.pick(awake.length > 0 ? awake : asleep);
    this.wakeAt[this.current] = 0;
    return this.current;
  }

  /** The thread moved and is still in its operation. */
  moved(nearWrite: boolean): void {
    this.tick();
    if (this.lag > 0)
      return this.current === 0 && this.random.chance(0.4) ? this.stall(this.random.below(2 * this.lag)) : undefined;
    if (this.stallsLeft === 0 || !this.random.chance(nearWrite ? this.stallAtWriteChance : this.stallChance)) return;
    this.stallsLeft--;
    const operationLength = Math.min(100, (this.clock + 8) / (this.returns + 1));
    this.stall(1 + this.random.below(operationLength * this.longestStall));
  }

  returned(): void {
    this.tick();
    this.returns++;
    if (this.random.chance(0.3)) this.current = -1;
  }

  blocked(): void {
    this.failures[this.current]!++;
    this.stall(1 + this.random.below(6));
  }

  private tick(): void {
    this.clock++;
    for (let thread = 0; thread < this.failures.length; thread++) this.failures[thread] = 0;
  }

  private stall(steps: number): void {
    this.wakeAt[this.current] = this.clock + steps;
    this.current = -1;
  }
}
