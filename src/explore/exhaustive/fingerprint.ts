import type { Type } from '../../program/declarations.js';
import type { Executable } from '../interpreter/executable.js';
import type { Memory, Slot } from '../interpreter/heap.js';
import { scramble } from '../random/random.js';
import type { Slots, Value } from '../interpreter/run.js';
import { type State, STUCK, type Thread } from './state.js';
import { isUndetermined } from '../interpreter/values.js';

const { imul } = Math;

const UNREAD_CODE = 0x5bd1e995;

function code(value: Value): number {
  if ((value | 0) === value) return value | 0;
  return isUndetermined(value) ? UNREAD_CODE : value ^ (value / 2 ** 32);
}

/** A hash of the globals and the published nodes, addresses included. */
export function sharedDigest({ globals, nodes }: Pick<Memory, 'globals' | 'nodes'>): number {
  let digest = 1;
  for (const value of globals) digest = scramble(digest + code(value));
  for (let pointer = 1; pointer < nodes.length; pointer++) {
    if (!nodes[pointer]!.published) continue;
    digest = scramble(digest + pointer);
    for (const value of nodes[pointer]!.fields) digest = scramble(digest + code(value));
  }
  return digest;
}

/**
 * Hashes states to 64 bits, leaving out garbage, dead variables, addresses and the numbering of threads. A collision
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

  constructor(private readonly executable: Executable) {
    this.resurrects = executable.stubs.some(({ type }) => type.kind === 'pointer');
  }

  /** Sets `high` and `low`. `salt` is any further state, and `marked` a thread that differs from the rest, or -1. */
  hash(state: State, salt: number, marked: number): void {
    const { memory, threads } = state;
    this.high = this.size = 0;
    this.low = 1;
    this.sortThreads(threads);
    this.resetNames(memory);
    this.add(salt);
    this.add(marked < 0 ? -1 : this.order.indexOf(marked));
    this.add(state.knowledge.hash(this.order));
    if (this.executable.hashes.length > 0) this.add(this.executable.hashes.indexOf(memory.hash));
    this.addSlots(this.executable.program.globals, memory.globals, memory.arrays);
    for (const index of this.order) this.addThread(threads[index], state);
    for (let next = 0; next < this.named; next++) {
      const node = memory.nodes[this.queue[next]!]!;
      this.add(node.freed ? 2 : node.published ? 1 : 0);
      if (!node.freed) this.addSlots(node.struct.fields, node.fields, node.arrays);
    }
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
    for (let pointer = 0; pointer < nodes.length; pointer++) {
      const name = this.resurrects && pointer > 0 ? nodes[pointer]!.rank : 0;
      this.names[pointer] = name;
      if (name > 0) this.queue[name - 1] = pointer;
    }
  }

  private addThread(thread: Thread | undefined, { timeline }: State): void {
    this.add(signature(thread));
    if (!thread || thread.point === STUCK) return;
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

  private addSlots(slots: readonly Slot[], values: readonly Value[], arrays: Slots['arrays']): void {
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]!;
      const { type } = slot;
      if (slot.ghost && !this.executable.ghosts.has(slot)) continue;
      if (type.kind !== 'array') this.addValue(values[index]!, type);
      else if (type.element.kind === 'int' || type.element.kind === 'bool') this.add(values[index]!);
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

function signature(thread: Thread | undefined): number {
  return thread ? (thread.invocation.hash + thread.point) | 0 : 0;
}

/** A set of fingerprints, at eight bytes a slot. */
export class FingerprintSet {
  size = 0;
  private slots = new Int32Array(2 * 1024);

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

/** `low` is odd, so 0 marks a free slot. */
function insert(slots: Int32Array, high: number, low: number): boolean {
  const mask = slots.length - 2;
  let slot = scramble(high ^ (low >>> 1)) & mask;
  for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
    if (slots[slot] === high && slots[slot + 1] === low) return false;
  }
  slots[slot] = high;
  slots[slot + 1] = low;
  return true;
}
