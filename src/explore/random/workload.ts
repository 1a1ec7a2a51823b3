// What the clients of a data structure ask of it, and the luck that they have.

import type { Procedure } from '../../program/graph.js';
import type { Chooser, ChoiceKind } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';
import { MAX, MIN } from '../interpreter/values.js';
import type { OperationUsage, Usage } from '../linearizability/usage.js';
import type { Random } from './random.js';

/** What a collection holds counts from 1. Other arguments count from 0, which is where most state starts. */
export function argumentValues({ collects }: Usage, count: number): Value[] {
  return Array.from({ length: count }, (_, offset) => (collects ? 1 : 0) + offset);
}

/** What an arbitrary integer may be: at, below or above the arguments. */
export function arbitraryInts({ keyed }: Usage, args: readonly Value[]): Value[] {
  return [...new Set([...args, Math.min(...args) - 1, Math.max(...args) + 1, ...(keyed ? [MIN, MAX] : [])])];
}

export function takesIntegers({ operations }: Usage): boolean {
  return [...operations.values()].some(({ parameters }) => parameters.some(({ kind }) => kind !== 'bool'));
}

const NEARBY = 64;

/** The wanted values for a parameter, with others in place of those that `requires` rules out. */
export function domainOf({ parameters, limits }: OperationUsage, slot: number, wanted: readonly Value[]): Value[] {
  const { kind, admits } = parameters[slot]!;
  if (kind === 'bool') return [0, 1].filter(admits);
  if (wanted.every(admits)) return [...wanted];
  const domain = new Set(wanted.filter(admits));
  for (let distance = 0; distance < NEARBY + 8 * wanted.length && domain.size < wanted.length; distance++) {
    for (const origin of [0, ...limits]) {
      for (const value of [origin + distance, origin - distance])
        if (domain.size < wanted.length && admits(value)) domain.add(value);
    }
  }
  return [...domain];
}

export interface DrawnCall {
  readonly operation: Procedure;
  readonly args: readonly Value[];
}

const DRAWS = 30;

/** Draws calls from a mix of operations that shifts now and then, so that a structure both fills up and drains. */
export class Workload {
  private mix: OperationUsage[] = [];
  private lastValue: Value;
  private readonly affinity: number;
  private readonly domains = new Map<OperationUsage, Value[][]>();
  private stored = 0;

  constructor(
    private readonly usage: Usage,
    private readonly values: readonly Value[],
    /** Used in turn, so that the order of a collection's items shows. */
    private readonly payloads: readonly Value[],
    private readonly random: Random,
  ) {
    this.lastValue = random.pick(values);
    this.affinity = random.pick([0, 0.2, 0.4]);
    this.shift('grows');
  }

  /** Draws a new mix, which leans to the operations with the effect if one is given. */
  shift(favoured?: OperationUsage['effect']): void {
    this.mix = [];
    for (const usage of this.usage.operations.values()) {
      const isMinor = this.usage.collects && (usage.effect === 'reads' || usage.effect === 'maintenance');
      const weight = 1 + this.random.below(isMinor ? 2 : 4);
      for (let copies = usage.effect === favoured ? weight + 6 : weight; copies > 0; copies--) this.mix.push(usage);
    }
  }

  /** A call that meets its `requires`, if it finds one. */
  draw(isWanted: (usage: OperationUsage) => boolean = () => true): DrawnCall | undefined {
    const mix = this.mix.filter(isWanted);
    for (let draws = 0; draws < DRAWS && mix.length > 0; draws++) {
      const usage = this.random.pick(mix);
      const args = this.args(usage);
      if (!args.includes(NaN) && usage.permits(args)) return { operation: usage.operation, args };
    }
    return undefined;
  }

  private args(usage: OperationUsage): Value[] {
    const { random, domains } = this;
    if (!domains.has(usage)) {
      const wanted = usage.parameters.map(({ kind }) => (kind === 'payload' ? this.payloads : this.values));
      domains.set(
        usage,
        wanted.map((values, slot) => domainOf(usage, slot, values)),
      );
    }
    return usage.parameters.map(({ kind }, slot) => {
      const domain = domains.get(usage)![slot]!;
      if (domain.length === 0) return NaN;
      if (kind === 'bool') return random.pick(domain);
      if (kind === 'payload') return domain[this.stored++ % domain.length]!;
      if (!random.chance(this.affinity) || !domain.includes(this.lastValue)) this.lastValue = random.pick(domain);
      return this.lastValue;
    });
  }
}

export class RandomChooser implements Chooser {
  constructor(
    private readonly random: Random,
    private readonly spuriousChance: number,
  ) {}

  choose(options: readonly Value[], kind: ChoiceKind): Value {
    if (kind === 'spurious-cas' || kind === 'spurious-wake')
      return options[this.random.chance(this.spuriousChance) ? 1 : 0]!;
    // Without a lean to NULL and to free locks, walks over stubbed fields would seldom end.
    if ((kind === 'pointer' || kind === 'thread') && this.random.chance(0.4)) return 0;
    return this.random.pick(options);
  }
}
