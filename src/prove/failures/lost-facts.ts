// A fact that held in every sample run and would have proved an obligation, with the step that did not keep it.
import { assumedRelations, type Clause, type Relation } from '../../logic/horn.js';
import { Interpretation } from '../../logic/query.js';
import { constant, implies, not, substitution, type Term } from '../../logic/term.js';
import { literal, same, use, when } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import type { Session } from '../../solver/session.js';
import type { Finding } from '../attempt.js';
import { findingsOf, meaningOf } from '../findings.js';
import type { Solved } from '../solved.js';

const MOST_QUERIES = 120;

export interface LostFact {
  /** It has the one fact. */
  readonly finding: Omit<Finding, 'relation'>;
  readonly breaker?: Clause;
}

/** What the learner tried first, which is the simplest. It is stated for the point from which the obligation starts. */
export function lostByLearner({ setbacks, proposal }: Solved, obligation: Clause): LostFact[] {
  const [loss] = setbacks?.get(obligation)?.losses ?? [];
  if (!loss) return [];
  const { fact, clause: breaker } = loss;
  const [schema] = [...proposal.examples].find(([, examples]) => examples === fact.space.examples)!;
  const meaning = meaningOf(proposal, schema);
  const { role } = meaning;
  const start = obligation.body.flatMap(({ waypoints }) => waypoints)[0]?.span;
  const isStart = (at: number): boolean =>
    role.kind === 'calls' &&
    role.rests[at]!.point.span === start &&
    obligation.id.startsWith(`${proposal.calls!.prefix}${role.rests[at]!.procedure.name}.`);
  const at = role.kind === 'calls' ? [...role.rests.keys()].find(isStart) : undefined;
  const stated =
    role.kind === 'calls' && at !== undefined
      ? when(same(use(role.calls[0]!.at), literal(BigInt(at))), fact.body)
      : fact.body;
  return [{ finding: { ...meaning, facts: [stated] }, breaker }];
}

interface Dropped {
  readonly relation: Relation;
  readonly conjunct: Term;
  readonly fact: Expression;
  readonly toggle: Term;
}

/**
 * Works back from an obligation through the candidates that the fixpoint dropped, to one that some clause breaks even
 * if all of them hold before it. The result is the candidate that the obligation needs, then that one if it is another.
 */
export async function lostCandidates(
  solved: Solved,
  obligation: Clause,
  session: Session,
  isLate: () => boolean,
): Promise<LostFact[]> {
  const { guesses = new Map<Relation, never>(), solution, encoding } = solved;
  const dropped = [...guesses].flatMap(([relation, { sampled }]) =>
    [...sampled]
      .filter(([conjunct]) => !solution.get(relation)!.includes(conjunct))
      .map(([conjunct, fact], index): Dropped => {
        return { relation, conjunct, fact, toggle: constant(`use.${relation.name}.${index}`, 'Bool') };
      }),
  );
  const offered = (relation: Relation): Term[] =>
    dropped.filter((one) => one.relation === relation).map(({ toggle, conjunct }) => implies(toggle, conjunct));
  const switchable = new Interpretation(
    new Map([...solution].map(([relation, kept]) => [relation, [...kept, ...offered(relation)]])),
  );
  let queries = 0;
  const isSpent = (): boolean => queries >= MOST_QUERIES || isLate();

  async function support(clause: Clause, goal: Term): Promise<Dropped[] | undefined> {
    const assumed = assumedRelations(clause);
    const available = dropped.filter(({ relation }) => assumed.has(relation));
    const toggles = (some: readonly Dropped[]): Term[] => some.map(({ toggle }) => toggle);
    const suffice = async (some: readonly Dropped[]): Promise<boolean> =>
      ++queries > 0 && (await session.check(toggles(some))) === 'unsat';
    session.load(clause.body, switchable);
    session.assert(not(goal));
    session.mention(toggles(available));
    if (await suffice([])) return [];
    if (!(await suffice(available))) return undefined;
    const core = await session.core(toggles(available));
    let chosen = available.filter(({ toggle }) => core.includes(toggle));
    for (const one of chosen.toReversed()) {
      const others = chosen.filter((other) => other !== one);
      if (others.length > 0 && !isSpent() && (await suffice(others))) chosen = others;
    }
    return chosen;
  }

  const findings = findingsOf(solved);
  const lost = ({ relation, fact }: Dropped, breaker?: Clause): LostFact => ({
    finding: { ...findings.find((finding) => finding.relation === relation)!, facts: [fact] },
    breaker,
  });
  /** Each needed candidate, with the one of the obligation's own that it serves. */
  const served = new Map((await support(obligation, switchable.conclusion(obligation)))?.map((one) => [one, one]));
  let nearest = [...served.keys()].slice(0, 1).map((one) => lost(one));
  for (const [needed, root] of served)
    for (const clause of encoding.system.clauses) {
      if (clause.head.kind !== 'relation' || clause.head.application.relation !== needed.relation) continue;
      if (isSpent()) return nearest;
      const { guard, args } = clause.head.application;
      const more = await support(
        clause,
        implies(guard, substitution(needed.relation.parameters, args)(needed.conjunct)),
      );
      if (!more) return needed === root ? [lost(needed, clause)] : [lost(root), lost(needed, clause)];
      if (!nearest[0]!.breaker && more.some((one) => one !== needed)) nearest = [lost(needed, clause)];
      for (const one of more) if (!served.has(one)) served.set(one, root);
    }
  return nearest;
}
