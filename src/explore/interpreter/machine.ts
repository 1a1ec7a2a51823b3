import type { Field, Struct, Type, Variable } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';
import { elementType } from '../../program/traversal.js';
import type { Observer } from './effects.js';
import { waitsAfterFailure } from './failed-step.js';
import { Abandoned, BLOCKED, Fault } from './fault.js';
import type { Executable } from './executable.js';
import { type Address, emptyMemory, freshSlots, Heap, type Memory, type Slot } from './heap.js';
import { Origins } from './origins.js';
import type { Routine } from './routine.js';
import type { Moment, Slots, Value } from './run.js';
import { isUndetermined } from './values.js';

/** Who holds a lock that `__init__` took or a stub scrambled. */
export const OUTSIDER = -1;

const LONGEST_STEP = 20_000;
const LONGEST_INITIALIZER = 5_000_000;
/** Further instructions that each may take, for each element of the longest array. */
const PER_ELEMENT = 50;

export type ChoiceKind = 'successor' | 'spurious-cas' | 'spurious-wake' | 'waiter' | 'hash' | 'address' | Type['kind'];

/** Settles all that is nondeterministic within a step. */
export interface Chooser {
  choose(options: readonly Value[], kind: ChoiceKind): Value;
}

/** Checks what the user wrote about every state, and throws a `Fault` if it is broken. */
export interface Auditor {
  afterStep(machine: Machine): void;
}

/** The memories between steps so far, newest first. */
export interface Timeline {
  readonly memory: Memory;
  readonly time: number;
  readonly previous: Timeline | undefined;
}

const BOOLS = [0, 1];

/** Executes one thread at a time against a heap. The caller loads the thread into the registers. */
export class Machine {
  readonly program: Program;
  readonly heap: Heap;
  /** Some code frees nodes. */
  readonly frees: boolean;
  /** An allocation may give the address of a freed node. */
  reusesAddresses = true;
  /** The index of the element whose address was last computed. */
  element = 0;
  locals: Value[] = [];
  self = OUTSIDER;
  /** When the running operation began. */
  since = 0;
  /** Kept only where something looks at the past. */
  timeline: Timeline | undefined = undefined;
  /** What an arbitrary integer may be. */
  ints: readonly Value[] = BOOLS;
  /** Which of the executable's hash functions `hash` may be, if not any. */
  hashes: readonly number[] | undefined = undefined;
  /** The kind of instruction that last blocked. */
  blockedBy: Routine['kinds'][number] | undefined = undefined;
  /** Every stub changes nothing, which is one of the things that it may do. */
  inertStubs = false;
  observer: Observer | undefined = undefined;
  auditor: Auditor | undefined = undefined;
  /** Counts instructions: a measure of time that is the same on every run. */
  work = 0;
  /** The latest step wrote to a global or a published node. */
  wroteShared = false;
  /** The private nodes that it wrote to. */
  readonly wrotePrivate: Value[] = [];
  /** Where it stored a pointer that others can follow. */
  private readonly linked: Address[] = [];
  private readonly origins: Origins;
  /** How many arbitrary values it has chosen. */
  protected guesses = 0;
  private readonly longestArray: number;

  constructor(
    private readonly executable: Executable,
    public chooser: Chooser,
  ) {
    this.program = executable.program;
    this.frees = executable.freed.size > 0;
    this.longestArray = Math.max(0, ...executable.lengths);
    this.origins = new Origins(executable);
    this.heap = new Heap(this.program);
  }

  /** Starts over from a memory, whatever became of the last step. */
  load(memory: Memory, timeline?: Timeline): void {
    this.heap.load(memory);
    this.timeline = timeline;
    if (this.linked.length > 0) this.linked.length = 0;
  }

  /** Executes a local instruction, or from a `begin` the whole step. Gives the next point, or `BLOCKED`. */
  execute(routine: Routine, start: number): number {
    if (routine.kinds[start] !== 'begin') return this.perform(routine, start);
    const next = this.performUntil(routine, start, 'end');
    if (next === BLOCKED) return BLOCKED;
    const after = this.perform(routine, next);
    this.finishStep();
    return after;
  }

  /** Runs `__init__` on a fresh heap. False if it gets stuck. */
  initialize(): boolean {
    const { initializer: routine, hashes } = this.executable;
    const { guesses, work } = this;
    const globals = this.fresh(this.program.globals);
    const hash = hashes.length > 0 ? this.chooser.choose(this.hashes ?? [...hashes.keys()], 'hash') : 0;
    const known = this.observer ? undefined : this.origins.get(hash);
    this.load(known ?? emptyMemory(globals, hashes[hash]));
    this.locals = routine.frame([]);
    this.self = OUTSIDER;
    this.since = 0;
    if (!known && this.performUntil(routine, 0, 'return') === BLOCKED) return false;
    this.wroteShared = true;
    this.wrotePrivate.length = this.linked.length = 0;
    if (!known) this.heap.publishFrom(0);
    const isRemembered = !known && this.guesses === guesses && this.origins.remember(hash, this.heap.save());
    this.finishStep();
    // What is done once must not use up a brief search.
    if (isRemembered) this.work = work;
    return true;
  }

  variable(slot: number, variable: Variable): Value {
    const value = this.locals[slot]!;
    if (!isUndetermined(value)) return value;
    const guess = (this.locals[slot] = this.arbitrary(variable.type));
    this.observer?.effect({ kind: 'guess', variable, value: guess });
    return guess;
  }

  read(node: Value, slot: Slot, element?: number): Value {
    const value = this.heap.get(node, slot.index, element);
    return isUndetermined(value) ? this.settle(node, slot, element) : value;
  }

  write(node: Value, slot: Slot, element: number | undefined, value: Value): void {
    this.heap.set(node, slot.index, element, value);
    if (node !== 0 && !this.heap.nodes[node]!.published) {
      this.wrotePrivate.push(node);
      // Other threads may still hold a reused address.
      if (this.frees && this.heap.nodes[node]!.generation > 0) this.wroteShared = true;
      return;
    }
    this.wroteShared = true;
    if (elementType(slot.type).kind === 'pointer' && !slot.ghost) this.linked.push({ node, slot, element });
  }

  allocate(struct: Struct): Value {
    const reusable = this.frees && this.reusesAddresses ? this.heap.freedNodes(struct) : [];
    const address = reusable.length > 0 ? this.chooser.choose([0, ...reusable], 'address') : 0;
    return this.heap.allocate(struct, this.fresh(struct.fields), address || undefined);
  }

  free(node: Value): void {
    this.heap.free(node);
    this.wroteShared = true;
  }

  setWaiters(waiters: Memory['waiters']): void {
    this.heap.setWaiters(waiters);
    this.wroteShared = true;
  }

  stub(field: Field): void {
    if (this.inertStubs) return;
    this.publish();
    this.heap.forget(field);
    this.wroteShared = true;
  }

  /** Whether to go past an `assume` whose ghost state has no value. What lay beyond might be no real execution. */
  passUndecided(): boolean {
    throw new Abandoned('an assumption cannot be evaluated');
  }

  /** The present, for a formula, with as much past as the running operation has. */
  moment(): Moment {
    this.publish();
    const now = this.heap.save();
    const snapshots = [now];
    for (let then = this.timeline; then && then.time >= this.since; then = then.previous) {
      if (then.memory !== now) snapshots.push(then.memory);
    }
    this.work += 10 * snapshots.length;
    return {
      snapshots: snapshots.reverse(),
      since: 0,
      time: snapshots.length - 1,
      self: this.self,
      values: this.locals,
    };
  }

  protected fresh(slots: readonly Slot[]): Slots {
    return freshSlots(slots);
  }

  protected arbitrary(type: Type, among = this.heap.published): Value {
    this.guesses++;
    switch (type.kind) {
      case 'bool':
        return this.chooser.choose(BOOLS, 'bool');
      case 'int':
        return this.chooser.choose(this.ints, 'int');
      case 'thread':
        return this.chooser.choose([0, this.self, OUTSIDER], 'thread');
      case 'pointer':
        return this.chooser.choose([0, ...this.heap.publishedNodes(type.struct, among)], 'pointer');
      default:
        throw new Error(`a ${type.kind} is not a single value`);
    }
  }

  protected publish(): void {
    const { heap, linked } = this;
    while (linked.length > 0) {
      const { node, slot, element } = linked.pop()!;
      const target = heap.get(node, slot.index, element);
      if (heap.publishNode(target)) heap.publishFrom(target);
    }
  }

  private settle(node: Value, slot: Slot, element: number | undefined): Value {
    const stubbed = ('struct' in slot && this.heap.stubbed.get(slot)) || 0;
    const rank = this.heap.nodes[node]?.rank ?? 0;
    const value = this.arbitrary(elementType(slot.type), stubbed);
    this.heap.set(node, slot.index, element, value);
    this.observer?.effect({ kind: 'liberty', liberty: rank > 0 && rank <= stubbed ? 'stub' : 'uninitialised' });
    return value;
  }

  /** Executes one instruction. */
  perform(routine: Routine, point: number): number {
    this.work++;
    this.observer?.reach(routine.procedure.points[point]!);
    const next = routine.actions[point]!(this);
    if (next === BLOCKED) this.blockedBy = routine.kinds[point];
    return next;
  }

  private performUntil(routine: Routine, start: number, last: 'end' | 'return'): number {
    this.wroteShared = false;
    if (this.wrotePrivate.length > 0) this.wrotePrivate.length = 0;
    const limit =
      this.work +
      (last === 'end' ? LONGEST_STEP : LONGEST_INITIALIZER) +
      PER_ELEMENT * this.longestArray +
      routine.kinds.length;
    let point = start;
    try {
      while (point !== BLOCKED && routine.kinds[point] !== last) {
        if (this.work > limit) throw new Abandoned('an atomic step does not end');
        point = this.perform(routine, point);
      }
    } catch (error) {
      if (error instanceof Fault && last === 'end' && waitsAfterFailure(this, routine, point, limit)) return BLOCKED;
      throw error;
    }
    return point;
  }

  private finishStep(): void {
    this.publish();
    const { timeline } = this;
    if (timeline && timeline.memory !== this.heap.save()) {
      this.timeline = { memory: this.heap.save(), time: timeline.time + 1, previous: timeline };
    }
    this.auditor?.afterStep(this);
  }
}
