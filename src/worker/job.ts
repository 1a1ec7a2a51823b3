// All the computing that a command does on one program. It runs in a worker thread, and the host calls its methods.
import { type Rendering, renderFiles } from '../emit/files.js';
import type { EmitFormat } from '../emit/manifest.js';
import { trimClauses } from '../emit/trim.js';
import type { ConditionDetail, ConditionSummary, Explanation } from '../explain/explanation.js';
import type { SearchOptions, SearchResult } from '../explore/search.js';
import type { Counterexample } from '../explore/trace/counterexample.js';
import type { Clause } from '../logic/horn.js';
import type { Program } from '../program/program.js';
import type { Attempt, ProofPhase, ProveOptions } from '../prove/attempt.js';
import { SessionPool } from '../solver/session-pool.js';
import type { StartSolver } from '../solver/solver.js';
import type { Source } from '../syntax/span.js';
import type { Channel } from './channel.js';
import { compilerFor, type FrontEndOptions } from './front-end.js';
import { type ProgramSummary, type ProofSummary, summariseProgram, summariseProof } from './summaries.js';

/** What a job asks of the host. The host owns the solver processes, so that they end even if the thread is stuck. */
export interface Host {
  startSolver(id: number): void;
  send(id: number, commands: string): Promise<string>;
  closeSolver(id: number): Promise<void>;
  onProgress(phase: ProofPhase, done: number, total: number): void;
  onDoubt(): void;
  onAttempt(proof: ProofSummary): void;
}

export type ProofRequest = Pick<
  ProveOptions,
  'jobs' | 'cheapJobs' | 'minimise' | 'progress' | 'assumeSc' | 'patience' | 'hints'
>;

export interface SmallerFinding {
  readonly defines: Readonly<Record<string, string>>;
  readonly counterexample: Counterexample;
}

/** Each method needs the one before it to have succeeded: `load`, then `search` or `prove`, then the rest. */
export class Job {
  private program!: Program;
  private compileWith!: (defines: Record<string, string>) => Program | undefined;
  private request!: ProofRequest;
  private attempt!: Attempt;
  private solverName = '';
  private solversStarted = 0;

  constructor(
    private readonly host: Channel<Host>,
    private readonly signal: AbortSignal,
  ) {}

  async load(source: Source, options: FrontEndOptions, solverName: string): Promise<ProgramSummary> {
    const compile = await compilerFor(source.file);
    const compiled = compile(source, options);
    this.compileWith = (defines) =>
      compile(source, { ...options, defines: { ...options.defines, ...defines } }).program;
    if (compiled.program) this.program = compiled.program;
    this.solverName = solverName;
    return summariseProgram(compiled);
  }

  async search(options: SearchOptions): Promise<SearchResult> {
    const { search } = await import('../explore/search.js');
    return search(this.program, { ...options, signal: this.signal });
  }

  async searchSmaller(options: SearchOptions): Promise<SmallerFinding | undefined> {
    const { searchSmaller } = await import('../explore/smaller-constants.js');
    return searchSmaller(this.program.constants ?? new Map(), this.compileWith, { ...options, signal: this.signal });
  }

  async prove(request: ProofRequest): Promise<ProofSummary> {
    const { prove } = await import('../prove/prove.js');
    this.request = request;
    this.attempt = await prove(this.program, {
      ...request,
      startSolver: this.startSolver,
      signal: this.signal,
      onProgress: (phase, done, total) => this.host.tell('onProgress', phase, done, total),
      onDoubt: () => this.host.tell('onDoubt'),
      onAttempt: (attempt) => this.host.tell('onAttempt', summariseProof(attempt)),
    });
    return summariseProof(this.attempt);
  }

  async definitions(): Promise<string> {
    const { inferredDefinitions } = await import('../explain/inferred/definitions.js');
    const { request, startSolver, signal } = this;
    return inferredDefinitions(this.program, this.attempt, { ...request, startSolver, signal });
  }

  async explanation(): Promise<Explanation> {
    const { explainProof } = await import('../explain/proof.js');
    return this.withPool((pool) => explainProof(this.program, this.attempt, pool));
  }

  async conditionsAt(line: number): Promise<{ conditions: ConditionSummary[]; problem?: string }> {
    const { conditionsAt, noConditionAt } = await import('../explain/lookup.js');
    const conditions = conditionsAt(line, this.attempt);
    return conditions.length > 0 ? { conditions } : { conditions, problem: noConditionAt(line, this.attempt) };
  }

  async condition(id: string, withSmt: boolean): Promise<ConditionDetail | { problem: string }> {
    const { findCondition, noSuchCondition } = await import('../explain/lookup.js');
    const clause = findCondition(id, this.attempt);
    if (!clause) return { problem: noSuchCondition(id, this.attempt) };
    const { explainCondition } = await import('../explain/condition.js');
    const condition = await this.withPool((pool) => explainCondition(this.attempt.program, clause, this.attempt, pool));
    return { ...condition, smt: withSmt ? await this.fileOf(clause) : undefined };
  }

  async certificate(format: EmitFormat): Promise<Rendering> {
    const { clauses } = this.attempt.system;
    return this.render(format, format === 'vcs' ? await this.trimmed(clauses) : clauses);
  }

  /** What `emit` writes for a clause. How it trims one that holds depends on all clauses before it. */
  private async fileOf(clause: Clause): Promise<string> {
    const { system, answers } = this.attempt;
    const upToHere = system.clauses.slice(0, system.clauses.indexOf(clause) + 1);
    const clauses = answers.get(clause) === 'unsat' ? await this.trimmed(upToHere) : upToHere;
    return [...this.render('vcs', clauses.slice(-1)).files.values()][0]!;
  }

  private render(format: EmitFormat, clauses: readonly Clause[]): Rendering {
    return renderFiles(format, this.program.source, { ...this.attempt.system, clauses }, this.attempt.solution);
  }

  private trimmed(clauses: readonly Clause[]): Promise<Clause[]> {
    const report = (done: number): void => this.host.tell('onProgress', 'minimising', done, clauses.length);
    return trimClauses(clauses, this.attempt.solution, this.startSolver(), report);
  }

  private async withPool<Outcome>(work: (pool: SessionPool) => Promise<Outcome>): Promise<Outcome> {
    const pool = new SessionPool(this.startSolver, 1);
    return work(pool).finally(() => pool.close());
  }

  private readonly startSolver: StartSolver = () => {
    const id = ++this.solversStarted;
    this.host.tell('startSolver', id);
    return {
      name: this.solverName,
      send: (commands) => this.host.call('send', id, commands),
      close: () => this.host.call('closeSolver', id).catch(() => undefined),
    };
  };
}
