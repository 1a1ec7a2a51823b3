import { and, equal, implies, not, or, type Term } from '../../logic/term.js';
import { type Heap, isPublished, isShared, read } from './heap.js';
import type { Scope } from '../scope.js';
import { unique, type Write } from './thread.js';

/** A pointer that is reachable from a published node or a global if `when` holds. */
interface Link {
  readonly when: Term;
  readonly node: Term;
}

export interface Publication {
  readonly heap: Heap;
  /** The nodes that the step may have published. */
  readonly nodes: readonly Term[];
  /** That nothing unpublished is reachable from what is now published. */
  readonly closed: Term;
}

/** The pointer that a write leaves behind, if it is one. */
export function targetOf(heap: Heap, { location, node }: Write): Term | undefined {
  if (location.type.kind !== 'pointer') return undefined;
  return 'struct' in location ? node && read(heap, location, node) : heap.globals.get(location);
}

/** Publishes the private nodes that the writes link in, following their pointers `depth` levels further. */
export function publish(scope: Scope, heap: Heap, writes: readonly Write[], depth: number): Publication {
  const { signature, names } = scope;
  const linksOf = (chosen: readonly Write[]): Link[] =>
    chosen.flatMap((write) => {
      const node = targetOf(heap, write);
      return node ? [{ node, when: write.node ? isPublished(heap, write.node) : and() }] : [];
    });
  const isNew = ({ when, node }: Link): Term => and(when, not(isShared(scope, heap, node)));
  const onward = (link: Link): Link[] =>
    signature
      .structOf(link.node)!
      .fields.filter(({ type }) => type.kind === 'pointer')
      .map((field) => ({ when: isNew(link), node: read(heap, field, link.node) }));

  const added: Link[] = [];
  let frontier = linksOf(writes.filter(({ mayPublish }) => mayPublish));
  for (let level = 0; level <= depth; level++) {
    const named = frontier.map(({ when, node }) => ({
      when: names.abbreviate('_linked', when),
      node: names.abbreviate('_target', node),
    }));
    added.push(...named);
    frontier = named.flatMap(onward);
  }

  const published = new Map(heap.published);
  for (const sort of unique(added.map(({ node }) => node.sort))) {
    const links = added.filter(({ node }) => node.sort === sort);
    const body = (x: Term): Term =>
      or(isPublished(heap, x), ...links.map(({ when, node }) => and(when, equal(x, node), not(signature.isNil(x)))));
    published.set(sort, names.define('_published', heap.version, { x: sort }, body));
  }
  const after = { ...heap, published };
  const rest = [...frontier, ...linksOf(writes.filter(({ mayPublish }) => !mayPublish))];
  return {
    heap: after,
    nodes: added.map(({ node }) => node),
    closed: and(...rest.map(({ when, node }) => implies(when, isShared(scope, after, node)))),
  };
}
