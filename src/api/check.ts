import type { Answer } from '../prove/attempt.js';
import type { CheckResult, Message } from '../report/result.js';
import { commandSolver, sessionSolver, splitCommand } from '../solver/batch.js';
import type { Source } from '../syntax/span.js';
import { type Certificate, openCertificate } from './certificate.js';
import { errorAt } from './judge.js';
import type { CheckOptions } from './options.js';
import { type Interruption, Task } from './task.js';

type Conditions = Certificate['conditions'];

/** Fills in `answers` until all are known or something fails. */
async function solveAll(conditions: Conditions, answers: Answer[], task: Task, command?: string): Promise<void> {
  const queue = conditions.entries();
  let done = 0;
  const failures: unknown[] = [];
  async function work(): Promise<void> {
    const solve = command ? commandSolver(splitCommand(command), task.signal) : sessionSolver(task.solvers.take);
    try {
      for (const [index, { script }] of queue) {
        answers[index] = await solve(script);
        task.report('solving', ++done, conditions.length);
      }
    } catch (error) {
      failures.push(error);
      task.stop();
    }
  }
  await Promise.all(Array.from({ length: Math.min(task.jobs, conditions.length) }, work));
  if (failures.length > 0) throw failures[0];
}

function unproved(source: Source, condition: Conditions[number], answer: Answer): Message {
  const { description, line, column, file, id } = condition;
  const place = file === `${id}.smt2` ? file : `${id} in ${file}`;
  return {
    ...errorAt(source, 'unproved', { message: `could not prove that ${description}`, line, column }),
    notes: [{ message: `the solver answered ${answer} for ${place}` }],
  };
}

/** Solves an emitted directory again. It is `verified` only if nothing has changed and every answer is `unsat`. */
export function check(directory: string, options: CheckOptions = {}): Promise<CheckResult> {
  return Task.run(options, async (task) => {
    let certificate: Certificate = { diagnostics: [], conditions: [] };
    let interruption: Interruption | undefined;
    const answers: Answer[] = [];
    try {
      certificate = await openCertificate(directory, options.source);
      await solveAll(certificate.conditions, answers, task, options.solverCommand);
    } catch (error) {
      interruption = task.interruption(error);
    }

    const { source, conditions } = certificate;
    const failures = conditions.flatMap((condition, index) => {
      const answer = answers[index];
      return source && answer && answer !== 'unsat' ? [unproved(source, condition, answer)] : [];
    });
    const obligations = conditions.map(({ id, kind, line, column, description }, index) => {
      return { id, kind, line, column, description, answer: answers[index] };
    });
    const solved = obligations.every(({ answer }) => answer === 'unsat') ? 'verified' : 'unknown';
    const asked = conditions.filter((_, index) => answers[index]);
    const stats = {
      ...task.stats(conditions.length),
      solver: options.solverCommand ?? task.solver,
      queries: asked.length,
      bytes: asked.reduce((sum, { script }) => sum + script.length, 0),
    };
    return {
      file: source?.file ?? directory,
      directory,
      verdict: interruption?.verdict ?? (conditions.length === 0 ? 'bad-input' : solved),
      diagnostics: [...failures, ...(interruption?.diagnostics ?? []), ...certificate.diagnostics],
      cause: interruption?.cause,
      source,
      obligations,
      stats,
    };
  });
}
