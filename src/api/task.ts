import { availableParallelism } from 'node:os';
import { type Message, type Phase, type Result, runError, type Stats } from '../report/result.js';
import { SolverReserve } from '../solver/reserve.js';
import { SolverError, type SolverName } from '../solver/solver.js';
import { resolveSolver, solverStarter } from '../solver/start.js';
import { DEFAULT_TIMEOUT, type Progress, type RunOptions, validateOptions } from './options.js';

// An embedded solver takes about 200 MB.
const MOST_DEFAULT_JOBS = 4;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

class TimeUp extends Error {}

/** Why a run ended early, as part of its result. */
export type Interruption = Pick<Result, 'verdict' | 'cause'> & { readonly diagnostics: readonly [Message] };

/** One call of the library: its clock, its deadline and its solver processes. */
export class Task {
  readonly solver: SolverName;
  readonly jobs: number;
  readonly solvers: SolverReserve;
  /** Fires when the caller aborts, when time is up, and when the task ends. */
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private readonly startedAt = performance.now();
  private readonly timeout: number;
  private readonly phases: Partial<Record<Phase, number>> = {};

  private constructor(private readonly options: RunOptions) {
    this.signal = this.controller.signal;
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
    this.solver = resolveSolver(options.solver ?? 'auto');
    this.jobs = options.jobs ?? Math.min(availableParallelism(), MOST_DEFAULT_JOBS);
    this.solvers = new SolverReserve(solverStarter(this.solver, { signal: this.signal, seed: options.seed }));
  }

  /** Leaves no process, timer or listener behind, however the work ends. */
  static async run<Outcome>(options: RunOptions, work: (task: Task) => Promise<Outcome>): Promise<Outcome> {
    validateOptions(options);
    options.signal?.throwIfAborted();
    const task = new Task(options);
    const { controller } = task;
    const abort = (): void => controller.abort(options.signal?.reason);
    const expire = (): void => controller.abort(new TimeUp(`time ran out after ${task.timeout} s`));
    const timer = setTimeout(expire, Math.min(task.millisecondsLeft, LONGEST_TIMER_MS));
    options.signal?.addEventListener('abort', abort);
    try {
      const outcome = await work(task);
      options.signal?.throwIfAborted();
      return outcome;
    } finally {
      clearTimeout(timer);
      options.signal?.removeEventListener('abort', abort);
      task.stop();
      await task.solvers.close();
    }
  }

  stop(): void {
    this.controller.abort();
  }

  get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  get millisecondsLeft(): number {
    return Math.max(0, (this.timeout - this.seconds) * 1000);
  }

  record(phase: Phase, seconds: number): void {
    this.phases[phase] = (this.phases[phase] ?? 0) + seconds;
  }

  stats(clauses = 0, states = 0): Stats {
    const { queries, bytes } = this.solvers;
    return { solver: this.solver, clauses, queries, bytes, states, seconds: this.seconds, phases: { ...this.phases } };
  }

  interruption(cause: unknown): Interruption {
    if (cause instanceof TimeUp) return { verdict: 'unknown', diagnostics: [runError('timeout', cause.message)] };
    const message =
      cause instanceof SolverError
        ? runError('solver-failure', `the solver failed: ${cause.message}`)
        : runError('internal', `a bug in hindsight: ${cause instanceof Error ? cause.message : String(cause)}`);
    return { verdict: 'error', diagnostics: [message], cause };
  }

  report(phase: Progress['phase'], done = 0, total = 0): void {
    if (!this.signal.aborted) this.options.onProgress?.({ phase, done, total });
  }
}
