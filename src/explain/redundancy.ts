import { Interpretation } from '../logic/query.js';
import { constant, implies, not } from '../logic/term.js';
import type { Attempt, Finding } from '../prove/attempt.js';
import type { SessionPool } from '../solver/session-pool.js';

/**
 * The same attempt, without the facts that follow from the other facts of their relation. Each relation means what it
 * did, so that every answer stands.
 */
export async function withoutRedundancy(attempt: Attempt, pool: SessionPool): Promise<Attempt> {
  const solution = new Map(attempt.solution);
  const pruned = new Map<Finding, Finding>();
  const interpretation = new Interpretation(solution);
  await pool.each(attempt.findings, async (finding, session) => {
    const conjuncts = solution.get(finding.relation)!;
    const holds = conjuncts.map((_, index) => constant(`holds.${index}`, 'Bool'));
    const fails = conjuncts.map((_, index) => constant(`fails.${index}`, 'Bool'));
    session.load([], interpretation);
    conjuncts.forEach((conjunct, index) => {
      session.assert(implies(holds[index]!, conjunct));
      session.assert(implies(fails[index]!, not(conjunct)));
    });
    session.mention([...holds, ...fails]);
    let kept = [...conjuncts.keys()];
    // Inference lists the shortest facts first.
    for (const index of kept.toReversed()) {
      const others = kept.filter((other) => other !== index);
      if ((await session.check([fails[index]!, ...others.map((other) => holds[other]!)])) === 'unsat') kept = others;
    }
    const pick = <Item>(items: readonly Item[]): Item[] => kept.map((index) => items[index]!);
    solution.set(finding.relation, pick(conjuncts));
    pruned.set(finding, { ...finding, facts: pick(finding.facts) });
  });
  return { ...attempt, solution, findings: attempt.findings.map((finding) => pruned.get(finding)!) };
}
