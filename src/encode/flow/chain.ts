import { and, implies, not, type Term } from '../../logic/term.js';
import type { Scope } from '../scope.js';
import { applicationOf } from '../symbolic/application.js';
import { evaluate } from '../symbolic/evaluate.js';
import { type Heap, read } from '../symbolic/heap.js';

export function isFrozen(scope: Scope, heap: Heap, node: Term): Term {
  const { rule } = scope.plan.chain!;
  return evaluate(scope, rule.frozen, { heap, self: scope.signature.SELF, values: new Map([[rule.node, node]]) });
}

export const nextInChain = (scope: Scope, heap: Heap, node: Term): Term =>
  read(heap, scope.plan.chain!.rule.field, node);

export const canExtend = (scope: Scope, heap: Heap, from: Term, to: Term): Term =>
  and(heap.chain!(from, to), isFrozen(scope, heap, to), not(scope.signature.isNil(nextInChain(scope, heap, to))));

/** The inductive rule of `chain`. */
export const chainExtension = (scope: Scope, heap: Heap, from: Term, to: Term): Term =>
  implies(canExtend(scope, heap, from, to), heap.chain!(from, nextInChain(scope, heap, to)));

/** The lemma about a chain from `from` to `to`, for one more node and one key. */
export function chainLemma(
  scope: Scope,
  heap: Heap,
  [from, to, node, key]: readonly [Term, Term, Term, Term],
  guard?: Term,
) {
  const schema = scope.plan.chain!;
  const values = new Map([from, to, node, key].map((term, index) => [schema.subjects[index]!, term]));
  return applicationOf(scope, schema, { heap, self: scope.signature.SELF, values }, guard ?? heap.chain!(from, to));
}
