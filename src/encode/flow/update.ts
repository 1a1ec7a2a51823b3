import { and, atMost, distinct, equal, FALSE, implies, int, ite, less, not, or, type Term } from '../../logic/term.js';
import type { FlowLemmas } from './lemmas.js';
import type { Guide } from './guide.js';
import { arbitraryFlow, type Flow, type Heap } from '../symbolic/heap.js';
import type { Fn } from '../horn/symbols.js';
import type { Scope } from '../scope.js';

export interface FlowUpdate {
  /** Exact for each key for which `settles` and `keepsPace` hold. */
  readonly flow: Flow;
  /** (key): its new path ends or rejoins the old one within the plan's detour. */
  readonly settles: Fn;
  /** (node, key): if the key follows a guide, it leaves the node as the guide did. It must hold of every node. */
  readonly keepsPace: Fn;
}

/** The flow after a write that changes no successor, though it may change what a last node contains. */
export function withNewContents(lemmas: FlowLemmas, before: Heap, after: Heap): Flow {
  return { ...lemmas.flowOf(before), ...lemmas.contents(after, lemmas.tree(before).last, '_member') };
}

/**
 * The flow after a write that may change the root, and the successors of `nodes` and of no others. A key's new path is
 * the old one down to its shallowest change, then the new edges, then, if they lead to a node of the old path below all
 * changes, the old path from there. If the first new edge leads to the guide's node, the rest is the guide's old path.
 */
export function reroute(
  scope: Scope,
  lemmas: FlowLemmas,
  before: Heap,
  after: Heap,
  nodes: readonly Term[],
  guide?: Guide,
): FlowUpdate {
  const { names, signature, plan } = scope;
  const { reaches, depth } = lemmas.flowOf(before);
  const { nil } = lemmas;
  const ofKey = (name: string, body: Fn): Fn => names.define(name, after.version, { k: 'Int' }, body);

  const rootChanges = (k: Term): Term => and(distinct(lemmas.root(before), lemmas.root(after)), signature.inRange(k));
  const changes = nodes.map((node) => ({
    node,
    at: ofKey('_turns', (k) =>
      and(reaches(node, k), distinct(lemmas.successor(before, node, k), lemmas.successor(after, node, k))),
    ),
  }));
  const changed = (k: Term): Term => or(rootChanges(k), ...changes.map(({ at }) => at(k)));
  const isBelowChanges = (x: Term, k: Term): Term =>
    and(...changes.map(({ node, at }) => implies(at(k), less(depth(node), depth(x)))));

  // The last node that the path keeps, or NULL if it has a new root.
  const cut = ofKey('_cut', (k) => {
    const isFirst = ({ node, at }: (typeof changes)[number]): Term =>
      and(at(k), ...changes.map((other) => implies(other.at(k), atMost(depth(node), depth(other.node)))));
    const shallowest = changes
      .slice(0, -1)
      .reduceRight((rest, change) => ite(isFirst(change), change.node, rest), nodes.at(-1) ?? nil);
    return ite(rootChanges(k), nil, shallowest);
  });

  const detour: { node: Fn; joins: Fn }[] = [];
  for (let step = 0; step < plan.detour; step++) {
    const previous = detour.at(-1)?.node;
    const node = ofKey('_detour', (k) =>
      previous
        ? lemmas.successor(after, previous(k), k)
        : ite(rootChanges(k), lemmas.root(after), lemmas.successor(after, cut(k), k)),
    );
    detour.push({ node, joins: ofKey('_rejoins', (k) => and(reaches(node(k), k), isBelowChanges(node(k), k))) });
  }

  const first = detour[0]!;
  const isGuided = (k: Term): Term =>
    guide
      ? and(changed(k), not(first.joins(k)), equal(first.node(k), guide.node), reaches(guide.node, guide.key))
      : FALSE;
  const isOnGuide = (x: Term): Term =>
    guide ? and(reaches(x, guide.key), atMost(depth(guide.node), depth(x))) : FALSE;

  const kept = (x: Term, k: Term): Term =>
    and(reaches(x, k), atMost(depth(x), ite(rootChanges(k), int(-1), depth(cut(k)))));
  const followed = (x: Term, k: Term): Term =>
    detour.reduceRight((further, { node, joins }) => {
      const rest = and(reaches(x, k), atMost(depth(node(k)), depth(x)));
      return and(distinct(node(k), nil), ite(joins(k), rest, or(equal(x, node(k)), further)));
    }, FALSE);
  const last = ofKey('_last', (k) => {
    const old = lemmas.tree(before).last(k);
    const end = detour.reduceRight(
      (further, { node, joins }, step) =>
        ite(equal(node(k), nil), (detour[step - 1]?.node ?? cut)(k), ite(joins(k), old, further)),
      old,
    );
    return ite(isGuided(k), lemmas.tree(before).last(guide?.key ?? k), ite(changed(k), end, old));
  });

  return {
    flow: {
      ...arbitraryFlow(scope, after.version),
      reaches: names.define('_newFlow', after.version, { x: nil.sort, k: 'Int' }, (x, k) =>
        ite(changed(k), or(kept(x, k), ite(isGuided(k), isOnGuide(x), followed(x, k))), reaches(x, k)),
      ),
      ...lemmas.contents(after, last, '_newMember'),
    },
    settles: ofKey('_settles', (k) =>
      implies(changed(k), or(isGuided(k), ...detour.flatMap(({ node, joins }) => [equal(node(k), nil), joins(k)]))),
    ),
    keepsPace: (x, k) =>
      implies(
        and(isGuided(k), isOnGuide(x)),
        equal(lemmas.successor(after, x, k), lemmas.successor(before, x, guide?.key ?? k)),
      ),
  };
}
