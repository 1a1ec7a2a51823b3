import { assumedRelations, type Clause, type HornSystem, type Relation, type Solution } from '../../logic/horn.js';
import { Interpretation } from '../../logic/query.js';
import { and, constant, implies, not, substitution, type Term } from '../../logic/term.js';
import type { Session } from '../../solver/session.js';

/** A conjunct of a solution, with the constant that switches it on. */
interface Fact {
  readonly relation: Relation;
  readonly conjunct: Term;
  readonly toggle: Term;
}

/**
 * The part of a solution that its obligations use. It works back from them: each query first tries the facts already
 * needed, and otherwise adds a minimal set of others.
 */
export async function minimise(
  { relations, clauses }: HornSystem,
  solution: Solution,
  session: Session,
): Promise<Solution> {
  const facts: Fact[] = relations.flatMap((relation) =>
    solution
      .get(relation)!
      .map((conjunct, index) => ({ relation, conjunct, toggle: constant(`use.${relation.name}.${index}`, 'Bool') })),
  );
  const solutionOf = (conjunctsOf: (fact: Fact) => Term[]): Solution =>
    new Map(
      relations.map((relation) => [relation, facts.filter((fact) => fact.relation === relation).flatMap(conjunctsOf)]),
    );
  const switchable = new Interpretation(solutionOf(({ toggle, conjunct }) => [implies(toggle, conjunct)]));
  const needed = new Set<Fact>();
  const derived = new Map<Clause, number>();

  async function support(clause: Clause, goal: Term): Promise<void> {
    const assumed = assumedRelations(clause);
    const available = facts.filter(({ relation }) => assumed.has(relation));
    const toggles = (some: readonly Fact[]): Term[] => some.map(({ toggle }) => toggle);
    session.load(clause.body, switchable);
    session.assert(not(goal));
    for (const fact of available) if (needed.has(fact)) session.assert(fact.toggle);
    const suffices = async (some: readonly Fact[]): Promise<boolean> =>
      (await session.check(toggles(some))) === 'unsat';
    if (await suffices([])) return;
    let chosen = available.filter((fact) => !needed.has(fact));
    if (await suffices(chosen)) {
      const core = await session.core(toggles(chosen));
      chosen = chosen.filter(({ toggle }) => core.includes(toggle));
      for (const fact of chosen.toReversed()) {
        const others = chosen.filter((other) => other !== fact);
        if (others.length > 0 && (await suffices(others))) chosen = others;
      }
    }
    for (const fact of chosen) needed.add(fact);
  }

  for (const clause of clauses) if (clause.head.kind === 'goals') await support(clause, switchable.conclusion(clause));
  for (let size = 0; size < needed.size;) {
    size = needed.size;
    for (const clause of clauses) {
      if (clause.head.kind !== 'relation') continue;
      const { relation, args, guard } = clause.head.application;
      const wanted = [...needed].filter((fact) => fact.relation === relation);
      const fresh = wanted.slice(derived.get(clause) ?? 0).map(({ conjunct }) => conjunct);
      derived.set(clause, wanted.length);
      if (fresh.length > 0)
        await support(clause, implies(guard, substitution(relation.parameters, args)(and(...fresh))));
    }
  }
  return solutionOf((fact) => (needed.has(fact) ? [fact.conjunct] : []));
}
