import { Fault } from '../interpreter/fault.js';
import { ChoiceEnumerator } from './choice-enumerator.js';
import type { Client } from './clients.js';
import { Fingerprinter } from './fingerprint.js';
import { FingerprintSet } from './fingerprint-set.js';
import { Frontier } from './frontier.js';
import type { Finding, Move, State, Trace } from './state.js';
import { idleThreadsDiffer } from './symmetry.js';
import type { Outcome, System } from './system.js';

/** These two bound the memory of one exploration to some 150 MB. */
const MOST_STATES = 4_000_000;
const MOST_WAITING = 150_000;
const LONGEST_EXECUTION = 2_000;
const LONGEST_LAP = 32;

/** A move costs 1. A spurious failure is dearest, since a reader whose CAS has none would dismiss the trace. */
const PREEMPTION_COST = 10_000;
const SPURIOUS_COST = 25_000;

interface Vertex extends Move {
  readonly outcome: State | Fault;
  readonly progress: number;
  readonly parent: Vertex | undefined;
  readonly depth: number;
  readonly preemptions: number;
  readonly cost: number;
  /** Half of its fingerprint, once it has one. */
  hash: number;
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
  private readonly choices = new ChoiceEnumerator();
  private readonly attempts: Attempt[];
  /** The vertex whose moves are being tried, and the signs among them that it may be stuck. */
  private expanded: Vertex | undefined = undefined;
  private someThreadMoves = false;
  private someThreadSpins = false;
  private readonly blockedCalls: Attempt[] = [];

  constructor(
    private readonly system: System,
    private readonly client: Client,
    /** `best` finds the cheapest trace first, and needs more memory. */
    private readonly order: 'depth' | 'best',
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
    this.system.machine.hashes = this.client.hashes;
    while (!this.done && this.system.work < until) {
      const attempt = this.attempts.at(-1);
      const stuck = !attempt && this.checkProgress();
      if (stuck) return stuck;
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
    const { system } = this;
    const { parent, thread, call, progress } = attempt;
    const from = parent?.outcome as State | undefined;
    const outcome: Outcome = from
      ? system.move(from, thread, call, this.choices)
      : system.start(this.client.threads, this.choices);
    // A broken claim or a race stops the move midway. The caller turns that check off, and the move is tried again.
    const again = outcome instanceof Fault && !outcome.isError && this.order === 'depth';
    if (again) this.choices.rewind();
    else if (!this.choices.turn()) this.attempts.pop();
    if (outcome === 'abandoned') this.truncated = true;
    if (outcome === 'blocked' && call && system.stuck) this.blockedCalls.push(attempt);
    if (typeof outcome === 'string') return undefined;
    const { choices, wasSpurious: spurious } = system;
    if (!call && !spurious) this.someThreadMoves = true;
    const preempts = parent !== undefined && parent.thread !== thread && runningThread(parent) >= 0;
    const preemptions = (parent?.preemptions ?? 0) + (preempts ? 1 : 0);
    const cost = (parent?.cost ?? 0) + 1 + (preempts ? PREEMPTION_COST : 0) + (spurious ? SPURIOUS_COST : 0);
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
      hash: 0,
    };
    if (this.order === 'best') this.frontier.push(vertex, cost);
    else if (outcome instanceof Fault) return vertex;
    else if (this.isNew(vertex)) this.frontier.push(vertex, 0);
    else if (system.stuck && closesLap(vertex)) this.someThreadSpins = true;
    if (this.frontier.size > MOST_WAITING || this.states > MOST_STATES) this.done = this.truncated = true;
    return undefined;
  }

  private checkProgress(): Finding | undefined {
    const { system, expanded, someThreadMoves, someThreadSpins } = this;
    const { stuck } = system;
    this.expanded = undefined;
    if (!expanded || !stuck || (someThreadMoves && !someThreadSpins && !stuck.everywhere)) return undefined;
    const state = expanded.outcome as State;
    const fault = stuck.faultAt(state);
    if (fault) return { fault, trace: this.traceTo(expanded) };
    for (const { thread, call } of this.blockedCalls) {
      const entered = system.enter(state, thread, call!);
      const fault = entered && stuck.faultAt(entered);
      if (fault) return { fault, trace: { ...this.traceTo(expanded), entering: { thread, call: call! } } };
    }
    return undefined;
  }

  private isNew(vertex: Vertex): boolean {
    const { fingerprinter } = this;
    const state = vertex.outcome as State;
    if (this.client.preemptions !== undefined) {
      fingerprinter.hash(state, vertex.progress ^ (vertex.preemptions << 24), runningThread(vertex));
    } else fingerprinter.hash(state, vertex.progress, this.order === 'best' ? runningThread(vertex) : -1);
    this.system.machine.work += fingerprinter.size >> 1;
    vertex.hash = fingerprinter.low >> 2;
    return this.visited.add(fingerprinter.high, fingerprinter.low);
  }

  private expand(parent: Vertex): void {
    const state = parent.outcome as State;
    if (parent.depth > LONGEST_EXECUTION) {
      this.truncated = true;
      return;
    }
    const only = parent.preemptions === this.client.preemptions ? runningThread(parent) : -1;
    this.expanded = parent;
    this.someThreadMoves = this.someThreadSpins = false;
    if (this.blockedCalls.length > 0) this.blockedCalls.length = 0;
    let idleSeen = false;
    for (let thread = 0; thread < state.threads.length; thread++) {
      if (only >= 0 && thread !== only) continue;
      if (state.threads[thread]) this.attempts.push({ parent, thread, call: undefined, progress: parent.progress });
      else if (!idleSeen || idleThreadsDiffer(state, this.system.executable)) {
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
    const { inertStubs } = this.system.machine;
    return { threads, ints, inertStubs, choices: vertex.choices, moves: moves.reverse() };
  }
}

/** The thread that moved last, if it is still in its operation; else -1. */
function runningThread({ thread, outcome }: Vertex): number {
  return thread >= 0 && (outcome as State).threads[thread] ? thread : -1;
}

/** Whether the last few moves, all of one thread, led back to where they began. */
function closesLap({ thread, hash, parent }: Vertex): boolean {
  for (let earlier = parent, length = 0; earlier && length < LONGEST_LAP; earlier = earlier.parent, length++) {
    if (earlier.hash === hash) return true;
    if (earlier.thread !== thread) break;
  }
  return false;
}
