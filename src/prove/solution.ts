// From facts in the program's terms to a checked solution, whether the learner has just found them or a cache kept them.
import { encodeCalls } from '../encode/calls/encode.js';
import { encode, type Encoding } from '../encode/encode.js';
import type { Probe } from '../encode/horn/clauses.js';
import { schemasOf } from '../encode/horn/relations.js';
import type { Schema } from '../encode/plan.js';
import { leavesOf, Vocabulary } from '../infer/candidates/vocabulary.js';
import type { Try } from '../infer/tries/try.js';
import { TRUE } from '../logic/term.js';
import type { Expression } from '../program/expression.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Answer } from './attempt.js';
import { finalCheck } from './final-check.js';
import type { Solved } from './solved.js';
import type { Stopwatch } from './stopwatch.js';
import { likelyProbes } from './vacuity.js';

/** By the name of their relation. */
export type Facts = ReadonlyMap<string, readonly Expression[]>;

export const schemasIn = ({ plan, calls }: Try): Schema[] => [...schemasOf(plan), ...(calls?.schemas ?? [])];

export function encodeTry({ ghosted: { analysis }, plan, calls }: Try): Encoding {
  const encoding = calls ? encodeCalls(analysis, plan, calls) : encode(analysis, plan);
  if (encoding.system.clauses.length > 0) return encoding;
  // No clauses at all is what a failure looks like, so a system whose goals are all `true` as written keeps one.
  const { span } = analysis.program.initializer;
  const description = 'the operations do nothing that could go against their specification';
  const head = { kind: 'goals', goals: [{ formula: TRUE, description, span }] } as const;
  const clause = {
    id: `${calls?.prefix ?? ''}init.linearization.1`,
    kind: 'linearization',
    span,
    description,
    body: [],
    head,
    shown: [],
  } as const;
  return { ...encoding, system: { ...encoding.system, clauses: [clause] } };
}

function observing({ subjects }: Schema, observations: readonly Expression[]): Vocabulary {
  const vocabulary = new Vocabulary(subjects);
  for (const observation of observations) vocabulary.observe(observation);
  return vocabulary;
}

/** A universal relation offers the learner far more than a proof uses, so it is cut down to what the facts mention. */
function narrowed(proposal: Try, facts: Facts): Try {
  if (!proposal.calls) return proposal;
  const schemas = proposal.calls.schemas
    .filter(({ name }) => facts.get(name)?.length)
    .map((schema) => ({
      ...schema,
      observations: observing(schema, facts.get(schema.name)!.flatMap(leavesOf)).observations,
    }));
  return { ...proposal, calls: { ...proposal.calls, schemas } };
}

export async function checkFacts(wide: Try, known: Facts, pool: SessionPool, watch: Stopwatch): Promise<Solved> {
  watch.enter('encoding');
  const proposal = narrowed(wide, known);
  const encoding = encodeTry(proposal);
  const facts = new Map(
    schemasIn(proposal).map((schema) => {
      const [relation, vocabulary] = [encoding.relations.of(schema), observing(schema, schema.observations)];
      return [
        relation,
        new Map(known.get(schema.name)?.map((fact) => [vocabulary.term(fact, relation.parameters), fact])),
      ];
    }),
  );
  const solution = new Map([...facts].map(([relation, conjuncts]) => [relation, [...conjuncts.keys()]]));
  const riders = { probes: likelyProbes(encoding.probes), answers: new Map<Probe, Answer>() };
  const onProgress = (done: number): void => watch.enter('final-check', done, encoding.system.clauses.length);
  onProgress(0);
  const answers = await finalCheck(encoding.system, solution, pool, { riders, onProgress });
  return { proposal, encoding, facts, solution, answers, probed: riders.answers, rounds: [] };
}

export const factsOf = ({ facts, solution }: Solved): Facts =>
  new Map(
    [...solution].map(([relation, terms]) => [relation.name, terms.map((term) => facts.get(relation)!.get(term)!)]),
  );
