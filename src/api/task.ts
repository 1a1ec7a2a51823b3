import { availableParallelism } from 'node:os';
import { type Message, type Phase, type Result, runError, type Stats } from '../report/result.js';
import { SolverLoans } from '../solver/loans.js';
import type { SolverReserve } from '../solver/reserve.js';
import { type Solver, SolverError, type SolverName } from '../solver/solver.js';
import { resolveSolver } from '../solver/start.js';
import type { Channel } from '../worker/channel.js';
import type { Host, Job } from '../worker/job.js';
import { DEFAULT_TIMEOUT, type Progress, type RunOptions } from './options.js';
import { Resources, resourcesOf } from './resources.js';

// An embedded solver takes about 200 MB.
const MOST_DEFAULT_JOBS = 4;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

class TimeUp extends Error {}
/** Something that the run relied on was taken away. */
export class Disturbance extends Error {}

/** Why a run ended early, as part of its result. */
export type Interruption = Pick<Result, 'verdict' | 'cause'> & { readonly diagnostics: readonly [Message] };

export type JobListener = Pick<Host, 'onDoubt' | 'onAttempt'>;

/** One call of the library: its clock and deadline, and the solvers and threads that it has borrowed. */
export class Task {
  readonly solver: SolverName;
  readonly jobs: number;
  readonly resources: Resources;
  readonly solvers: SolverLoans;
  /** Fires when the caller aborts, when time is up, and when the task ends. */
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private readonly reserve: SolverReserve;
  private readonly startedAt = performance.now();
  private readonly phases: Partial<Record<Phase, number>> = {};
  private readonly returns: Promise<void>[] = [];
  private timeout = Infinity;
  private timer?: NodeJS.Timeout;

  private constructor(private readonly options: RunOptions) {
    this.signal = this.controller.signal;
    this.solver = resolveSolver(options.solver ?? 'auto');
    this.jobs = options.jobs ?? Math.min(availableParallelism(), MOST_DEFAULT_JOBS);
    this.resources = resourcesOf(options.workspace) ?? new Resources();
    this.resources.isForOneCall ||= !options.workspace;
    this.reserve = this.resources.reserve(this.solver, options.seed);
    this.solvers = new SolverLoans(this.reserve, this.signal);
  }

  /** However the work ends, it leaves no timer or listener behind, and no process or thread outside a workspace. */
  static async run<Outcome>(options: RunOptions, work: (task: Task) => Promise<Outcome>): Promise<Outcome> {
    options.signal?.throwIfAborted();
    const task = new Task(options);
    const { controller, resources } = task;
    const abort = (): void => controller.abort(options.signal?.reason);
    const orphan = (): void => controller.abort(new Disturbance('the workspace was closed during the call'));
    task.limitTo(options.timeout ?? DEFAULT_TIMEOUT);
    options.signal?.addEventListener('abort', abort);
    resources.onClose.add(orphan);
    try {
      const outcome = await work(task);
      options.signal?.throwIfAborted();
      return outcome;
    } finally {
      clearTimeout(task.timer);
      options.signal?.removeEventListener('abort', abort);
      resources.onClose.delete(orphan);
      task.stop();
      await Promise.all([resources.isForOneCall && resources.close(), task.solvers.close(), ...task.returns]);
    }
  }

  stop(): void {
    this.controller.abort();
  }

  /** Sets the deadline, in seconds from the start. */
  limitTo(seconds: number): void {
    if (this.signal.aborted) return;
    this.timeout = seconds;
    clearTimeout(this.timer);
    const expire = (): void =>
      this.controller.abort(new TimeUp(`time ran out after ${seconds} s; a larger --timeout allows more`));
    this.timer = setTimeout(expire, Math.min(this.millisecondsLeft, LONGEST_TIMER_MS));
  }

  /** Starts the solvers that a small proof can use, and says how many those are. */
  prepareSolvers(): number {
    // An embedded solver takes a core for a while to start, which one small proof does not repay.
    const affordable = this.solver === 'wasm' && this.resources.isForOneCall ? availableParallelism() - 1 : Infinity;
    const amount = Math.max(1, Math.min(this.jobs, MOST_DEFAULT_JOBS, affordable));
    this.reserve.prepare(amount);
    return amount;
  }

  /** A job on a thread of its own. Its calls reject as soon as the task's signal fires. */
  startJob(role: 'prover' | 'searcher', listener?: JobListener): Channel<Job> {
    this.signal.throwIfAborted();
    const solvers = new Map<number, Solver>();
    const thread = this.resources.takeThread(role);
    this.signal.addEventListener('abort', () =>
      this.returns.push(this.resources.giveBack(thread, role, this.signal.reason)),
    );
    return thread.begin({
      startSolver: (id) => void solvers.set(id, this.solvers.take()),
      send: (id, commands) => solvers.get(id)!.send(commands),
      closeSolver: (id) => solvers.get(id)!.close(),
      onProgress: (phase, done, total) => this.report(phase, done, total),
      onDoubt: () => listener?.onDoubt(),
      onAttempt: (proof) => listener?.onAttempt(proof),
    });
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

  /** Charges the time until some work settles to a phase. */
  timed<Outcome>(phase: Phase, work: Promise<Outcome>): Promise<Outcome> {
    const before = this.seconds;
    return work.finally(() => this.record(phase, this.seconds - before));
  }

  stats(clauses = 0, states = 0): Stats {
    const { queries, bytes } = this.solvers;
    return { solver: this.solver, clauses, queries, bytes, states, seconds: this.seconds, phases: { ...this.phases } };
  }

  interruption(cause: unknown): Interruption {
    if (cause instanceof TimeUp) return { verdict: 'unknown', diagnostics: [runError('timeout', cause.message)] };
    return { verdict: 'error', diagnostics: [describeFailure(cause)], cause };
  }

  report(phase: Progress['phase'], done = 0, total = 0): void {
    try {
      if (!this.signal.aborted) this.options.onProgress?.({ phase, done, total });
    } catch (error) {
      this.controller.abort(error);
    }
  }
}

function describeFailure(cause: unknown): Message {
  if (cause instanceof SolverError) return runError('solver-failure', `the solver failed: ${cause.message}`);
  if (cause instanceof Disturbance) return runError('disturbed', cause.message);
  const { code, message = String(cause) } = Object(cause) as Partial<NodeJS.ErrnoException>;
  if (code === 'ERR_WORKER_OUT_OF_MEMORY') return runError('out-of-memory', 'the JavaScript heap is full');
  return runError('internal', `a bug in hindsight: ${message}`);
}
