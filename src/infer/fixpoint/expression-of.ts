import { all, any, binary, choice, literal, negation, truth } from '../../program/builders.js';
import type { Operator, Term } from '../../logic/term.js';
import type { BinaryOperator, Expression } from '../../program/expression.js';

const SPELLING: Partial<Record<Operator, BinaryOperator>> = { '=>': '==>', '=': '==', 'c-div': '/', 'c-mod': '%' };

/** A term in the program's own language, given what its constants stand for. */
export function expressionOf(term: Term, meanings: ReadonlyMap<Term, Expression>): Expression {
  if (term.kind === 'literal') return typeof term.value === 'boolean' ? truth(term.value) : literal(term.value);
  if (term.kind !== 'operator') return meanings.get(term)!;
  const args = term.args.map((arg) => expressionOf(arg, meanings));
  const [first, second, third] = args as [Expression, Expression, Expression];
  switch (term.operator) {
    case 'not':
      return negation(first);
    case 'and':
      return all(args);
    case 'or':
      return any(args);
    case 'ite':
      return choice(first, second, third);
    default:
      return binary(first, SPELLING[term.operator] ?? (term.operator as BinaryOperator), second);
  }
}
