// Runs the learner on a try, and cuts the try down to what the learned facts use.
import type { Encoding } from '../encode/encode.js';
import type { Schema } from '../encode/plan.js';
import { leavesOf, Vocabulary } from '../infer/candidates/vocabulary.js';
import { Learner, type Learned } from '../infer/learner/learner.js';
import { Space } from '../infer/learner/space.js';
import type { Try } from '../infer/strategy.js';
import type { Clause, Solution } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import type { Expression } from '../program/expression.js';
import type { SessionPool } from '../solver/session-pool.js';
import { Session } from '../solver/session.js';

const WIDEST = +(process.env.W ?? 3);

export async function learn(
  { examples }: Try,
  { system, relations }: Encoding,
  known: Solution,
  obligations: readonly Clause[],
  pool: SessionPool,
  isLate: () => boolean,
): Promise<Learned> {
  const spaces = new Map([...examples].map(([schema, found]) => [relations.of(schema), new Space(relations.of(schema), found)]));
  if (process.env.V) process.stderr.write(`${performance.now().toFixed(0)} clauses ${system.clauses.length} goals ${obligations.length} ` + [...spaces.values()].map((s) => `${s.relation.name}:${s.examples.vocabulary.atoms.length}a/${s.relation.parameters.length}o/${s.examples.pointCount}p`).join(' ') + '\n');
  return pool.alone(async (startSolver) => {
    const session = new Session(startSolver(), pool.traffic, { cores: true });
    const setting = { session, known: new Interpretation(known), spaces, width: WIDEST, isLate };
    return new Learner(setting, system.clauses, obligations).run().finally(() => session.close());
  });
}

/** A schema that observes only what these facts mention. */
export function narrowed<S extends Schema>(schema: S, facts: readonly Expression[]): { schema: S; vocabulary: Vocabulary } {
  const vocabulary = new Vocabulary(schema.subjects);
  for (const leaf of facts.flatMap(leavesOf)) vocabulary.observe(leaf);
  return { schema: { ...schema, observations: vocabulary.observations }, vocabulary };
}
