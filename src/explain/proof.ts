import { analyse } from '../encode/analysis.js';
import type { Program } from '../program/program.js';
import type { Attempt, RelationRole, Round } from '../prove/attempt.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Explanation, FactGroup } from './explanation.js';
import { abstractionOf, chainGroups, groupOf, writtenGroup } from './groups.js';
import { hypothesesOf } from './hypotheses.js';
import { interferencesOf } from './interferences.js';
import { outlineOf } from './outline.js';
import { withoutRedundancy } from './redundancy.js';

function countFacts({ findings }: Attempt): Round {
  const counts = { invariant: 0, rely: 0, hypothesis: 0, lemma: 0, outline: 0, calls: 0 };
  for (const { role, facts } of findings) counts[role.kind] += facts.length;
  return counts;
}

/** The whole of an attempt that has clauses, whether or not it succeeded. */
export async function explainProof(program: Program, raw: Attempt, pool: SessionPool): Promise<Explanation> {
  const attempt = await withoutRedundancy(raw, pool);
  const analysis = analyse(program);
  const inferred = (kind: RelationRole['kind']): FactGroup[] =>
    attempt.findings
      .filter(({ role, facts }) => role.kind === kind && facts.length > 0)
      .map((finding) => groupOf(program, finding));
  return {
    outline: outlineOf(analysis, attempt),
    abstraction: abstractionOf(program, attempt.flowModel),
    invariants: [...program.invariants.map((invariant) => writtenGroup(program, invariant)), ...inferred('invariant')],
    rely: inferred('rely'),
    lemmas: [...chainGroups(program, attempt.findings), ...inferred('lemma')],
    hypotheses: await hypothesesOf(program, attempt, pool),
    interferences: interferencesOf(analysis, raw),
    fixpoint: { rounds: attempt.rounds, kept: attempt.proved ? countFacts(attempt) : undefined },
  };
}
