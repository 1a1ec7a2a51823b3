import type { PlainClause, PlainSystem } from './chc.js';
import type { Solution } from './horn.js';
import { printDefinition, printSort, printSymbol, printTerm } from './smtlib.js';
import { and, FALSE, implies, isOperator, substitution, type Term, TRUE } from './term.js';

function printConstraint(constraint: Term): string {
  if (!isOperator(constraint, 'and')) return printTerm(constraint);
  return `(and${constraint.args.map((conjunct) => `\n        ${printTerm(conjunct)}`).join('')})`;
}

function printClause({ variables, premises, constraint, head }: PlainClause): string {
  const list = variables.map((variable) => `(${printTerm(variable)} ${printSort(variable.sort)})`).join(' ');
  const body = [...premises.map((premise) => printTerm(premise)), printConstraint(constraint)];
  return `(assert\n  (forall (${list})\n    (=> (and\n      ${body.join('\n      ')})\n      ${printTerm(head)})))\n`;
}

/** The system as a CHC-COMP benchmark, up to its `check-sat`. `heading` gives the comment lines above a clause. */
export function printSystem(system: PlainSystem, heading: (clause: PlainClause) => string = () => ''): string {
  const declarations = [...system.predicates.values(), system.violated].map(({ symbol }) => `${printSymbol(symbol)}\n`);
  const clauses = system.clauses.map((clause) => `\n${heading(clause)}${printClause(clause)}`);
  return `(set-logic HORN)\n${declarations.join('')}${clauses.join('')}\n(check-sat)\n`;
}

/** A `define-fun` for each predicate. */
export function printModel({ predicates, violated }: PlainSystem, solution: Solution): string {
  const definitions = [...predicates].map(([relation, { symbol, parameters, guard = TRUE }]) => {
    const conjuncts = solution.get(relation);
    if (!conjuncts) throw new Error(`${relation.name} has no solution`);
    const body = substitution(relation.parameters, parameters)(and(...conjuncts));
    return printDefinition(symbol.name, parameters, implies(guard, body));
  });
  return `${[...definitions, printDefinition(violated.symbol.name, violated.parameters, FALSE)].join('\n')}\n`;
}

/**
 * From the texts of a printed system and model: for each clause, a script that is `unsat` exactly if the model
 * satisfies it.
 */
export function substitutionScripts(system: string, model: string): string[] {
  return [...system.matchAll(/^\(assert\n((?: .*\n)+)/gm)].map(
    ([, clause]) => `(set-logic LIA)\n${model}(assert (not\n${clause})\n(check-sat)\n`,
  );
}
