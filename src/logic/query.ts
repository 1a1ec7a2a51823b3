import { type Application, type Clause, goalOf, type Relation, type Segment, type Solution } from './horn.js';
import { Script } from './script.js';
import { LOGIC } from './smtlib.js';
import { and, apply, bound, defineSymbol, implies, not, substitution, type Term, TRUE } from './term.js';

/** The leaves of some formulas over a relation's parameters. */
export function parametersIn(formulas: readonly Term[]): Set<Term> {
  const leaves = new Set<Term>();
  for (const pending = formulas.toReversed(); pending.length > 0;) {
    const term = pending.pop()!;
    if (term.kind === 'apply') leaves.add(term);
    else for (let index = term.args.length; index-- > 0;) pending.push(term.args[index]!);
  }
  return leaves;
}

type Definition = (args: readonly Term[]) => Term;

// Keyed by the array, so that a relation keeps its symbol while others change.
const definitions = new WeakMap<readonly Term[], Definition>();

// Parameters that the solution ignores are left out, and with them most of a query's text.
function define(relation: Relation, conjuncts: readonly Term[]): Definition {
  const body = and(...conjuncts);
  if (body.kind === 'literal') return () => body;
  const leaves = parametersIn(conjuncts);
  const positions = relation.parameters.flatMap((parameter, index) => (leaves.has(parameter) ? [index] : []));
  const pick = (terms: readonly Term[]): Term[] => positions.map((index) => terms[index]!);
  const constants = pick(relation.parameters);
  const variables = constants.map((term) => bound(term.kind === 'apply' ? term.symbol.name : '', term.sort));
  const symbol = defineSymbol(relation.name, variables, substitution(constants, variables)(body));
  return (args) => apply(symbol, pick(args));
}

/** Turns the parts of a clause into plain formulas, reading each relation as its solution. */
export class Interpretation {
  private readonly segments = new Map<Segment, readonly Term[]>();

  constructor(readonly solution: Solution) {}

  application({ relation, args, guard }: Application): Term {
    const conjuncts = this.solution.get(relation);
    if (!conjuncts) throw new Error(`${relation.name} has no solution`);
    let definition = definitions.get(conjuncts);
    if (!definition) definitions.set(conjuncts, (definition = define(relation, conjuncts)));
    return implies(guard, definition(args));
  }

  assumptions(segment: Segment): readonly Term[] {
    let terms = this.segments.get(segment);
    if (!terms) {
      const applications = segment.applications.map((application) => this.application(application));
      this.segments.set(segment, (terms = [...segment.facts, ...applications].filter((term) => term !== TRUE)));
    }
    return terms;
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
