import { isDeepStrictEqual } from 'node:util';
import type { Clause, Goal, Waypoint } from '../../logic/horn.js';
import { Interpretation } from '../../logic/query.js';
import { not } from '../../logic/term.js';
import type { SessionPool } from '../../solver/session-pool.js';
import type { Session } from '../../solver/session.js';
import type { Note } from '../../syntax/diagnostic.js';
import type { Span } from '../../syntax/span.js';
import type { ProofDiagnostic } from '../attempt.js';
import type { Solved } from '../solved.js';

const LONGEST_PATH = 24;

const sameSpan = (a: Span, b: Span): boolean => a.start.line === b.start.line && a.start.column === b.start.column;

/** The goals that can fail, each tried alone so that the choice does not depend on a model. */
async function failingGoals(clause: Clause, interpretation: Interpretation, session: Session): Promise<Goal[]> {
  const goals = clause.head.kind === 'goals' ? clause.head.goals : [];
  if (goals.length < 2) return [...goals];
  for (const { formula } of goals) {
    session.load(clause.body, interpretation);
    session.assert(not(formula));
    session.ask();
  }
  const answers = await session.answers();
  return goals.filter((_, index) => answers[index] !== 'unsat');
}

async function pathTo(clause: Clause, interpretation: Interpretation, session: Session): Promise<Note[]> {
  const waypoints = clause.body.flatMap((segment) => segment.waypoints);
  const conditions = waypoints.map(({ taken }) => taken);
  session.load(clause.body, interpretation);
  session.assert(not(interpretation.conclusion(clause)));
  session.mention(conditions);
  if ((await session.check()) !== 'sat') return [];
  const values = await session.values(conditions);
  const taken = waypoints.filter((_, index) => values[index] === true);
  // The first only says where the path starts.
  const isTelling = ({ span, remark }: Waypoint, index: number): boolean =>
    (index > 0 && remark !== '') || span.start.line !== (taken[index + 1] ?? clause).span.start.line;
  const path = taken.filter(isTelling);
  return (path.length === 1 && path[0] === taken[0] ? [] : path)
    .slice(-LONGEST_PATH)
    .map(({ span, remark }) => ({ span, message: remark }));
}

/** One diagnostic for each of these obligations, but for copies of the same code. `causesOf` adds what inference knows. */
export async function describeObligations(
  { answers, solution }: Solved,
  failed: readonly Clause[],
  pool: SessionPool,
  causesOf: (clause: Clause, session: Session) => Promise<Note[]>,
): Promise<ProofDiagnostic[]> {
  const interpretation = new Interpretation(solution);
  const found = new Map<Clause, { clause: Clause; message: string; notes: Note[]; path: Note[] }>();
  await pool.each(failed, async (clause, session) => {
    const gaveUp = answers.get(clause) !== 'sat';
    const goals = gaveUp ? [] : await failingGoals(clause, interpretation, session);
    // One real race costs the facts that exclude the others, so none of several is singled out.
    const [first, ...more] = clause.kind === 'race' && goals.length > 1 ? [clause, ...goals] : goals;
    const written = goals.filter(({ span }) => !sameSpan(span, clause.span));
    const notes = [
      ...[...new Set(more.map(({ description }) => `nor that ${description}`))].map((message) => ({ message })),
      ...written.map(({ span }) => ({ span, message: 'is written here' })),
      ...(await causesOf(clause, session)),
    ];
    const path = gaveUp ? [] : await pathTo(clause, interpretation, session);
    found.set(clause, { clause, message: `could not prove that ${(first ?? clause).description}`, notes, path });
  });
  const all = failed.map((clause) => found.get(clause)!);
  const distinct = all.filter(
    (a, index) => all.findIndex((b) => a.message === b.message && sameSpan(a.clause.span, b.clause.span)) === index,
  );
  return distinct.map(({ clause, message, notes, path }, index) => {
    const isRepeat = isDeepStrictEqual(path, distinct[index - 1]?.path);
    const way = path.length === 0 ? '' : isRepeat ? ', on the same path' : ', on this path:';
    const condition = {
      message: `this is condition ${clause.id}${answers.get(clause) === 'sat' ? way : ', on which the solver gave up'}`,
    };
    return {
      code: 'unproved',
      severity: 'error',
      message,
      span: clause.span,
      notes: [...notes, condition, ...(isRepeat ? [] : path)],
    };
  });
}
