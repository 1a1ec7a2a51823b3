import { all, when } from '../program/builders.js';
import type { HypothesisSchema } from '../encode/plan.js';
import { expressionOf } from '../infer/fixpoint/expression-of.js';
import { assumedRelations, type Clause, type HornSystem, type Relation } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import { not } from '../logic/term.js';
import type { Expression } from '../program/expression.js';
import type { Hypothesis } from '../program/program.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Session } from '../solver/session.js';
import { solveWithSpacer } from '../solver/spacer.js';
import type { Note } from '../syntax/diagnostic.js';
import type { Solved } from './solved.js';

// What to do about a written hypothesis that the candidates did not prove.

const SPACER_SECONDS = 5;

/** The written hypothesis that a clause demands, if it is such a clause. */
function demandedBy({ proposal, encoding }: Solved, clause: Clause): HypothesisSchema | undefined {
  if (clause.kind !== 'hypothesis') return undefined;
  return proposal.plan.hypotheses.find((schema) => assumedRelations(clause).has(encoding.relations.of(schema)));
}

const derivations = ({ encoding }: Solved, relation: Relation): Clause[] =>
  encoding.system.clauses.filter(({ head }) => head.kind === 'relation' && head.application.relation === relation);

/** The Horn system of one relation, with every other read as its solution. */
function systemOf(solved: Solved, relation: Relation, demand: Clause): HornSystem {
  const interpretation = new Interpretation(solved.solution);
  const clauses = [...derivations(solved, relation), demand].map((clause) => ({
    ...clause,
    body: clause.body.map(({ facts, applications, waypoints }) => ({
      facts: [
        ...facts,
        ...applications
          .filter((other) => other.relation !== relation)
          .map((other) => interpretation.application(other)),
      ],
      applications: applications.filter((other) => other.relation === relation),
      waypoints,
    })),
  }));
  return { relations: [relation], clauses };
}

/** Asks Spacer for the invariants. Its answers are only candidates for the next try. */
export async function suggestInvariants(
  solved: Solved,
  pool: SessionPool,
  suggestions: Map<Hypothesis, readonly Expression[]>,
): Promise<void> {
  for (const [clause, answer] of solved.answers) {
    const schema = answer === 'unsat' ? undefined : demandedBy(solved, clause);
    if (!schema || suggestions.has(schema.hypothesis)) continue;
    const relation = solved.encoding.relations.of(schema);
    const found = await pool.alone((start) =>
      solveWithSpacer(systemOf(solved, relation, clause), start, SPACER_SECONDS),
    );
    const meanings = new Map(relation.parameters.map((parameter, index) => [parameter, schema.observations[index]!]));
    const facts = found?.get(relation)?.map((conjunct) => expressionOf(conjunct, meanings));
    if (facts) suggestions.set(schema.hypothesis, facts);
  }
}

/** The writes that do not keep the hypothesis, even given its written invariant and all that was proved. */
export async function breakingWrites(solved: Solved, demand: Clause, session: Session): Promise<Note[]> {
  const schema = demandedBy(solved, demand);
  if (!schema || !solved.guesses) return [];
  const { name, premises, conclusion, by } = schema.hypothesis;
  const relation = solved.encoding.relations.of(schema);
  const { vocabulary } = solved.guesses.get(relation)!.candidates;
  const wanted = [when(all(premises), conclusion), ...by.map(({ formula }) => formula)].map((formula) =>
    vocabulary.term(formula, relation.parameters),
  );
  const interpretation = new Interpretation(
    new Map(solved.solution).set(relation, [...solved.solution.get(relation)!, ...wanted]),
  );
  const clauses = derivations(solved, relation);
  for (const clause of clauses) {
    session.load(clause.body, interpretation);
    session.assert(not(interpretation.conclusion(clause)));
    session.ask();
  }
  const answers = await session.answers();
  const notes = clauses
    .filter((_, index) => answers[index] !== 'unsat')
    .map(({ kind, span }) =>
      kind === 'hypothesis-initiation'
        ? { message: `${name} can fail when an operation begins` }
        : { span, message: `can break ${name}` },
    );
  return [...new Map(notes.map((note) => [JSON.stringify(note), note])).values()];
}
