import type { Clause, Goal, Solution } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import { not } from '../logic/term.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Session } from '../solver/session.js';
import type { Diagnostic, Note } from '../syntax/diagnostic.js';
import type { Span } from '../syntax/span.js';
import type { Answer, ProofCode } from './attempt.js';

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
  return taken
    .filter(({ span, remark }, index) => remark || span.start.line !== (taken[index + 1] ?? clause).span.start.line)
    .slice(-LONGEST_PATH)
    .map(({ span, remark }) => ({ span, message: remark }));
}

/** One diagnostic for each obligation that did not hold, likely causes first. `causesOf` adds what inference knows. */
export async function describeFailures(
  answers: ReadonlyMap<Clause, Answer>,
  clauses: readonly Clause[],
  solution: Solution,
  pool: SessionPool,
  causesOf: (clause: Clause, session: Session) => Promise<Note[]> | Note[],
  ofWrites: ReadonlySet<Clause> = new Set(),
): Promise<Diagnostic<ProofCode>[]> {
  const interpretation = new Interpretation(solution);
  const failed = clauses.filter((clause) => answers.get(clause) !== 'unsat');
  // A bad start or a bad write spoils the facts on which everything else rests.
  const rankOf = (clause: Clause): number => (clause.kind === 'initialisation' ? 0 : ofWrites.has(clause) ? 1 : 2);
  const found = new Map<Clause, Diagnostic<ProofCode>>();
  await pool.each(failed, async (clause, session) => {
    const gaveUp = answers.get(clause) !== 'sat';
    const goals = gaveUp ? [] : await failingGoals(clause, interpretation, session);
    const [first, ...more] = goals;
    const written = goals.filter(({ span }) => !sameSpan(span, clause.span));
    const notes = [
      ...more.map(({ description }) => ({ message: `nor that ${description}` })),
      ...(gaveUp
        ? [{ message: 'the solver gave up on this condition' }]
        : await pathTo(clause, interpretation, session)),
      ...written.map(({ span }) => ({ span, message: 'is written here' })),
      ...(await causesOf(clause, session)),
      { message: `this is condition ${clause.id}` },
    ];
    found.set(clause, {
      code: 'unproved',
      severity: 'error',
      message: `could not prove that ${(first ?? clause).description}`,
      span: clause.span,
      notes,
    });
  });
  const diagnostics = failed
    .toSorted((a, b) => rankOf(a) - rankOf(b) || a.span.start.line - b.span.start.line)
    .map((clause) => found.get(clause)!);
  return diagnostics.filter(
    (a, index) => diagnostics.findIndex((b) => a.message === b.message && sameSpan(a.span, b.span)) === index,
  );
}
