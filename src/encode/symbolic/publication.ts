import { and, equal, implies, not, or, type Term } from '../../logic/term.js';
import type { Field, Global } from '../../program/declarations.js';
import { elementType } from '../../program/traversal.js';
import { inBounds } from '../horn/signature.js';
import { type Cell, type Heap, isPublished, isShared, readCell } from './heap.js';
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
export function targetOf(heap: Heap, cell: Cell): Term | undefined {
  const isStub = 'struct' in cell.location && !cell.node;
  return holdsPointers(cell.location) && !isStub ? readCell(heap, cell) : undefined;
}

/** Between steps, a pointer in a global or a published node is NULL or published. */
export function closureAt(scope: Scope, heap: Heap, cell: Cell): Term {
  const target = targetOf(heap, cell);
  return target ? implies(cell.node ? isPublished(heap, cell.node) : and(), isShared(scope, heap, target)) : and();
}

export const holdsPointers = ({ type }: Field | Global): boolean => elementType(type).kind === 'pointer';

/**
 * Publishes the private nodes that the writes link in, following their pointers `depth` levels further. Ghost pointers
 * and the elements of a new node are not followed. The caller must prove `closed` for every value of `anyIndex`.
 */
export function publish(
  scope: Scope,
  heap: Heap,
  writes: readonly Write[],
  depth: number,
  anyIndex = scope.names.fresh('anyIndex', 'Int'),
): Publication {
  const { signature, names } = scope;
  const linksOf = (chosen: readonly Write[]): Link[] =>
    chosen.flatMap((write) => {
      const node = targetOf(heap, write);
      return node ? [{ node, when: write.node ? isPublished(heap, write.node) : and() }] : [];
    });
  const isNew = ({ when, node }: Link): Term => and(when, not(isShared(scope, heap, node)));
  const isFollowed = ({ type, ghost }: Field): boolean => type.kind === 'pointer' && !ghost;
  const onward = (link: Link, followed: boolean): Link[] =>
    signature
      .structOf(link.node)!
      .fields.filter((field) => holdsPointers(field) && isFollowed(field) === followed)
      .map((field) => ({
        when: and(isNew(link), inBounds(field, anyIndex)),
        node: readCell(heap, {
          location: field,
          node: link.node,
          index: field.type.kind === 'array' ? anyIndex : undefined,
        }),
      }));

  const added: Link[] = [];
  let frontier = linksOf(writes.filter(({ mayPublish }) => mayPublish));
  for (let level = 0; level <= depth; level++) {
    const named = frontier.map(({ when, node }) => ({
      when: names.abbreviate('_linked', when),
      node: names.abbreviate('_target', node),
    }));
    added.push(...named);
    frontier = named.flatMap((link) => onward(link, true));
  }

  const published = new Map(heap.published);
  for (const sort of unique(added.map(({ node }) => node.sort))) {
    const links = added.filter(({ node }) => node.sort === sort);
    const body = (x: Term): Term =>
      or(isPublished(heap, x), ...links.map(({ when, node }) => and(when, equal(x, node), not(signature.isNil(x)))));
    published.set(sort, names.define('_published', heap.version, { x: sort }, body));
  }
  const after = { ...heap, published };
  const rest = [
    ...frontier,
    ...added.flatMap((link) => onward(link, false)),
    ...linksOf(writes.filter(({ mayPublish }) => !mayPublish)),
  ];
  return {
    heap: after,
    nodes: added.map(({ node }) => node),
    closed: and(...rest.map(({ when, node }) => implies(when, isShared(scope, after, node)))),
  };
}
