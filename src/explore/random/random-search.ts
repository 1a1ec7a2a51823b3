import type { Bounds } from '../exhaustive/clients.js';
import { type Finding, HALTED, type Move, type State, type Trace } from '../exhaustive/state.js';
import { isState, type System } from '../exhaustive/system.js';
import { Fault } from '../interpreter/fault.js';
import type { Chooser } from '../interpreter/machine.js';
import type { Invocation } from '../linearizability/monitor.js';
import { Random } from './random.js';
import { type Phase, randomPhases, randomValues, upTo } from './scenario.js';
import { Scheduler } from './scheduler.js';
import { arbitraryInts, RandomChooser, takesIntegers } from './workload.js';

export type SampleBounds = Omit<Bounds, 'prefix'>;

const MOVES_PER_OPERATION = 60;
/** A thread that makes this many moves while memory stays the same is taken to spin, and waits for a change. */
const SPINNING = 16;
/** An execution cannot be paused, and the monitor's work grows steeply with the number of threads. */
const WORK_PER_PHASE = 200_000;

/** Runs seeded random executions. */
export class RandomSearch {
  executions = 0;
  /** The most that any execution had. */
  readonly reached = { threads: 0, ops: 0, keys: 0 };
  private readonly random: Random;

  constructor(
    private readonly system: System,
    private readonly limits: SampleBounds,
    seed: number,
  ) {
    this.random = new Random(seed);
  }

  /** Goes on until it finds a fault or the system has done this much work in all. */
  run(until: number): Finding | undefined {
    while (this.system.work < until) {
      const finding = this.sample();
      if (finding) return finding;
    }
    return undefined;
  }

  private sample(): Finding | undefined {
    const { system, random, limits, reached } = this;
    const { executable, machine } = system;
    const threads = upTo(random, Math.min(2, limits.threads), limits.threads);
    const values = randomValues(executable, upTo(random, Math.min(2, limits.keys), limits.keys), random);
    const ints = (machine.ints = arbitraryInts(executable.usage, values));
    machine.hashes = undefined;
    const chooser = new RandomChooser(random, random.pick([0, 0, 0.15]));
    let outcome = system.start(threads, chooser);
    const moves: Move[] = [];
    const trace: Trace = { threads, ints, inertStubs: false, choices: system.choices, moves };
    let finding: Finding | undefined;
    for (const phase of randomPhases(executable, values, { threads, ops: limits.ops }, random)) {
      if (!isState(outcome)) break;
      outcome = this.interleave(outcome, phase, chooser, moves);
      if (outcome instanceof Fault) break;
      finding = this.checkProgress(outcome, phase.calls, trace);
      if (finding || (outcome.threads[0] && phase.width === 1)) break;
    }
    this.executions++;
    reached.threads = Math.max(reached.threads, threads);
    if (takesIntegers(executable.usage)) reached.keys = Math.max(reached.keys, values.length);
    reached.ops = Math.max(reached.ops, moves.filter(({ call }) => call).length);
    return outcome instanceof Fault ? { fault: outcome, trace } : finding;
  }

  /** Whether the calls that have not ended, or the next one, never can. */
  private checkProgress(state: State, [call]: readonly Invocation[], trace: Trace): Finding | undefined {
    const { system } = this;
    const fault = system.stuck?.faultAt(state);
    if (fault) return { fault, trace };
    const thread = state.threads.indexOf(undefined);
    const entered = call && thread >= 0 && system.enter(state, thread, call);
    const later = entered && system.stuck?.faultAt(entered);
    return later ? { fault: later, trace: { ...trace, entering: { thread, call } } } : undefined;
  }

  /** Runs the calls as far as they go, and leaves in the phase those that did not begin. */
  private interleave(start: State, { calls, width }: Phase, chooser: Chooser, moves: Move[]): State | Fault {
    const { system } = this;
    // A call that waits for good keeps its thread, so a phase of one takes a thread that is idle.
    const first = width === 1 ? Math.max(0, start.threads.indexOf(undefined)) : 0;
    const scheduler = new Scheduler(width, this.random, this.random.pick([1, 2, 3, Infinity, Infinity]));
    let state = start;
    const until = system.work + WORK_PER_PHASE;
    const allowance = system.executable.size / 8;
    const spins = new Array<number>(width).fill(0);
    const mayBegin = (call: Invocation) => system.admits(state, call) && !this.wouldWaitAlone(state, call, width);
    const hasWork = (lane: number) => {
      const thread = state.threads[first + lane];
      return thread
        ? thread.point !== HALTED && spins[lane]! < SPINNING + allowance + 2 * state.memory.published
        : calls.some(mayBegin);
    };
    for (let left = (calls.length + 1) * (MOVES_PER_OPERATION + allowance); left > 0 && system.work < until; left--) {
      const lane = scheduler.next(hasWork);
      if (lane < 0) break;
      const thread = first + lane;
      const call = state.threads[thread] ? undefined : calls.find(mayBegin);
      const outcome = system.move(state, thread, call, chooser);
      if (typeof outcome === 'string') {
        scheduler.blocked();
        continue;
      }
      moves.push(system.lastMove);
      if (outcome instanceof Fault) return outcome;
      if (call) calls.splice(calls.indexOf(call), 1);
      if (system.wrote) spins.fill(0);
      spins[lane] = call ? 0 : spins[lane]! + 1;
      state = outcome;
      const running = state.threads[thread];
      if (running) scheduler.moved(system.wrote || running.plan.writes[running.point] === true);
      else scheduler.returned();
    }
    return state;
  }

  /** Whether the specification makes the call wait, with no other thread there to end that. */
  private wouldWaitAlone({ linearizations }: State, call: Invocation, width: number): boolean {
    const { system } = this;
    if (width > 1 || !system.executable.usage.operations.get(call.operation)!.awaits) return false;
    return !linearizations.possibilities.some(({ state }) =>
      system.specification.isReady(state, call.operation, call.args),
    );
  }
}
