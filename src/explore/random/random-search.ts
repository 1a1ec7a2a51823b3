import type { Bounds } from '../exhaustive/clients.js';
import type { Finding } from '../exhaustive/exploration.js';
import { Fault } from '../interpreter/fault.js';
import type { Chooser } from '../interpreter/machine.js';
import { type Invocation, invocationOf } from '../linearizability/monitor.js';
import { inspection } from './inspection.js';
import { Random } from './random.js';
import type { Value } from '../interpreter/run.js';
import { Scheduler } from './scheduler.js';
import { type Move, type State, STUCK } from '../exhaustive/state.js';
import type { System } from '../exhaustive/system.js';
import { arbitraryInts, argumentValues, RandomChooser, takesIntegers, Workload } from './workload.js';

export type SampleBounds = Omit<Bounds, 'prefix'>;

const MOVES_PER_OPERATION = 60;
/** A thread that makes this many moves while memory stays the same is taken to spin, and waits for a change. */
const SPINNING = 16;
/** An execution cannot be paused, and the monitor's work grows steeply with the number of threads. */
const WORK_PER_PHASE = 200_000;

/** Runs seeded random executions: a few calls alone, then overlapping ones, then some that look at the result. */
export class Sampler {
  executions = 0;
  /** The most that any execution had. */
  readonly reached = { threads: 0, ops: 0, keys: 0 };
  private readonly random: Random;

  constructor(
    private readonly system: System,
    private readonly limits: SampleBounds,
    seed: number,
    private readonly onState?: (state: State) => void,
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
    const { usage } = system.executable;
    const threads = this.upTo(Math.min(2, limits.threads), limits.threads);
    const values = this.values(this.upTo(Math.min(2, limits.keys), limits.keys));
    const ints = (system.machine.ints = arbitraryInts(usage, values));
    const chooser = new RandomChooser(random, random.pick([0, 0, 0.15]));
    const start = system.start(threads, chooser);
    const { choices } = system;
    const moves: Move[] = [];
    let outcome = typeof start === 'string' ? undefined : start;
    for (const { calls, width } of this.phases(values, threads)) {
      if (!outcome || outcome instanceof Fault) break;
      outcome = this.interleave(outcome, calls, width, chooser, moves);
    }
    this.executions++;
    reached.threads = Math.max(reached.threads, threads);
    if (takesIntegers(usage)) reached.keys = Math.max(reached.keys, values.length);
    reached.ops = Math.max(reached.ops, moves.filter(({ call }) => call).length);
    return outcome instanceof Fault
      ? { fault: outcome, trace: { threads, ints, inertStubs: false, choices, moves } }
      : undefined;
  }

  /** Leans to small numbers, where most bugs show soonest. */
  private upTo(least: number, most: number): number {
    const range = Math.max(1, most - least + 1);
    return least + this.random.below(this.random.chance(0.5) ? range : 1 + this.random.below(range));
  }

  /** Now and then the arguments are integers that the program mentions, or lie around zero. */
  private values(count: number): Value[] {
    const { usage, literals } = this.system.executable;
    const usual = argumentValues(usage, count);
    if (!this.random.chance(0.15)) return usual;
    const landmarks = [0, ...literals];
    return [...new Set(usual.map(() => this.random.pick(landmarks) + this.random.below(3) - 1))];
  }

  private phases(values: readonly Value[], threads: number): { calls: Invocation[]; width: number }[] {
    const { random } = this;
    const { usage } = this.system.executable;
    const payloads = random.chance(0.8) ? argumentValues(usage, 2 * this.limits.ops + 10) : values;
    const workload = new Workload(usage, values, payloads, random);
    const draw = (count: number) =>
      Array.from({ length: count }, () => workload.draw()).flatMap((call) =>
        call ? [invocationOf(call.operation, call.args)] : [],
      );
    const prefix = draw(random.below(Math.min(values.length, 8) + 2));
    workload.shift();
    const overlapping = draw(this.upTo(Math.min(threads, this.limits.ops), this.limits.ops));
    const inspecting = inspection(usage, values, [...prefix, ...overlapping]);
    const probes =
      inspecting.length > 0 ? inspecting.map(({ operation, args }) => invocationOf(operation, args)) : draw(2);
    return [
      { calls: prefix, width: 1 },
      { calls: overlapping, width: threads },
      { calls: probes, width: 1 },
    ];
  }

  /** Runs the calls to their end on the first `width` threads. Undefined if they do not get there. */
  private interleave(
    start: State,
    calls: Invocation[],
    width: number,
    chooser: Chooser,
    moves: Move[],
  ): State | Fault | undefined {
    const { system } = this;
    const scheduler = new Scheduler(width, this.random, this.random.pick([1, 2, 3, Infinity, Infinity]));
    let state = start;
    const until = system.work + WORK_PER_PHASE;
    const allowance = system.executable.size / 8;
    const spins = new Array<number>(width).fill(0);
    const hasWork = (index: number) => {
      const thread = state.threads[index];
      return thread
        ? thread.point !== STUCK && spins[index]! < SPINNING + allowance + 2 * state.memory.published
        : calls.length > 0;
    };
    for (let left = (calls.length + 1) * (MOVES_PER_OPERATION + allowance); left > 0 && system.work < until; left--) {
      const thread = scheduler.next(hasWork);
      if (thread < 0) return calls.length === 0 && !state.threads[0] ? state : undefined;
      const call = state.threads[thread] ? undefined : calls[0];
      const outcome = system.move(state, thread, call, chooser);
      if (typeof outcome === 'string') {
        scheduler.blocked();
        continue;
      }
      moves.push({
        thread,
        call,
        choices: system.choices,
        returns: system.results !== undefined,
        spurious: system.failedSpuriously,
      });
      if (outcome instanceof Fault) return outcome;
      if (call) calls.shift();
      if (system.wrote) spins.fill(0);
      spins[thread] = call ? 0 : spins[thread]! + 1;
      state = outcome;
      this.onState?.(state);
      const running = state.threads[thread];
      if (running) scheduler.moved(system.wrote || running.plan.writes[running.point] === true);
      else scheduler.returned();
    }
    return undefined;
  }
}
