// The learner's facts are disjunctions with a guard for each pointer. These rewritings make them read as a person would
// write them, and keep the meaning of their conjunction.
import { all, negation, when } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { conjunctsOf } from '../../program/traversal.js';
import { factsOf, isBinary } from './phrasing.js';

const isDenial = (part: Expression): boolean =>
  part.kind === 'unary' || (isBinary(part, '!=') && part.right.kind !== 'null');

/** `(a && b != c) ==> !(d && e)` becomes `(a && d && e) ==> b == c`. */
export function affirmative(fact: Expression): Expression {
  if (!isBinary(fact, '==>') || fact.right.kind !== 'unary' || !isBinary(fact.right.operand, '&&')) return fact;
  const premises = conjunctsOf(fact.left);
  const denial = premises.findLast(isDenial);
  if (!denial) return fact;
  return when(all([...premises.filter((one) => one !== denial), ...conjunctsOf(fact.right.operand)]), negation(denial));
}

/** Without the premises that other facts state outright, and the implications whose premises they deny. */
export function discharged(formulas: readonly Expression[], keyOf: (fact: Expression) => string): Expression[] {
  const facts = factsOf(formulas).map(affirmative);
  const known = new Set(facts.map(keyOf));
  return facts.flatMap((fact) => {
    if (!isBinary(fact, '==>')) return [fact];
    const premises = conjunctsOf(fact.left).filter((premise) => !known.has(keyOf(premise)));
    if (premises.some((premise) => known.has(keyOf(negation(premise))))) return [];
    return premises.length > 0 ? [when(all(premises), fact.right)] : conjunctsOf(fact.right);
  });
}
