import { availableParallelism } from 'node:os';
import type { Program } from '../program/program.js';
import type { Attempt, ProofPhase, ProveOptions } from '../prove/attempt.js';
import type { Obligation, Result } from '../report/result.js';
import { type Input, nameOf, type ParseOptions, type RunOptions } from './options.js';
import { parse, type ParseResult } from './parse.js';
import { Task } from './task.js';

const MOST_PREPARED = 4;

/** An embedded solver takes a core for a while to start, and one core is busy with the program. */
const cheapJobs = ({ jobs, solver }: Task): number =>
  Math.max(1, Math.min(jobs, MOST_PREPARED, solver === 'wasm' ? availableParallelism() - 1 : jobs));

/** What a command concludes about a well-formed program. */
export type Conclusion<Extra> = Extra &
  Pick<Result, 'verdict' | 'diagnostics' | 'cause'> & {
    readonly obligations?: readonly Obligation[];
    readonly states?: number;
  };

/**
 * The frame of every command that reads a program. The solvers start first, and load while the rest of the tool does.
 * Bad input, a timeout and failures all become results.
 */
export function withProgram<Extra extends object>(
  input: Input,
  options: ParseOptions & RunOptions,
  conclude: (program: Program, task: Task) => Promise<Conclusion<Extra>>,
): Promise<Result & Partial<Extra>> {
  return Task.run(options, async (task) => {
    let parsed: ParseResult = { diagnostics: [] };
    let conclusion: Conclusion<object> = { verdict: 'bad-input', diagnostics: [] };
    try {
      task.solvers.prepare(cheapJobs(task));
      parsed = await parse(input, options);
      task.record('start-up', task.seconds);
      if (parsed.program) conclusion = await conclude(parsed.program, task);
    } catch (error) {
      conclusion = task.interruption(error);
    }
    const { obligations = [], states, ...rest } = conclusion;
    const result: Result = {
      ...rest,
      file: nameOf(input),
      source: parsed.source,
      diagnostics: [...conclusion.diagnostics, ...parsed.diagnostics],
      obligations,
      stats: task.stats(obligations.length, states),
    };
    return result as Result & Partial<Extra>;
  });
}

export async function attemptProof(
  program: Program,
  task: Task,
  { minimise, onDoubt }: Pick<ProveOptions, 'minimise' | 'onDoubt'>,
): Promise<Attempt> {
  const { prove } = await import('../prove/prove.js');

  const attempt = await prove(program, {
    startSolver: task.solvers.take,
    jobs: task.jobs,
    cheapJobs: cheapJobs(task),
    signal: task.signal,
    minimise,
    onDoubt,
    onProgress: (phase, done, total) => task.report(phase, done, total),
  });
  for (const [phase, seconds] of Object.entries(attempt.stats.seconds)) task.record(phase as ProofPhase, seconds);
  return attempt;
}

/** The verdict of the prover alone. */
export function judgeAttempt({ proved, system, answers, diagnostics }: Attempt): Conclusion<object> {
  const obligations = system.clauses.map((clause) => {
    const { id, kind, span, description } = clause;
    return { id, kind, line: span.start.line, column: span.start.column, description, answer: answers.get(clause) };
  });
  if (proved && (obligations.length === 0 || obligations.some(({ answer }) => answer !== 'unsat')))
    throw new Error('the prover claimed a proof that it had not checked');
  return { verdict: proved ? 'verified' : 'unknown', diagnostics, obligations };
}
