// The frame of every command that reads a program: loading it, and then asking for searches and a proof.
import { isDeepStrictEqual } from 'node:util';
import type { Explanation } from '../explain/explanation.js';
import type { ProofPhase, Reason } from '../prove/attempt.js';
import { claimOf } from '../report/claim.js';
import { type Message, type Obligation, type Result, runWarning } from '../report/result.js';
import { isC } from '../syntax/source.js';
import type { Source } from '../syntax/span.js';
import type { Channel } from '../worker/channel.js';
import type { Job } from '../worker/job.js';
import type { ProgramSummary, ProofSummary } from '../worker/summaries.js';
import { CacheSlot } from './cache.js';
import { frontEndOptions, missingDirectories, readInput } from './input.js';
import { DEFAULT_TIMEOUT, type Input, type ProofOptions } from './options.js';
import { Disturbance, Task } from './task.js';
import { pathOf, validateInput } from './validate.js';

/** With no timeout given, the prover starts nothing new after the first, and a failed try is reported at the second. */
const DEFAULT_PATIENCE = 45;
export const DEFAULT_GIVING_UP = 57;
/** Of a given timeout. The rest is for describing the failures. */
const PATIENT_SHARE = 0.85;

/** With the other reasons, more time is either no use or has been suggested already. */
const TIME_MAY_HELP: readonly Reason[] = ['lost-fact', 'missing-fact', 'solver'];

const outOfPatience = (seconds: number): Message =>
  runWarning(
    'timeout',
    `the prover started nothing new after ${Math.round(seconds)} s; a larger --timeout lets it go on`,
  );

/** What a command concludes about a well-formed program. */
export type Conclusion<Extra> = Extra &
  Pick<Result, 'verdict' | 'diagnostics' | 'cause'> & {
    readonly obligations?: readonly Obligation[];
    readonly states?: number;
    /** The search has done its fixed amount of work. */
    readonly searched?: boolean;
  };

export interface ProofWishes {
  readonly minimise?: boolean;
  /** `edited`: from the workspace's last proof of this file. `cached`: from the cache. `same`: and no further. */
  readonly start: 'edited' | 'cached' | 'same';
  readonly onDoubt?: () => void;
}

/** A program that is loaded in a worker thread. */
export class Subject {
  readonly job: Channel<Job>;
  summary: ProgramSummary = { diagnostics: [] };
  /** The prover's answer, or until then its best failed try. */
  proof?: ProofSummary;
  private readonly cheapJobs: number;
  private secondJob?: Promise<Channel<Job>>;
  private onDoubt?: () => void;

  /** The solvers start first, and load while the thread does. */
  constructor(
    readonly task: Task,
    readonly source: Source,
    private readonly options: ProofOptions,
  ) {
    this.cheapJobs = task.prepareSolvers();
    this.job = task.startJob('prover', {
      onDoubt: () => this.onDoubt?.(),
      onAttempt: (proof) => {
        this.proof = { ...proof, proved: false };
        if (options.timeout === undefined) task.limitTo(DEFAULT_GIVING_UP);
      },
    });
  }

  load(job = this.job): Promise<ProgramSummary> {
    return job.call('load', this.source, frontEndOptions(this.options), this.task.solver);
  }

  /** The program on a second thread, so that a long search and the prover never wait for each other. */
  searcher(): Promise<Channel<Job>> {
    return (this.secondJob ??= (async () => {
      const job = this.task.startJob('searcher');
      const { files } = await this.load(job);
      if (!isDeepStrictEqual(files, this.summary.files))
        throw new Disturbance('an included file changed during the run');
      return job;
    })());
  }

  async prove({ minimise, start, onDoubt }: ProofWishes): Promise<ProofSummary> {
    const { task, source, cheapJobs } = this;
    const { progress, assumeSc, timeout, cache } = this.options;
    const slot = cache ? new CacheSlot(pathOf(cache), this.cacheKey()) : undefined;
    const cached = start === 'edited' ? undefined : slot?.read();
    const hints = start === 'edited' ? task.resources.hintsFor(source.file) : cached?.hints;
    const limit = timeout === undefined ? DEFAULT_PATIENCE : timeout * PATIENT_SHARE;
    // A failure is shown again, unless it was cut short or a larger timeout now asks for more.
    const isSpent = cached?.limit !== undefined && (timeout === undefined || limit <= cached.limit);
    const patience =
      cached?.proved === false && (start === 'same' || isSpent) ? 0 : Math.max(0.001, limit - task.seconds);
    let hasEnded = false;
    this.onDoubt = onDoubt;
    try {
      this.proof = await this.job.call('prove', {
        jobs: task.jobs,
        cheapJobs,
        minimise,
        progress,
        assumeSc,
        patience,
        hints,
      });
      hasEnded = true;
      task.limitTo(timeout ?? DEFAULT_TIMEOUT);
      for (const [phase, seconds] of Object.entries(this.proof.seconds)) task.record(phase as ProofPhase, seconds);
      const isLate = !this.proof.proved && patience > 0 && task.seconds >= limit;
      const mayHelp = this.proof.diagnostics.every(({ reason }) => !reason || TIME_MAY_HELP.includes(reason));
      if (isLate && mayHelp)
        this.proof = { ...this.proof, diagnostics: [...this.proof.diagnostics, outOfPatience(limit)] };
      return this.proof;
    } finally {
      const { proved = false, hints } = this.proof ?? {};
      // While a program is being mended, the facts of its last proof are a better start than those of a failure.
      if (hints !== undefined && (proved || task.resources.hintsFor(source.file) === undefined))
        task.resources.remember(source.file, hints);
      if (hints !== undefined && !(cached && cached.proved === proved && (proved || patience === 0)))
        slot?.write({ proved, hints, limit: hasEnded || task.seconds >= limit ? limit : undefined });
    }
  }

  explanation(): Promise<Explanation> {
    this.task.report('explaining');
    return this.task.timed('explaining', this.job.call('explanation'));
  }

  private cacheKey(): unknown {
    const { progress = false, assumeSc = false, seed } = this.options;
    const { spurious, infer, defines } = frontEndOptions(this.options);
    const texts = [this.source, ...(this.summary.files ?? [])].map(({ text }) => text);
    return [texts, spurious, infer, Object.entries(defines).sort(), progress, assumeSc, this.task.solver, seed];
  }
}

/** Bad input, a timeout and failures all become results. */
export async function withProgram<Extra extends object>(
  input: Input,
  options: ProofOptions,
  conclude: (subject: Subject) => Promise<Conclusion<Extra>>,
): Promise<Result & Partial<Extra>> {
  const named = validateInput(input);
  return Task.run(options, async (task) => {
    const { source, diagnostics } = readInput(named);
    const refusals = missingDirectories(frontEndOptions(options));
    let subject: Subject | undefined;
    let conclusion: Conclusion<object> = { verdict: 'bad-input', diagnostics: refusals };
    try {
      if (source && refusals.length === 0) {
        subject = new Subject(task, source, options);
        subject.summary = await subject.load();
        task.record('start-up', task.seconds);
        if (subject.summary.specification) conclusion = await conclude(subject);
      }
    } catch (error) {
      const interruption = task.interruption(error);
      const best = interruption.verdict === 'unknown' && subject?.proof?.proved === false ? subject.proof : undefined;
      conclusion = {
        ...interruption,
        obligations: best?.obligations,
        diagnostics: [...(best?.diagnostics ?? []), ...interruption.diagnostics],
      };
    }
    task.stop();
    const { obligations = [], states, searched = false, ...rest } = conclusion;
    const { files, leftOut, specification, assumptions = [], diagnostics: compiled = [] } = subject?.summary ?? {};
    const result: Result = {
      ...rest,
      file: named.file,
      source,
      included: files,
      leftOut,
      ...(specification &&
        claimOf(
          isC(named.file),
          { specification, assumptions },
          { ...options, ...frontEndOptions(options) },
          searched,
        )),
      diagnostics: [...conclusion.diagnostics, ...diagnostics, ...compiled],
      obligations,
      stats: task.stats(obligations.length, states),
    };
    return result as Result & Partial<Extra>;
  });
}
