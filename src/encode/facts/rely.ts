import { and, equal, implies, not, type Term } from '../../logic/term.js';
import { type Heap, isPublished, read } from '../symbolic/heap.js';
import type { Path } from '../horn/path.js';
import { applicationOf, bindings, isAbout } from '../symbolic/application.js';
import type { Scope } from '../scope.js';

/** Assumes that from `before` to `heap`, other threads changed the globals and these nodes only as `Rely` allows. */
export function assumeRely(
  scope: Scope,
  path: Path,
  before: Heap,
  heap: Heap,
  nodes: readonly Term[],
  key?: Term,
): void {
  for (const node of [undefined, ...nodes])
    for (const schema of scope.plan.relies.filter((schema) => isAbout(schema, node))) {
      const view = { heap, before, self: scope.signature.SELF, values: bindings(schema, node, key) };
      path.apply(applicationOf(scope, schema, view, node && isPublished(before, node)));
    }
}

/**
 * Assumes that other threads left a node alone if it is unpublished. That is so only of a node which this thread held
 * in `before`: no other thread can reach such a node. `arbitraryHeap` does the same for its arrays.
 */
export function assumePrivacy(scope: Scope, path: Path, before: Heap, heap: Heap, node: Term): void {
  const fields = scope.signature.structOf(node)!.fields.filter(({ type }) => type.kind !== 'array');
  const untouched = fields.map((field) => equal(read(before, field, node), read(heap, field, node)));
  path.assume(implies(not(isPublished(before, node)), and(not(isPublished(heap, node)), ...untouched)));
}
