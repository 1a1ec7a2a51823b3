import type { Struct, Type } from '../../program/declarations.js';
import type { Executable } from '../interpreter/executable.js';
import type { HeapNode, Memory, Slot } from '../interpreter/heap.js';
import { code, sharedDigest } from '../interpreter/digest.js';
import type { Slots, Value } from '../interpreter/run.js';
import { type State, HALTED, type Thread } from './state.js';

const { imul } = Math;

/** A heap that starts with more nodes than this, such as a table of sentinels, is hashed by how it has changed. */
const LARGE_HEAP = 32;

/**
 * Hashes states to 64 bits, leaving out garbage, what cannot matter, addresses and the numbering of threads. A collision
 * can hide a bug, but never invent one.
 */
export class Fingerprinter {
  high = 0;
  low = 0;
  /** How many values went into the last hash. */
  size = 0;
  /** A pointer stub can bring any published node back, so none of them is garbage. */
  private readonly resurrects: boolean;
  private readonly order: number[] = [];
  private readonly names: number[] = [];
  private readonly queue: number[] = [];
  private named = 0;
  /** The addresses below this are their own names. */
  private fixed = 0;
  /** Those that can matter. */
  private readonly globals: readonly Slot[];
  private readonly fields: ReadonlyMap<Struct, readonly Slot[]>;

  constructor(private readonly executable: Executable) {
    this.resurrects = executable.stubs.some(({ type }) => type.kind === 'pointer');
    const { program, relevance } = executable;
    const decisive = (slots: readonly Slot[]) => slots.filter((slot) => relevance.decisive.has(slot));
    this.globals = decisive(program.globals);
    this.fields = new Map(program.structs.map((struct) => [struct, decisive(struct.fields)]));
  }

  /** Sets `high` and `low`. `salt` is any further state, and `marked` a thread that differs from the rest, or -1. */
  hash(state: State, salt: number, marked: number): void {
    const { origin, memory, threads } = state;
    this.high = this.size = 0;
    this.low = 1;
    this.sortThreads(threads);
    this.fixed = origin.nodes.length > LARGE_HEAP && !this.resurrects ? origin.nodes.length : 0;
    this.resetNames(memory);
    this.add(salt);
    this.add(marked < 0 ? -1 : this.order.indexOf(marked));
    this.add(state.linearizations.hash(this.order));
    if (this.executable.hashes.length > 0) this.add(this.executable.hashes.indexOf(memory.hash));
    this.addSlots(this.globals, memory.globals, memory.arrays, this.fixed ? origin.globals : undefined);
    for (const index of this.order) this.addThread(threads[index], state);
    if (memory.waiters.length > 0) for (const index of this.order) this.add(Number(isWaiting(memory, index + 1)));
    if (this.fixed) this.addChanges(memory, origin);
    for (let next = 0; next < this.named; next++) this.addNode(memory.nodes[this.queue[next]!]!);
    if (this.resurrects) for (const count of memory.stubbed.values()) this.add(count);
  }

  private sortThreads(threads: State['threads']): void {
    const { order } = this;
    if (order.length !== threads.length) order.length = threads.length;
    for (let index = 0; index < threads.length; index++) {
      let position = index;
      for (; position > 0 && signature(threads[order[position - 1]!]) > signature(threads[index]); position--) {
        order[position] = order[position - 1]!;
      }
      order[position] = index;
    }
  }

  private resetNames({ nodes, published }: Memory): void {
    this.named = this.resurrects ? published : 0;
    for (let pointer = this.fixed; pointer < nodes.length; pointer++) {
      const name = this.resurrects && pointer > 0 ? nodes[pointer]!.rank : 0;
      this.names[pointer] = name;
      if (name > 0) this.queue[name - 1] = pointer;
    }
  }

  private addThread(thread: Thread | undefined, { timeline }: State): void {
    this.add(signature(thread));
    if (!thread || thread.point === HALTED) return;
    const { variables } = thread.plan.routine.procedure;
    for (const slot of thread.plan.live(thread.point)) this.addValue(thread.locals[slot]!, variables[slot]!.type);
    if (!this.executable.recalls) return;
    // `past` can tell apart what memory has been during the operation.
    const seen = new Set<number>();
    for (let then = timeline; then && then.time >= thread.since; then = then.previous)
      seen.add(sharedDigest(then.memory));
    for (const digest of [...seen].sort()) this.add(digest);
    this.size += 20 * seen.size;
  }

  private addChanges({ nodes }: Memory, origin: Memory): void {
    this.size += this.fixed >> 4;
    for (let pointer = 1; pointer < this.fixed; pointer++) {
      const [node, first] = [nodes[pointer]!, origin.nodes[pointer]!];
      const isUntouched =
        node === first ||
        (!node.freed &&
          node.generation === 0 &&
          node.fields.every((value, index) => Object.is(value, first.fields[index])));
      if (isUntouched) continue;
      this.add(pointer);
      this.addNode(node);
    }
  }

  private addNode({ struct, published, freed, fields, arrays }: HeapNode): void {
    this.add(freed ? 2 : published ? 1 : 0);
    if (!freed) this.addSlots(this.fields.get(struct)!, fields, arrays);
  }

  /** An array is passed over if its digest is among the `unchanged` values. */
  private addSlots(
    slots: readonly Slot[],
    values: readonly Value[],
    arrays: Slots['arrays'],
    unchanged?: readonly Value[],
  ): void {
    for (const { type, index } of slots) {
      if (type.kind !== 'array') this.addValue(values[index]!, type);
      else if (type.element.kind === 'int' || type.element.kind === 'bool' || values[index] === unchanged?.[index])
        this.add(values[index]!);
      else {
        arrays![index]!.forEach((value, element) => {
          if (value === 0) return;
          this.add(element);
          this.addValue(value, type.element);
        });
        this.add(-1);
      }
    }
  }

  private addValue(value: Value, type: Type): void {
    if (!(value > 0) || type.kind === 'int' || type.kind === 'bool') this.add(code(value));
    else if (type.kind === 'thread') this.add(1 + this.order.indexOf(value - 1));
    else {
      const pointer = value | 0;
      if (pointer < this.fixed) return this.add(-pointer);
      if (this.names[pointer] === 0) {
        this.queue[this.named] = pointer;
        this.names[pointer] = ++this.named;
      }
      this.add(this.names[pointer]!);
    }
  }

  private add(word: number): void {
    const high = imul(this.high ^ word, 0x9e3779b1);
    const low = imul(this.low + word, 0x85ebca77);
    this.high = ((high ^ (high >>> 15)) + 0x165667b1) | 0;
    this.low = low ^ (low >>> 13) ^ high;
    this.size++;
  }
}

function isWaiting({ waiters }: Memory, thread: number): boolean {
  return waiters.some((waiter) => waiter.thread === thread);
}

function signature(thread: Thread | undefined): number {
  return thread ? (thread.invocation.hash + thread.point) | 0 : 0;
}
