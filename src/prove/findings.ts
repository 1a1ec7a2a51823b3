import type { UniversalSchema } from '../encode/calls/plan.js';
import type { Plan, Schema } from '../encode/plan.js';
import type { Relations } from '../encode/horn/relations.js';
import type { Try } from '../infer/tries/try.js';
import type { Solution } from '../logic/horn.js';
import type { Finding, RelationRole, Rest, Round } from './attempt.js';
import type { Solved } from './solved.js';

function rolesOf(plan: Plan): [Schema, RelationRole][] {
  const withRole = <S extends Schema>(
    schemas: readonly S[],
    role: (schema: S) => RelationRole,
  ): [Schema, RelationRole][] => schemas.map((schema) => [schema, role(schema)]);
  return [
    ...withRole(plan.invariants, () => ({ kind: 'invariant' })),
    ...withRole(plan.relies, () => ({ kind: 'rely' })),
    ...withRole(plan.nodeHypotheses, () => ({ kind: 'hypothesis' })),
    ...withRole(plan.hypotheses, ({ written, hypothesis }) => ({
      kind: 'hypothesis',
      name: written ? hypothesis.name : undefined,
    })),
    ...withRole(plan.chain ? [plan.chain] : [], () => ({ kind: 'lemma' })),
    ...withRole(plan.outlines, ({ procedure, point }) => ({ kind: 'outline', procedure, point })),
  ];
}

export function roundOf(plan: Plan, relations: Relations, solution: Solution): Round {
  const counts = { invariant: 0, rely: 0, hypothesis: 0, lemma: 0, outline: 0, calls: 0 };
  for (const [schema, { kind }] of rolesOf(plan)) counts[kind] += solution.get(relations.of(schema))!.length;
  return counts;
}

export function restsOf({ calls, ghosted: { program } }: Try): Rest[] | undefined {
  return calls?.rests.map((point) => ({
    procedure: program.operations.find(({ points }) => points[point.id] === point)!,
    point,
    record: calls.records.get(point)!,
  }));
}

/** What one of a try's relations is about. */
export function meaningOf(proposal: Try, schema: Schema | UniversalSchema): Omit<Finding, 'relation' | 'facts'> {
  if (!('others' in schema))
    return { role: rolesOf(proposal.plan).find(([other]) => other === schema)![1], subjects: schema.subjects };
  const { calls, others, subjects } = schema;
  const isOfRaces = proposal.calls!.prefix !== '';
  return calls.length === 0
    ? { role: { kind: 'invariant' }, subjects: others, isOfRaces }
    : { role: { kind: 'calls', calls, others, rests: restsOf(proposal)! }, subjects, isOfRaces };
}

export function findingsOf({ proposal, encoding, facts, solution }: Solved): Finding[] {
  return [...rolesOf(proposal.plan).map(([schema]) => schema), ...(proposal.calls?.schemas ?? [])].map((schema) => {
    const relation = encoding.relations.of(schema);
    const kept = solution.get(relation)!.map((conjunct) => facts.get(relation)!.get(conjunct)!);
    return { relation, ...meaningOf(proposal, schema), facts: kept };
  });
}
