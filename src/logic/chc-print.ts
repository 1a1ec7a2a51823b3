import type { Row } from './chc-flatten.js';
import type { PlainClause, PlainSystem } from './chc.js';
import { DIVISION_DEFINITIONS } from './division.js';
import type { Solution } from './horn.js';
import { printDefinition, printSort, printSymbol, printTerm } from './smtlib.js';
import { and, FALSE, implies, isOperator, substitution, TRUE } from './term.js';

const conjunction = (parts: readonly string[]): string => (parts.length === 1 ? parts[0]! : `(and ${parts.join(' ')})`);

/** There can be millions of these equations, so they are printed without ever being terms. */
function printCongruences(rows: readonly Row[]): string[] {
  const printed = rows.map(({ args, values }) => ({
    args: args.map((arg) => printTerm(arg)),
    values: new Map([...values].map(([symbol, value]) => [symbol, printTerm(value)])),
  }));
  const lines: string[] = [];
  for (const [index, row] of printed.entries())
    for (const other of printed.slice(0, index)) {
      const results: string[] = [];
      for (const [symbol, value] of row.values)
        if (other.values.has(symbol)) results.push(`(= ${value} ${other.values.get(symbol)})`);
      if (results.length === 0) continue;
      const agreement = row.args.flatMap((arg, at) => (arg === other.args[at] ? [] : `(= ${arg} ${other.args[at]})`));
      lines.push(
        agreement.length > 0 ? `(=> ${conjunction(agreement)} ${conjunction(results)})` : conjunction(results),
      );
    }
  return lines;
}

function printConstraint({ constraint, rows = [] }: PlainClause): string {
  if (constraint === FALSE) return printTerm(constraint);
  const conjuncts = isOperator(constraint, 'and') ? constraint.args : [constraint];
  const lines = conjuncts.map((conjunct) => printTerm(conjunct)).concat(printCongruences(rows));
  return lines.length === 1 ? lines[0]! : `(and\n        ${lines.join('\n        ')})`;
}

function printClause(clause: PlainClause): string {
  const { variables, premises, head } = clause;
  const list = variables.map((variable) => `(${printTerm(variable)} ${printSort(variable.sort)})`).join(' ');
  const body = [...premises.map((premise) => printTerm(premise)), printConstraint(clause)];
  const premise = body.length === 1 ? body[0]! : `(and\n      ${body.join('\n      ')})`;
  return `(assert\n  (forall (${list})\n    (=> ${premise}\n      ${printTerm(head)})))\n`;
}

/** The system as a CHC-COMP benchmark, up to its `check-sat`. `heading` gives the comment lines above a clause. */
export function printSystem(system: PlainSystem, heading: (clause: PlainClause) => string = () => ''): string {
  const declarations = [...system.predicates.values(), system.violated].map(({ symbol }) => `${printSymbol(symbol)}\n`);
  const clauses = system.clauses.map((clause) => `\n${heading(clause)}${printClause(clause)}`);
  return `(set-logic HORN)\n${declarations.join('')}${clauses.join('')}\n(check-sat)\n`;
}

const divides = (text: string): boolean => /\(c-(div|mod) /.test(text);

/** A `define-fun` for each predicate. */
export function printModel({ predicates, violated }: PlainSystem, solution: Solution): string {
  const definitions = [...predicates].map(([relation, { symbol, parameters, guard = TRUE }]) => {
    const conjuncts = solution.get(relation);
    if (!conjuncts) throw new Error(`${relation.name} has no solution`);
    const body = substitution(relation.parameters, parameters)(and(...conjuncts));
    return printDefinition(symbol.name, parameters, implies(guard, body));
  });
  if (definitions.some(divides)) definitions.unshift(DIVISION_DEFINITIONS);
  return `${[...definitions, printDefinition(violated.symbol.name, violated.parameters, FALSE)].join('\n')}\n`;
}

/**
 * From the texts of a printed system and model: for each clause, a script that is `unsat` exactly if the model
 * satisfies it.
 */
export function substitutionScripts(system: string, model: string): string[] {
  const clauses = system.split('\n(assert\n').slice(1);
  const logic = divides(model) ? 'ALL' : 'LIA';
  return clauses.map(
    (text) => `(set-logic ${logic})\n${model}(assert (not\n${text.split('\n\n', 1)[0]})\n(check-sat)\n`,
  );
}
