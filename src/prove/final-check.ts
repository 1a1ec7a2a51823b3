import type { Clause, HornSystem, Solution } from '../logic/horn.js';
import { Interpretation, parametersIn } from '../logic/query.js';
import { not } from '../logic/term.js';
import { byPrefix, type SessionPool } from '../solver/session-pool.js';
import type { Answer } from './attempt.js';

export interface CheckOptions {
  /** Leave the remaining clauses unanswered once this says so of one that does not hold. */
  readonly stopsAt?: (clause: Clause) => boolean;
  readonly onProgress?: (done: number) => void;
}

const weightOf = (clauses: readonly Clause[]): number => clauses.reduce((sum, { body }) => sum + body.length, 0);

/** Asks the solver about every clause under a solution. It relies on nothing that inference did. */
export async function finalCheck(
  { relations, clauses }: HornSystem,
  solution: Solution,
  pool: SessionPool,
  { stopsAt, onProgress }: CheckOptions = {},
): Promise<Map<Clause, Answer>> {
  for (const relation of relations)
    if ([...parametersIn(solution.get(relation) ?? [])].some((leaf) => !relation.parameters.includes(leaf)))
      throw new Error(`the solution of ${relation.name} mentions more than its parameters`);
  const interpretation = new Interpretation(solution);
  const answers = new Map<Clause, Answer>();
  let stopped = false;
  const groups = byPrefix(clauses).sort((a, b) => weightOf(b) - weightOf(a));
  await pool.each(groups, async (group, session) => {
    if (stopped) return;
    for (const clause of group) {
      session.load(clause.body, interpretation);
      session.assert(not(interpretation.conclusion(clause)));
      session.ask();
    }
    for (const [index, answer] of (await session.answers()).entries()) {
      answers.set(group[index]!, answer);
      stopped ||= answer !== 'unsat' && !!stopsAt?.(group[index]!);
    }
    onProgress?.(answers.size);
  });
  return answers;
}

export const allHold = ({ clauses }: HornSystem, answers: ReadonlyMap<Clause, Answer>): boolean =>
  clauses.length > 0 && clauses.every((clause) => answers.get(clause) === 'unsat');
