import { renderFiles } from '../emit/files.js';
import type { Explanation } from '../explain/explanation.js';
import type { Clause } from '../logic/horn.js';
import type { Program } from '../program/program.js';
import type { Attempt } from '../prove/attempt.js';
import { type ExplainResult, runError, runWarning } from '../report/result.js';
import { SessionPool } from '../solver/session-pool.js';
import type { Source } from '../syntax/span.js';
import { trimmedSystem } from './emit.js';
import type { ExplainOptions, Input } from './options.js';
import { attemptProof, type Conclusion, judgeAttempt, withProgram } from './proof.js';
import type { Task } from './task.js';

type Explained = Conclusion<Pick<ExplainResult, 'explanation' | 'atLine' | 'condition'>>;

async function withPool<Outcome>(task: Task, work: (pool: SessionPool) => Promise<Outcome>): Promise<Outcome> {
  const pool = new SessionPool(task.solvers.take, 1);
  task.report('explaining');
  const before = task.seconds;
  try {
    return await work(pool);
  } finally {
    await pool.close();
    task.record('explaining', task.seconds - before);
  }
}

/** Absent if the prover does not support the program. */
export async function explainAttempt(program: Program, attempt: Attempt, task: Task): Promise<Explanation | undefined> {
  if (attempt.system.clauses.length === 0) return undefined;
  const { explainProof } = await import('../explain/proof.js');
  return withPool(task, (pool) => explainProof(program, attempt, pool));
}

/** What `emit` writes for a clause. How it trims one that holds depends on all clauses before it. */
async function fileOf(clause: Clause, source: Source, attempt: Attempt, task: Task): Promise<string> {
  const { system, solution, answers } = attempt;
  const upToHere = { ...system, clauses: system.clauses.slice(0, system.clauses.indexOf(clause) + 1) };
  const { clauses } =
    answers.get(clause) === 'unsat' ? await trimmedSystem({ ...attempt, system: upToHere }, task) : upToHere;
  return [...renderFiles('vcs', source, { ...system, clauses: clauses.slice(-1) }, solution).files.values()][0]!;
}

async function proveAndExplain(program: Program, task: Task, { line, vc, smt }: ExplainOptions): Promise<Explained> {
  const { source } = program;
  const lastLine = source.text.replace(/\n$/, '').split('\n').length;
  if (line !== undefined && line > lastLine) {
    const problem = `there is no line ${line}; the file ends at line ${lastLine}`;
    return { verdict: 'bad-input', diagnostics: [runError('no-condition', problem)] };
  }
  // A list of conditions shows no facts, so it has no use for a minimal proof.
  const attempt = await attemptProof(program, task, { minimise: line === undefined || vc !== undefined });
  let explained: Explained = judgeAttempt(attempt);
  if (attempt.system.clauses.length === 0) return explained;
  if (line === undefined && vc === undefined)
    return { ...explained, explanation: await explainAttempt(program, attempt, task) };

  const { conditionsAt, findCondition, noConditionAt, noSuchCondition } = await import('../explain/lookup.js');
  if (line !== undefined) {
    const conditions = conditionsAt(line, attempt);
    const warnings = conditions.length > 0 ? [] : [runWarning('no-condition', noConditionAt(line, attempt))];
    explained = { ...explained, diagnostics: [...explained.diagnostics, ...warnings], atLine: { line, conditions } };
  }
  if (vc === undefined) return explained;
  const clause = findCondition(vc, attempt);
  if (!clause) return { verdict: 'bad-input', diagnostics: [runError('no-condition', noSuchCondition(vc, attempt))] };
  const { explainCondition } = await import('../explain/condition.js');
  const condition = await withPool(task, (pool) => explainCondition(program, clause, attempt, pool));
  return {
    ...explained,
    condition: { ...condition, smt: smt === false ? undefined : await fileOf(clause, source, attempt, task) },
  };
}

/** Proves a program, without searching for bugs, and shows the proof or some of its conditions, even if it fails. */
export function explain(input: Input, options: ExplainOptions = {}): Promise<ExplainResult> {
  return withProgram(input, options, (program, task) => proveAndExplain(program, task, options));
}
