import { and, implies, ite, less, not, type Term, TRUE } from '../../logic/term.js';
import { type Heap, read } from '../symbolic/heap.js';
import type { Scope } from '../scope.js';
import { locationsOf } from '../../program/builders.js';
import type { Field } from '../../program/declarations.js';
import { evaluate } from '../symbolic/evaluate.js';
import { targetOf } from '../symbolic/publication.js';
import type { Write } from '../symbolic/thread.js';
import type { FlowLemmas } from './lemmas.js';

/** A key whose old path passes `node`, if any does. Keys that newly arrive there are expected to go where it went. */
export interface Guide {
  readonly node: Term;
  readonly key: Term;
}

export interface Splice extends Guide {
  readonly removed?: Term;
  /** The node's own key, which probably reaches it. */
  readonly ownKey: Term;
  /** (key): the guide is at least as near to the removed node's side as this key. */
  isExtreme(key: Term): Term;
}

/**
 * A write that replaces a node of a search tree by its child. The guide is the greatest key that reaches a left child,
 * or the least that reaches a right one. Only finitely many keys flow, so it exists if any reaches the child.
 */
function spliceOf({ names }: Scope, keyField: Field, before: Heap, removed: Term, node: Term): Splice {
  const { reaches } = before.flow!;
  const key = names.fresh('guide', 'Int');
  const ownKey = read(before, keyField, node);
  const isLeft = less(ownKey, read(before, keyField, removed));
  const isExtreme = (other: Term): Term =>
    implies(reaches(node, other), and(reaches(node, key), not(ite(isLeft, less(key, other), less(other, key)))));
  return { node, key, removed, ownKey, isExtreme };
}

/** The guide that the plan asks for, given the writes that may change a successor. Any heir is sound. */
export function guideFor(
  scope: Scope,
  lemmas: FlowLemmas,
  before: Heap,
  after: Heap,
  writes: readonly Write[],
): Splice | undefined {
  const { flowModel, splices, passingKey } = scope.plan;
  const links = new Set([...flowModel!.outflow.map(({ field }) => field), ...locationsOf([flowModel!.root])]);
  const unlinking = writes.filter(({ mayPublish }) => !mayPublish);
  const write = unlinking.find(({ location }) => links.has(location));
  if (splices) return write && spliceOf(scope, splices, before, targetOf(before, write)!, targetOf(after, write)!);
  const turned = writes.find(({ node }) => node?.sort === lemmas.nil.sort)?.node;
  if (!passingKey || unlinking.length < writes.length || !(write ?? turned)) return undefined;
  const key = evaluate(scope, passingKey, { heap: before, self: scope.signature.SELF, values: new Map() });
  const node = write ? targetOf(after, write)! : lemmas.successor(after, turned!, key);
  return { node, key, ownKey: key, isExtreme: () => TRUE };
}
