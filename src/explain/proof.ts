import type { Program } from '../program/program.js';
import type { Attempt, Finding, RelationRole, Round } from '../prove/attempt.js';
import { statementsOf } from '../prove/wording/statements.js';
import type { SessionPool } from '../solver/session-pool.js';
import { effectsOf, isOutline, lockOrderOf, restingOutline } from './calls.js';
import type { Explanation, FactGroup } from './explanation.js';
import { abstractionOf, chainGroups, writtenGroup } from './groups.js';
import { hypothesesOf } from './hypotheses.js';
import { inferredGhosts } from './inferred/ghost-code.js';
import { interferencesOf } from './interferences.js';
import { outlineOf } from './outline.js';
import { reductionOf } from './reduction.js';
import { withoutRedundancy } from './redundancy.js';

function countFacts({ findings }: Attempt): Round {
  const counts = { invariant: 0, rely: 0, hypothesis: 0, lemma: 0, outline: 0, calls: 0 };
  for (const { role, facts } of findings) counts[role.kind] += facts.length;
  return counts;
}

const groupsOf = (program: Program, findings: readonly Finding[], kind: RelationRole['kind']): FactGroup[] =>
  findings
    .filter(({ role, facts }) => role.kind === kind && facts.length > 0 && !isOutline(role))
    .flatMap((finding) => statementsOf(program, finding));

/** The whole of an attempt that has clauses, whether or not it succeeded. */
export async function explainProof(original: Program, raw: Attempt, pool: SessionPool): Promise<Explanation> {
  const attempt = await withoutRedundancy(raw, pool);
  const { program, ghosts, rests } = attempt;
  const { analysis, written } = ghosts!;
  const main = attempt.findings.filter(({ isOfRaces }) => !isOfRaces);
  const ofRaces = attempt.findings.filter(({ isOfRaces }) => isOfRaces);
  const inferred = (kind: RelationRole['kind']): FactGroup[] => groupsOf(program, main, kind);
  const aboutRaces = (finding: Finding): FactGroup[] =>
    finding.facts.length > 0 ? statementsOf(program, finding) : [];
  return {
    rule: rests ? 'running-calls' : 'rely-guarantee',
    reduction: reductionOf(original, written),
    outline: [...restingOutline(program, main), ...outlineOf(analysis, attempt)].sort((a, b) => a.line - b.line),
    abstraction: abstractionOf(written, attempt.flowModel),
    effects: effectsOf(ghosts!),
    ghosts: inferredGhosts(ghosts!).blocks,
    invariants: [...written.invariants.map((invariant) => writtenGroup(program, invariant)), ...inferred('invariant')],
    calls: inferred('calls'),
    rely: inferred('rely'),
    lemmas: [...chainGroups(program, main), ...inferred('lemma')],
    hypotheses: await hypothesesOf(program, attempt, pool),
    interferences: rests ? [] : interferencesOf(analysis, raw),
    lockOrder: lockOrderOf(ghosts!),
    races: ofRaces.flatMap(aboutRaces),
    fixpoint: { rounds: attempt.rounds, kept: attempt.proved ? countFacts(attempt) : undefined },
  };
}
