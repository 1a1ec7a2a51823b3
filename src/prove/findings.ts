import type { UniversalSchema } from '../encode/calls/plan.js';
import type { Plan, Schema } from '../encode/plan.js';
import type { Relations } from '../encode/horn/relations.js';
import type { Solution } from '../logic/horn.js';
import type { Finding, RelationRole, Round } from './attempt.js';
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

export function findingsOf({ proposal, encoding, facts, solution }: Solved): Finding[] {
  const universals = (proposal.calls?.schemas ?? []).map((schema): [Schema, RelationRole] =>
    schema.calls.length > 0 ? [schema, { kind: 'calls' }] : [schema, { kind: 'invariant' }],
  );
  return [...rolesOf(proposal.plan), ...universals].map(([schema, role]) => {
    const relation = encoding.relations.of(schema);
    const kept = solution.get(relation)!.map((conjunct) => facts.get(relation)!.get(conjunct)!);
    const subjects =
      'others' in schema && role.kind === 'invariant' ? (schema as UniversalSchema).others : schema.subjects;
    return { relation, role, subjects, facts: kept };
  });
}
