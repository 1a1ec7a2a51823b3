import { and, implies, ite, less, not, type Term } from '../../logic/term.js';
import { type Heap, read } from '../symbolic/heap.js';
import type { Scope } from '../scope.js';

/** A key whose old path passes `node`, if any does. Keys that newly arrive there are expected to go where it went. */
export interface Guide {
  readonly node: Term;
  readonly key: Term;
}

export interface Splice extends Guide {
  readonly removed: Term;
  /** The node's own key, which probably reaches it. */
  readonly ownKey: Term;
  /** (key): the guide is at least as near to the removed node's side as this key. */
  isExtreme(key: Term): Term;
}

/**
 * A write that replaces a node of a search tree by its child. The guide is the greatest key that reaches a left child,
 * or the least that reaches a right one. Only finitely many keys flow, so it exists if any reaches the child.
 */
export function spliceOf({ plan, names }: Scope, before: Heap, removed: Term, node: Term): Splice | undefined {
  if (!plan.splices) return undefined;
  const { reaches } = before.flow!;
  const key = names.fresh('guide', 'Int');
  const ownKey = read(before, plan.splices, node);
  const isLeft = less(ownKey, read(before, plan.splices, removed));
  const isExtreme = (other: Term): Term =>
    implies(reaches(node, other), and(reaches(node, key), not(ite(isLeft, less(key, other), less(other, key)))));
  return { node, key, removed, ownKey, isExtreme };
}
