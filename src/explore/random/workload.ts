import type { Procedure } from '../../program/graph.js';
import type { Program, SetRole } from '../../program/program.js';
import type { Chooser, ChoiceKind } from '../interpreter/machine.js';
import type { Random } from './random.js';
import type { Value } from '../interpreter/run.js';
import { MAX, MIN } from '../interpreter/values.js';

// What the clients of a data structure ask of it, and the luck that they have.

/** A set's keys count from 1. Other arguments count from 0, which is where most state starts. */
export function argumentValues(program: Program, count: number): Value[] {
  const first = program.specification.kind === 'set' ? 1 : 0;
  return Array.from({ length: count }, (_, offset) => first + offset);
}

/** What an arbitrary integer may be: at, below or above the arguments. */
export function arbitraryInts(program: Program, args: readonly Value[]): Value[] {
  const extremes = program.specification.kind === 'set' ? [MIN, MAX] : [];
  return [...new Set([...args, Math.min(...args) - 1, Math.max(...args) + 1, ...extremes])];
}

export function takesIntegers({ operations }: Program): boolean {
  return operations.some(({ parameters }) => parameters.some(({ type }) => type.kind === 'int'));
}

export function roleOf({ specification }: Program, operation: Procedure): SetRole | undefined {
  return specification.kind === 'set' ? specification.roles.get(operation) : undefined;
}

/** Draws calls from a mix of operations that shifts now and then, so that a structure both fills up and drains. */
export class Workload {
  private mix: Procedure[] = [];
  private lastValue: Value;
  private readonly affinity: number;

  constructor(
    private readonly program: Program,
    private readonly values: readonly Value[],
    private readonly random: Random,
  ) {
    this.lastValue = random.pick(values);
    this.affinity = random.pick([0, 0.2, 0.4]);
    this.shift('add');
  }

  /** Draws a new mix, which leans to the role if one is given. */
  shift(favoured?: SetRole): void {
    this.mix = [];
    for (const operation of this.program.operations) {
      const role = roleOf(this.program, operation);
      const weight =
        role === 'contains' || role === 'maintenance' ? 1 + this.random.below(2) : 1 + this.random.below(4);
      for (let copies = role && role === favoured ? weight + 6 : weight; copies > 0; copies--) this.mix.push(operation);
    }
  }

  operation(): Procedure {
    return this.random.pick(this.mix);
  }

  args(operation: Procedure): Value[] {
    return operation.parameters.map(({ type }) => {
      if (type.kind === 'bool') return this.random.below(2);
      if (!this.random.chance(this.affinity)) this.lastValue = this.random.pick(this.values);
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
    if (kind === 'spurious') return options[this.random.chance(this.spuriousChance) ? 1 : 0]!;
    // Without a lean to NULL and to free locks, walks over stubbed fields would seldom end.
    if ((kind === 'pointer' || kind === 'thread') && this.random.chance(0.4)) return 0;
    return this.random.pick(options);
  }
}
