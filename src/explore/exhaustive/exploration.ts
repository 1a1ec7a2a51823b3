import type { Program } from '../../program/program.js';
import type { Client } from './clients.js';
import { Fault } from '../interpreter/fault.js';
import { Fingerprinter, FingerprintSet } from './fingerprint.js';
import { Frontier } from './frontier.js';
import { Odometer } from './choice-enumerator.js';
import type { Slot } from '../interpreter/heap.js';
import type { Slots, Value } from '../interpreter/run.js';
import type { Move, State, Trace } from './state.js';
import type { Outcome, System } from './system.js';

/** These two bound the memory of one exploration to some 150 MB. */
const MOST_STATES = 4_000_000;
const MOST_WAITING = 150_000;
const LONGEST_EXECUTION = 2_000;

/** A move costs 1. A spurious failure is dearest, since a reader whose CAS has none would dismiss the trace. */
const PREEMPTION_COST = 10_000;
const SPURIOUS_COST = 25_000;

export interface Finding {
  readonly fault: Fault;
  readonly trace: Trace;
}

interface Vertex extends Move {
  readonly outcome: State | Fault;
  readonly progress: number;
  readonly parent: Vertex | undefined;
  readonly depth: number;
  readonly preemptions: number;
  readonly cost: number;
}

/** A move that is yet to be tried with each of its choices. The first, with no parent, runs `__init__`. */
type Attempt = Pick<Vertex, 'parent' | 'thread' | 'call' | 'progress'>;

/** Tries every execution that a client allows, a move at a time, so that it can be paused. */
export class Exploration {
  /** Some execution was cut short, so finding nothing will not mean that there is nothing. */
  truncated = false;
  done = false;
  private readonly visited = new FingerprintSet();
  private readonly fingerprinter: Fingerprinter;
  private readonly frontier = new Frontier<Vertex>();
  private readonly odometer = new Odometer();
  private readonly attempts: Attempt[];

  constructor(
    private readonly system: System,
    private readonly client: Client,
    /** `best` finds the cheapest trace first, and needs more memory. */
    private readonly order: 'depth' | 'best',
    private readonly onState?: (state: State) => void,
  ) {
    this.fingerprinter = new Fingerprinter(system.executable);
    this.attempts = [{ parent: undefined, thread: -1, call: undefined, progress: client.start }];
  }

  get states(): number {
    return this.visited.size;
  }

  /** Goes on until it finds a fault, is done, or the system has done this much work in all. */
  run(until: number): Finding | undefined {
    this.system.machine.ints = this.client.ints;
    while (!this.done && this.system.work < until) {
      const attempt = this.attempts.at(-1);
      const vertex = attempt ? this.try(attempt) : this.frontier.pop();
      if (vertex?.outcome instanceof Fault) return { fault: vertex.outcome, trace: this.traceTo(vertex) };
      if (attempt) continue;
      if (!vertex) this.done = true;
      else if (this.order === 'depth' || this.isNew(vertex)) this.expand(vertex);
    }
    return undefined;
  }

  /** Gives a vertex only for a fault that need not wait its turn. */
  private try(attempt: Attempt): Vertex | undefined {
    const { system, odometer } = this;
    const { parent, thread, call, progress } = attempt;
    const from = parent?.outcome as State | undefined;
    const outcome: Outcome = from
      ? system.move(from, thread, call, odometer)
      : system.start(this.client.threads, odometer);
    // A broken claim stops the move midway. The caller turns auditing off, and the same move is then tried again.
    const again = outcome instanceof Fault && !outcome.refutes && this.order === 'depth';
    if (again) odometer.rewind();
    else if (!odometer.turn()) this.attempts.pop();
    if (outcome === 'abandoned') this.truncated = true;
    if (typeof outcome === 'string') return undefined;
    const preempts = parent !== undefined && parent.thread !== thread && runningThread(parent) >= 0;
    const preemptions = (parent?.preemptions ?? 0) + (preempts ? 1 : 0);
    const cost =
      (parent?.cost ?? 0) + 1 + (preempts ? PREEMPTION_COST : 0) + (system.failedSpuriously ? SPURIOUS_COST : 0);
    const { choices, failedSpuriously: spurious } = system;
    const returns = system.results !== undefined;
    const depth = (parent?.depth ?? 0) + 1;
    const vertex = {
      thread,
      call,
      choices,
      returns,
      spurious,
      outcome,
      progress,
      parent,
      depth,
      preemptions,
      cost,
    };
    if (this.order === 'best') this.frontier.push(vertex, cost);
    else if (outcome instanceof Fault) return vertex;
    else if (this.isNew(vertex)) this.frontier.push(vertex, 0);
    if (this.frontier.size > MOST_WAITING || this.states > MOST_STATES) this.done = this.truncated = true;
    return undefined;
  }

  private isNew(vertex: Vertex): boolean {
    const { fingerprinter } = this;
    const state = vertex.outcome as State;
    if (this.client.preemptions !== undefined) {
      fingerprinter.hash(state, vertex.progress ^ (vertex.preemptions << 24), runningThread(vertex));
    } else fingerprinter.hash(state, vertex.progress, this.order === 'best' ? runningThread(vertex) : -1);
    this.system.machine.work += fingerprinter.size >> 1;
    return this.visited.add(fingerprinter.high, fingerprinter.low);
  }

  private expand(parent: Vertex): void {
    const state = parent.outcome as State;
    this.onState?.(state);
    if (parent.depth > LONGEST_EXECUTION) {
      this.truncated = true;
      return;
    }
    const only = parent.preemptions === this.client.preemptions ? runningThread(parent) : -1;
    let idleSeen = false;
    for (let thread = 0; thread < state.threads.length; thread++) {
      if (only >= 0 && thread !== only) continue;
      if (state.threads[thread]) this.attempts.push({ parent, thread, call: undefined, progress: parent.progress });
      else if (!idleSeen || idleThreadsDiffer(state, this.system.executable.program)) {
        idleSeen = true;
        for (const [call, progress] of this.client.calls(state, parent.progress))
          this.attempts.push({ parent, thread, call, progress });
      }
    }
  }

  private traceTo(last: Vertex): Trace {
    const moves: Move[] = [];
    let vertex = last;
    for (; vertex.parent; vertex = vertex.parent) {
      const { thread, call, choices, returns, spurious } = vertex;
      moves.push({ thread, call, choices, returns, spurious });
    }
    const { threads, ints } = this.client;
    return {
      threads,
      ints,
      inertStubs: this.system.machine.inertStubs,
      choices: vertex.choices,
      moves: moves.reverse(),
    };
  }
}

/** The thread that moved last, if it is still in its operation; else -1. */
function runningThread({ thread, outcome }: Vertex): number {
  return thread >= 0 && (outcome as State).threads[thread] ? thread : -1;
}

/** Idle threads are alike unless one of them has left a lock held. */
function idleThreadsDiffer({ memory, threads }: State, program: Program): boolean {
  const isIdle = (owner: Value) => owner > 0 && owner <= threads.length && !threads[owner - 1];
  const anyHeld = (slots: readonly Slot[], values: readonly Value[], arrays: Slots['arrays']) =>
    slots.some(({ type, index }) => {
      if (type.kind !== 'array') return type.kind === 'thread' && isIdle(values[index]!);
      let held = false;
      if (type.element.kind === 'thread') arrays![index]!.forEach((owner) => (held ||= isIdle(owner)));
      return held;
    });
  return (
    anyHeld(program.globals, memory.globals, memory.arrays) ||
    memory.nodes.some((node) => node && anyHeld(node.struct.fields, node.fields, node.arrays))
  );
}
