// Runs the learner on the obligations that a try has left open.
import { Learner } from '../infer/learner/learner.js';
import { Space } from '../infer/learner/space.js';
import type { Try } from '../infer/tries/try.js';
import { Interpretation } from '../logic/query.js';
import type { SessionPool } from '../solver/session-pool.js';
import { Session } from '../solver/session.js';
import { checkFacts, encodeTry, factsOf } from './solution.js';
import { derives, failuresOf, type Solved } from './solved.js';
import type { Stopwatch } from './stopwatch.js';

/** Once a sample has failed there is no proof, and the learner serves only to tell where. */
const DOUBTFUL_SHARE = 0.15;

/** `base` is the try under its candidates alone, if it has any. */
export async function learn(
  proposal: Try,
  base: Solved | undefined,
  pool: SessionPool,
  watch: Stopwatch,
): Promise<Solved> {
  watch.enter('encoding');
  const { system, relations } = base?.encoding ?? encodeTry(proposal);
  const goals = system.clauses.filter((clause) => !derives(clause));
  const open = base ? failuresOf(base).filter((clause) => !derives(clause)) : goals;
  const known = new Interpretation(base?.solution ?? new Map(system.relations.map((relation) => [relation, []])));
  const spaces = new Map(
    [...proposal.examples].map(([schema, examples]) => [
      relations.of(schema),
      new Space(relations.of(schema), examples),
    ]),
  );

  watch.enter('inference');
  const isLate = watch.deadline(proposal.isDoubtful ? Math.min(proposal.share, DOUBTFUL_SHARE) : proposal.share);
  const learned = await pool.alone(async (startSolver) => {
    const session = new Session(startSolver(), pool.traffic, { cores: true });
    return new Learner({ session, known, spaces, isLate, isBrief: proposal.share < 1 }, system.clauses, open)
      .run()
      .finally(() => session.close());
  });

  const facts = new Map(base && factsOf(base));
  for (const { space, formula } of learned.facts)
    facts.set(space.relation.name, [...(facts.get(space.relation.name) ?? []), formula]);
  const solved = await checkFacts(proposal, facts, pool, watch);
  // Narrowing drops only clauses that derive relations, so the goals still correspond.
  const checked = solved.encoding.system.clauses.filter((clause) => !derives(clause));
  const setbacks = new Map(
    [...learned.failures].map(([clause, setback]) => [checked[goals.indexOf(clause)]!, setback]),
  );
  return { ...solved, setbacks, rounds: base?.rounds ?? [], guesses: undefined, base };
}
