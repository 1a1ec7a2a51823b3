// Which accesses may stand next to a conflicting one of another thread. No other can race, or care about its order.
import type { Node } from '../lower/code.js';
import type { Location } from '../memory/locations.js';
import type { Shapes } from './shapes.js';

/** A cell is safe if only its node's creator writes it, or if one lock, the same for all threads, is held at each access. */
export function contendedAccesses(
  operations: readonly (readonly Node[])[],
  shapes: Shapes,
  fresh: ReadonlySet<Node>,
): Set<Node> {
  const guards = new Map<Location, readonly string[]>();

  const accesses: Node[] = [];
  const names = new Map<Location, number>();
  // A lock that is initialised again may be taken from its holder.
  const stored = new Set(
    operations.flat().flatMap((node) => (node.action.kind === 'store' && !fresh.has(node) ? shapes.cellsOf(node) : [])),
  );
  const lockOf = (node: Node): string | undefined => {
    const [address] = node.operands;
    if (shapes.cellsOf(node).some((cell) => stored.has(cell))) return undefined;
    if (
      address?.kind !== 'address' ||
      address.location.region.kind === 'local' ||
      address.location.type.kind !== 'lock'
    )
      return undefined;
    if (!names.has(address.location)) names.set(address.location, names.size);
    return `${names.get(address.location)}:${address.indices.join()}`;
  };

  for (const nodes of operations) {
    const held = heldLocks(nodes, lockOf);
    for (const node of nodes) {
      if ((node.action.kind !== 'load' && node.action.kind !== 'store') || fresh.has(node)) continue;
      accesses.push(node);
      for (const cell of shapes.cellsOf(node)) guards.set(cell, common(guards.get(cell), held.get(node)!));
    }
  }
  return new Set(
    accesses.filter((node) =>
      shapes
        .cellsOf(node)
        .some((cell) => stored.has(cell) && cell.region.kind !== 'local' && guards.get(cell)!.length === 0),
    ),
  );
}

const common = (a: readonly string[] | undefined, b: readonly string[]): readonly string[] =>
  a?.filter((lock) => b.includes(lock)) ?? b;

function heldLocks(nodes: readonly Node[], lockOf: (node: Node) => string | undefined): Map<Node, readonly string[]> {
  const held = new Map<Node, readonly string[]>([[nodes[0]!, []]]);
  for (let changed = true; changed;) {
    changed = false;
    for (const node of nodes) {
      const { kind } = node.action;
      const lock = lockOf(node);
      let out = held.get(node)!;
      if (kind === 'lock' && lock) out = [...new Set([...out, lock])];
      // An unlock through a pointer that varies may release any of them.
      if (kind === 'unlock') out = out.filter((other) => lock && other !== lock);
      for (const next of node.next) {
        const merged = common(held.get(next), out);
        changed ||= merged.length !== held.get(next)?.length;
        held.set(next, merged);
      }
    }
  }
  return held;
}
