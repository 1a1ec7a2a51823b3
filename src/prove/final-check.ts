import type { Probe } from '../encode/horn/clauses.js';
import type { Clause, HornSystem, Solution } from '../logic/horn.js';
import { Interpretation, parametersIn } from '../logic/query.js';
import { not } from '../logic/term.js';
import { byPrefix, type SessionPool } from '../solver/session-pool.js';
import type { Answer } from './attempt.js';

export interface CheckOptions {
  /** Leave the remaining clauses unanswered once this says so of one that does not hold. */
  readonly stopsAt?: (clause: Clause) => boolean;
  readonly onProgress?: (done: number) => void;
  /** Bodies to test for satisfiability while their prefixes are loaded. They have no bearing on the answers. */
  readonly riders?: { readonly probes: readonly Probe[]; readonly answers: Map<Probe, Answer> };
}

const weightOf = (queries: readonly (Clause | Probe)[]): number =>
  queries.reduce((sum, { body }) => sum + body.length, 0);

/** Asks the solver about every clause under a solution. It relies on nothing that inference did. */
export async function finalCheck(
  { relations, clauses }: HornSystem,
  solution: Solution,
  pool: SessionPool,
  { stopsAt, onProgress, riders }: CheckOptions = {},
): Promise<Map<Clause, Answer>> {
  for (const relation of relations)
    if ([...parametersIn(solution.get(relation) ?? [])].some((leaf) => !relation.parameters.includes(leaf)))
      throw new Error(`the solution of ${relation.name} mentions more than its parameters`);
  const interpretation = new Interpretation(solution);
  const answers = new Map<Clause, Answer>();
  let stopped = false;
  const groups = byPrefix<Clause | Probe>([...clauses, ...(riders?.probes ?? [])]).sort(
    (a, b) => weightOf(b) - weightOf(a),
  );
  await pool.pipeline(groups, async (group, session) => {
    if (stopped) return;
    for (const query of group) {
      session.load(query.body, interpretation);
      if ('head' in query) session.assert(not(interpretation.conclusion(query)));
      session.ask();
    }
    for (const [index, answer] of (await session.answers()).entries()) {
      const query = group[index]!;
      if (!('head' in query)) riders!.answers.set(query, answer);
      else {
        answers.set(query, answer);
        stopped ||= answer !== 'unsat' && !!stopsAt?.(query);
      }
    }
    onProgress?.(answers.size);
  });
  return answers;
}

export const allHold = ({ clauses }: HornSystem, answers: ReadonlyMap<Clause, Answer>): boolean =>
  clauses.length > 0 && clauses.every((clause) => answers.get(clause) === 'unsat');
