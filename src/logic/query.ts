import { type Application, type Clause, goalOf, type Relation, type Segment, type Solution } from './horn.js';
import { Script } from './script.js';
import { LOGIC } from './smtlib.js';
import { and, apply, bound, defineSymbol, implies, not, substitution, type Term, TRUE } from './term.js';

/** The leaves of some formulas over a relation's parameters. */
export function parametersIn(formulas: readonly Term[]): Set<Term> {
  const leaves = new Set<Term>();
  const visit = (term: Term): void => {
    if (term.kind === 'apply') leaves.add(term);
    else term.args.forEach(visit);
  };
  formulas.forEach(visit);
  return leaves;
}

type Definition = (args: readonly Term[]) => Term;

// Parameters that the solution ignores are left out, and with them most of a query's text.
function define(relation: Relation, conjuncts: readonly Term[]): Definition {
  const body = and(...conjuncts);
  if (body.kind === 'literal') return () => body;
  const leaves = parametersIn(conjuncts);
  const positions = relation.parameters.flatMap((parameter, index) => (leaves.has(parameter) ? [index] : []));
  if (positions.length !== leaves.size) throw new Error(`the solution of ${relation.name} is not closed`);
  const constants = positions.map((index) => relation.parameters[index]!);
  const variables = constants.map((term) => bound(term.kind === 'apply' ? term.symbol.name : '', term.sort));
  const symbol = defineSymbol(relation.name, variables, substitution(constants, variables)(body));
  return (args) =>
    apply(
      symbol,
      positions.map((index) => args[index]!),
    );
}

/** Turns the parts of a clause into plain formulas, reading each relation as its solution. */
export class Interpretation {
  private readonly definitions = new Map<Relation, Definition>();

  constructor(readonly solution: Solution) {}

  application({ relation, args, guard }: Application): Term {
    let definition = this.definitions.get(relation);
    if (!definition) {
      const conjuncts = this.solution.get(relation);
      if (!conjuncts) throw new Error(`${relation.name} has no solution`);
      this.definitions.set(relation, (definition = define(relation, conjuncts)));
    }
    return implies(guard, definition(args));
  }

  assumptions(segment: Segment): Term[] {
    const applications = segment.applications.map((application) => this.application(application));
    return [...segment.facts, ...applications].filter((term) => term !== TRUE);
  }

  conclusion({ head }: Clause): Term {
    return head.kind === 'goals' ? goalOf(head) : this.application(head.application);
  }
}

/** A standalone script that is `unsat` exactly if the clause holds under the solution. */
export function clauseScript(clause: Clause, solution: Solution): string {
  const interpretation = new Interpretation(solution);
  const script = new Script();
  script.command(`(set-logic ${LOGIC})`);
  for (const segment of clause.body) for (const term of interpretation.assumptions(segment)) script.assert(term);
  script.assert(not(interpretation.conclusion(clause)));
  script.command('(check-sat)');
  return script.take();
}
