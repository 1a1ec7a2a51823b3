// Follows each new node until its address is stored: which accesses no other thread can see, and what is left unset.
import { isPure, type Node, type Operand } from '../lower/code.js';
import type { Location, Region } from '../memory/locations.js';
import type { Shapes } from './shapes.js';

export interface Freshness {
  /** The loads and stores whose node is surely private. */
  readonly accesses: Set<Node>;
  /** For each allocation, the cells that may be read before they are written. */
  readonly exposed: Map<Node, Set<Location>>;
}

interface State {
  /** The registers that surely point into the node, while it is private. */
  readonly own: ReadonlySet<Operand>;
  readonly unset: ReadonlySet<Location>;
}

const NONE: State = { own: new Set(), unset: new Set() };

export function followAllocation(
  site: Node,
  region: Region,
  nodes: readonly Node[],
  shapes: Shapes,
  result: Freshness,
): void {
  const derived = new Set<Operand>(site.targets);
  for (let size = 0; size < derived.size;) {
    size = derived.size;
    for (const { action, operands, targets } of nodes)
      if (
        isPure(action) &&
        operands.some((operand) => derived.has(operand)) &&
        shapes.of(targets[0]!).targets.length > 0
      )
        derived.add(targets[0]!);
  }
  const isStored = ({ action, operands }: Node): boolean => action.kind === 'store' && derived.has(operands[1]!);
  // Of operands in no order, the one that stores the address may run first.
  const leaks = new Set(nodes.filter((node) => (node.action.kind === 'fork' ? upToJoin(node) : [node]).some(isStored)));
  const exposed = new Set<Location>();
  result.exposed.set(site, exposed);

  function after(node: Node, { own, unset }: State): State {
    const { action, operands, targets } = node;
    const isOwn = own.has(operands[0]!);
    const mayBeFreed = action.kind === 'free' && !isOwn && derived.has(operands[0]!);
    const escapes = node === site || mayBeFreed || leaks.has(node);
    if (escapes) for (const cell of unset) exposed.add(cell);
    if (escapes) return node === site ? { own: new Set(targets), unset: new Set(region.root.cells) } : NONE;
    if (action.kind === 'free' && isOwn) return NONE;
    const cells = derived.has(operands[0]!) ? shapes.cellsOf(node) : [];
    if (action.kind !== 'store') for (const cell of cells) if (unset.has(cell)) exposed.add(cell);
    if (action.kind === 'store' && isOwn && cells.length === 1 && cells[0]!.dimensions.length === 0)
      return { own, unset: new Set([...unset].filter((cell) => cell !== cells[0])) };
    const keeps = isOwn && ['move', 'offset', 'advance'].includes(action.kind);
    if (!keeps && !targets.some((target) => own.has(target))) return { own, unset };
    return {
      own: new Set(
        keeps ? [...own, ...targets] : [...own].filter((register) => !(targets as Operand[]).includes(register)),
      ),
      unset,
    };
  }

  const states = new Map([[nodes[0]!, NONE]]);
  for (let changed = true; changed;) {
    changed = false;
    for (const node of nodes) {
      const out = after(node, states.get(node)!);
      for (const next of node.next) {
        const before = states.get(next);
        const merged = !before || before === out ? out : merge(before, out);
        if (before && merged.own.size === before.own.size && merged.unset.size === before.unset.size) continue;
        states.set(next, merged);
        changed = true;
      }
    }
  }
  for (const node of nodes)
    if ((node.action.kind === 'load' || node.action.kind === 'store') && states.get(node)!.own.has(node.operands[0]!))
      result.accesses.add(node);
}

function upToJoin(fork: Node): Node[] {
  const depths = new Map([[fork, 0]]);
  for (const [{ action, next }, before] of depths) {
    const depth = before + Number(action.kind === 'fork') - Number(action.kind === 'join');
    if (depth > 0) for (const node of next) depths.set(node, depth);
  }
  return [...depths.keys()];
}

const merge = (a: State, b: State): State => ({
  own: new Set([...a.own].filter((register) => b.own.has(register))),
  unset: new Set([...a.unset, ...b.unset]),
});
