import { and, equal, implies, not, type Term } from '../../logic/term.js';
import { printExpression } from '../../program/print.js';
import { evaluate } from '../symbolic/evaluate.js';
import { arbitraryHeap, flowSort, type Heap, isPublished, read } from '../symbolic/heap.js';
import { Knowledge } from '../instantiate/knowledge.js';
import { applicationOf } from '../horn/relations.js';
import { assumeRely } from '../instantiate/rely.js';
import { type Context, openScope, type Scope } from '../scope.js';

function isFrozen(scope: Scope, heap: Heap, node: Term): Term {
  const { rule } = scope.plan.chain!;
  return evaluate(scope, rule.frozen, { heap, self: scope.signature.SELF, values: new Map([[rule.node, node]]) });
}

const nextInChain = (scope: Scope, heap: Heap, node: Term): Term => read(heap, scope.plan.chain!.rule.field, node);

const canExtend = (scope: Scope, heap: Heap, from: Term, to: Term): Term =>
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

/** Proves that chains survive all steps, and the lemma about them by induction on their length. */
export function encodeChains(context: Context): void {
  const { chain } = context.plan;
  if (!chain) return;
  const scope = openScope(context, 'chain');
  const { names, clauses, signature } = scope;
  const knowledge = new Knowledge(scope);
  const { span } = chain.rule.field.struct;
  const [from, to, node] = ['from', 'to', 'x'].map((name) => names.fresh(name, flowSort(scope))) as [Term, Term, Term];
  const key = names.fresh('k', 'Int');
  const heap = arbitraryHeap(scope);
  const next = nextInChain(scope, heap, to);
  const condition = printExpression(chain.rule.frozen);

  const path = clauses.emptyPath();
  const site = { owner: scope.owner, span, shown: [] };
  path.assume(isPublished(heap, from), isPublished(heap, to));
  knowledge.survey(path, heap, [from, to, node], [key]);
  const base = chainLemma(scope, heap, [from, from, node, key], and());
  clauses.derive({ ...site, path }, 'lemma', 'the lemma about chains holds of a single node', base);

  const longer = path.fork();
  longer.assume(canExtend(scope, heap, from, to), ...knowledge.closure(heap, to));
  longer.apply(chainLemma(scope, heap, [from, to, node, key]));
  knowledge.survey(longer, heap, [next], [key]);
  const step = chainLemma(scope, heap, [from, next, node, key], and());
  clauses.derive(
    { ...site, path: longer },
    'lemma',
    `the lemma about chains extends over a node with ${condition}`,
    step,
  );

  // Each write is within `Rely` for some observer and key, and the condition mentions neither.
  const later = arbitraryHeap(scope, heap);
  path.assume(signature.isKey(key), isFrozen(scope, heap, to));
  assumeRely(scope, path, heap, later, [to], key);
  const formula = and(isFrozen(scope, later, to), equal(nextInChain(scope, later, to), next));
  const description = `a node with ${condition} stays so, and keeps its ${chain.rule.field.name}`;
  clauses.demand({ ...site, path }, 'lemma', [{ formula, description, span }]);
}
