import { assumedRelations, type Clause, type Relation, type Solution } from '../../logic/horn.js';
import { Interpretation } from '../../logic/query.js';
import { and, implies, not, substitution, type Term } from '../../logic/term.js';
import { valueOf } from '../../logic/value.js';
import type { Expression } from '../../program/expression.js';
import { byPrefix, type SessionPool } from '../../solver/session-pool.js';
import type { Session } from '../../solver/session.js';
import type { Candidates } from '../candidates/candidates.js';

/** The current guess for one relation: the strongest candidates that nothing has refuted. */
export class Guess {
  facts: readonly Expression[] = [];
  conjuncts: readonly Term[] = [];
  /** What the samples alone left. */
  readonly sampled: ReadonlyMap<Term, Expression>;

  private readonly atoms: readonly Term[];

  constructor(
    readonly relation: Relation,
    readonly candidates: Candidates,
  ) {
    const { vocabulary } = candidates;
    this.atoms = vocabulary.atoms.map((atom) => vocabulary.term(atom, relation.parameters));
    this.refresh();
    this.sampled = new Map(this.conjuncts.map((conjunct, index) => [conjunct, this.facts[index]!]));
  }

  /** Drops every candidate that fails where the parameters have these values. */
  weaken(parameters: Parameters<typeof valueOf>[1]): void {
    const values = Uint8Array.from(this.atoms, (atom) => Number(valueOf(atom, parameters)));

    this.candidates.observe(values);
    this.refresh();
  }

  private refresh(): void {
    const { vocabulary } = this.candidates;
    this.facts = this.candidates.strongest().map((clause) => vocabulary.formula(clause));
    const conjuncts = this.facts.map((fact) => vocabulary.term(fact, this.relation.parameters));
    const isSame =
      conjuncts.length === this.conjuncts.length && conjuncts.every((term, index) => term === this.conjuncts[index]);
    if (!isSame) this.conjuncts = conjuncts;
  }
}

/**
 * Weakens the guesses until the clauses that derive them hold. The result is the greatest fixpoint among the candidates,
 * so the order of the queries does not matter to it.
 */
export class Houdini {
  private interpretation: Interpretation;
  private readonly clauses: readonly Clause[];
  /** For each clause that was found to hold, the solutions that it then assumed. */
  private readonly settled = new Map<Clause, readonly (readonly Term[])[]>();
  private readonly assumed: ReadonlyMap<Clause, readonly Relation[]>;

  constructor(
    clauses: readonly Clause[],
    private readonly guesses: ReadonlyMap<Relation, Guess>,
    private readonly pool: SessionPool,
  ) {
    this.clauses = clauses.filter(({ head }) => head.kind === 'relation');
    this.assumed = new Map(this.clauses.map((clause) => [clause, [...assumedRelations(clause)]]));
    this.interpretation = this.interpret();
  }

  get solution(): Solution {
    return this.interpretation.solution;
  }

  /** The clauses that may not hold of the current guesses. */
  unsettled(): Clause[] {
    return this.clauses.filter((clause) => !this.isSettled(clause));
  }

  /** Makes each of these clauses hold, though a later one may unsettle an earlier. */
  async pass(clauses: readonly Clause[], onClause: () => void): Promise<void> {
    await this.pool.each(byPrefix(clauses), async (group, session) => {
      for (const clause of group) {
        await this.settle(clause, session);
        onClause();
      }
    });
  }

  /** Takes another's word on whether a clause holds of the current guesses. */
  record(clause: Clause, holds: boolean): void {
    if (holds) this.confirm(clause, this.solution);
    else this.settled.delete(clause);
  }

  private confirm(clause: Clause, solution: Solution): void {
    const relations = this.assumed.get(clause);
    if (relations)
      this.settled.set(
        clause,
        relations.map((relation) => solution.get(relation)!),
      );
  }

  private isSettled(clause: Clause): boolean {
    const then = this.settled.get(clause);
    return !!then && this.assumed.get(clause)!.every((relation, index) => this.solution.get(relation) === then[index]);
  }

  private interpret(): Interpretation {
    return new Interpretation(new Map([...this.guesses].map(([relation, { conjuncts }]) => [relation, conjuncts])));
  }

  private async settle(clause: Clause, session: Session): Promise<void> {
    if (clause.head.kind !== 'relation') return;
    const { relation, args, guard } = clause.head.application;
    const guess = this.guesses.get(relation)!;
    const { interpretation } = this;
    const instantiate = substitution(relation.parameters, args);
    session.load(clause.body, interpretation);
    session.mention(args);
    // Each guess is weaker than the last, so the negations can pile up.
    for (let asked = guess.conjuncts; asked.length > 0; asked = guess.conjuncts) {
      session.assert(not(implies(guard, and(...asked.map(instantiate)))));
      // If the solver gives up, the final check will say so.
      if ((await session.check()) !== 'sat') break;
      const values = await session.values(args);
      guess.weaken(new Map(relation.parameters.map((parameter, index) => [parameter, values[index]!])));
      if (guess.conjuncts === asked) break;
      this.interpretation = this.interpret();
    }
    this.confirm(clause, interpretation.solution);
  }
}
