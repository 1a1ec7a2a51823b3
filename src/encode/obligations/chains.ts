import { and, equal, type Term } from '../../logic/term.js';
import { printExpression } from '../../program/print.js';
import { assumeRely } from '../facts/rely.js';
import { StateFacts } from '../facts/state.js';
import { canExtend, chainLemma, isFrozen, nextInChain } from '../flow/chain.js';
import { type Context, openScope } from '../scope.js';
import { arbitraryHeap, flowSort, isPublished } from '../symbolic/heap.js';

/** Proves that chains survive all steps, and the lemma about them by induction on their length. */
export function encodeChains(context: Context): void {
  const { chain } = context.plan;
  if (!chain) return;
  const scope = openScope(context, 'chain');
  const { names, clauses, signature } = scope;
  const facts = new StateFacts(scope);
  const { span } = chain.rule.field.struct;
  const [from, to, node] = ['from', 'to', 'x'].map((name) => names.fresh(name, flowSort(scope))) as [Term, Term, Term];
  const key = names.fresh('k', 'Int');
  const heap = arbitraryHeap(scope);
  const next = nextInChain(scope, heap, to);
  const condition = printExpression(chain.rule.frozen);

  const path = clauses.emptyPath();
  const site = { owner: scope.owner, span, shown: [] };
  path.assume(isPublished(heap, from), isPublished(heap, to));
  facts.assumeWithDepths(path, heap, [from, to, node], [key]);
  const base = chainLemma(scope, heap, [from, from, node, key], and());
  clauses.derive({ ...site, path }, 'lemma', 'the lemma about chains holds of a single node', base);

  const longer = path.fork();
  longer.assume(canExtend(scope, heap, from, to), ...facts.closure(heap, to));
  longer.apply(chainLemma(scope, heap, [from, to, node, key]));
  facts.assumeWithDepths(longer, heap, [next], [key]);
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
