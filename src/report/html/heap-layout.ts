import type { HeapView, NodeView } from '../../explore/trace/counterexample.js';

export interface Cell {
  readonly column: number;
  readonly row: number;
}

const MOST_ROWS = 4;

/**
 * Gives each node one place for the whole execution, so that nothing jumps between steps. Columns follow the links of
 * every heap at once, leaving out those that lead back.
 */
export function placeNodes(heaps: readonly HeapView[]): Map<string, Cell> {
  const links = linksOf(heaps);
  const roots = heaps.flatMap(({ globals }) => globals.filter(({ pointer }) => pointer).map(({ value }) => value));
  const order = forwardOrder([...roots, ...links.keys()], links);
  const cells = new Map<string, Cell>();
  const heights: number[] = [];
  for (const name of order) {
    const before = [...cells].filter(([other]) => links.get(other)!.has(name));
    let column = Math.max(-1, ...before.map(([, cell]) => cell.column)) + 1;
    while ((heights[column] ?? 0) >= MOST_ROWS) column++;
    cells.set(name, { column, row: heights[column] ?? 0 });
    heights[column] = (heights[column] ?? 0) + 1;
  }
  return cells;
}

/** For each node, those that belong to its right: over all heaps, its targets and the nodes that point back to it. */
function linksOf(heaps: readonly HeapView[]): Map<string, Set<string>> {
  const nodes = heaps.flatMap((heap) => heap.nodes);
  const fields = forwardFields(heaps, nodes);
  const links = new Map(nodes.map(({ name }) => [name, new Set<string>()]));
  for (const node of nodes) {
    for (const { name, value, pointer } of node.fields) {
      if (!pointer || !links.has(value)) continue;
      if (fields.has(name)) links.get(node.name)!.add(value);
      else links.get(value)!.add(node.name);
    }
  }
  return links;
}

/** Takes the most used fields first, and leaves out any that only turns back along those taken, as `prev` does. */
function forwardFields(heaps: readonly HeapView[], nodes: readonly NodeView[]): Set<string> {
  const edges = new Map<string, string[][]>();
  for (const node of nodes) {
    for (const { name, value, pointer } of node.fields) {
      if (!pointer) continue;
      if (!edges.has(name)) edges.set(name, []);
      edges.get(name)!.push([node.name, value]);
    }
  }
  const firstRoot = heaps[0]?.globals.find(({ pointer }) => pointer)?.value;
  const weight = (pairs: string[][]) =>
    pairs.length + pairs.filter(([from]) => from === firstRoot).length * nodes.length;
  const taken = new Set<string>();
  const fields = new Set<string>();
  for (const [field, pairs] of [...edges].sort(([, a], [, b]) => weight(b) - weight(a))) {
    if (pairs.some(([from, to]) => taken.has(`${to} ${from}`))) continue;
    fields.add(field);
    for (const [from, to] of pairs) taken.add(`${from} ${to}`);
  }
  return fields;
}

/** Reverse postorder: a link goes forward in it unless it closes a cycle. */
function forwardOrder(starts: readonly string[], links: ReadonlyMap<string, ReadonlySet<string>>): string[] {
  const seen = new Set<string>();
  const order: string[] = [];
  const visit = (name: string): void => {
    if (seen.has(name) || !links.has(name)) return;
    seen.add(name);
    [...links.get(name)!].reverse().forEach(visit);
    order.push(name);
  };
  starts.forEach(visit);
  return order.reverse();
}
