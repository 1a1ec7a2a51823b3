import type { Field, Type } from '../../program/declarations.js';
import { elementType } from '../../program/traversal.js';
import { Elements } from '../interpreter/elements.js';
import type { Executable } from '../interpreter/executable.js';
import { freshSlots, type Memory, type Slot } from '../interpreter/heap.js';
import { Machine } from '../interpreter/machine.js';
import { type Random, scramble } from './random.js';
import type { Slots, Value } from '../interpreter/run.js';
import { RandomChooser } from './workload.js';
import { isUndetermined } from '../interpreter/values.js';

/** Chooses arbitrary values in memory at once, so that every snapshot is concrete. */
export class EagerMachine extends Machine {
  /** Threads that walk into a cycle never come out, so few runs have any. */
  private readonly allowsCycles: boolean;
  private readonly stubbedLinks = new Set<Field>();

  constructor(
    executable: Executable,
    private readonly random: Random,
  ) {
    super(executable, new RandomChooser(random, random.pick([0, 0.05, 0.2])));
    this.reusesAddresses = false;
    this.allowsCycles = random.chance(0.2);
  }

  concrete(value: Value, type: Type): Value {
    return isUndetermined(value) ? this.arbitrary(type) : value;
  }

  /** Starts from what `__init__` left on a machine that chooses arbitrary values only when they are read. */
  adopt(origin: Memory): void {
    const settled = (slots: readonly Slot[], { fields, arrays }: Slots): Slots => {
      const fresh = this.fresh(slots);
      return {
        fields: fields.map((value, index) => (isUndetermined(value) ? fresh.fields[index]! : value)),
        arrays: arrays?.map((elements, index) => elements?.withBlank(fresh.arrays![index]!.blank)),
      };
    };
    const { fields: globals, arrays } = settled(this.program.globals, {
      fields: origin.globals,
      arrays: origin.arrays,
    });
    const nodes = origin.nodes.map((node) =>
      node && (node.arrays || node.fields.includes(NaN)) ? { ...node, ...settled(node.struct.fields, node) } : node,
    );
    this.load({ ...origin, globals, arrays, nodes });
  }

  protected override fresh(slots: readonly Slot[]): Slots {
    const elements = (element: Type): Elements => {
      const [values, seed] = [element.kind === 'bool' ? [0, 1] : this.ints, this.random.below(2 ** 30)];
      this.guesses++;
      return new Elements((index) => values[(scramble(seed + index) >>> 0) % values.length]!);
    };
    return freshSlots(slots, (type) => this.arbitrary(type), elements);
  }

  override stub(field: Field): void {
    this.publish();
    if (field.type.kind === 'pointer') this.stubbedLinks.add(field);
    const type = elementType(field.type);
    const nodes = this.heap.publishedNodes(field.struct);
    const targets = type.kind === 'pointer' ? this.heap.publishedNodes(type.struct) : [];
    for (let changes = nodes.length && this.random.below(4); changes > 0; changes--) {
      const value = targets.length > 0 && this.random.chance(0.6) ? this.notable(targets) : this.scrambled(type);
      const node = this.notable(nodes);
      const element = field.type.kind === 'array' ? this.random.below(field.type.length ?? 1) : undefined;
      if (targets.length === 0 || this.allowsCycles || !this.leadsTo(value, node))
        this.write(node, field, element, value);
    }
  }

  override passUndecided(): boolean {
    return true;
  }

  /** Whether stubbed fields lead from one node to the other. */
  private leadsTo(from: Value, to: Value): boolean {
    const reached = new Set([from]);
    for (const pointer of reached) {
      const node = this.heap.nodes[pointer];
      for (const field of node?.struct.fields ?? [])
        if (this.stubbedLinks.has(field)) reached.add(node!.fields[field.index]!);
    }
    return reached.has(to);
  }

  private scrambled(type: Type): Value {
    return type.kind === 'pointer' ? 0 : this.arbitrary(type);
  }

  /** Leans to the newest nodes and the oldest, since most of those between are garbage. */
  private notable(nodes: readonly Value[]): Value {
    const offset = this.random.below(1 + this.random.below(Math.min(nodes.length, 12)));
    return nodes.at(this.random.chance(0.6) ? offset : -1 - offset)!;
  }
}
