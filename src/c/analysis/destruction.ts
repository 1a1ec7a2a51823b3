// A mutex that is destroyed just before its node is freed needs no record of that: a thread that is about to use it
// could as well do so after the `free`, which is an error already.
import { isPure, nodesOf, type Code, type Node, type Operand } from '../lower/code.js';

const MAY_BLOCK = ['lock', 'wake', 'call'];

export function dropDestructionsBeforeFree({ entry }: Code): void {
  const nodes = nodesOf(entry);
  const destructions = nodes.filter(({ action }) => action.kind === 'destroy');
  if (destructions.length === 0) return;
  const definitions = new Map<Operand, Node | undefined>();
  for (const node of nodes)
    for (const target of node.targets) definitions.set(target, definitions.has(target) ? undefined : node);
  const baseOf = (pointer: Operand, seen = 0): Operand => {
    const node = definitions.get(pointer);
    const isDerived =
      node && seen < nodes.length && isPure(node.action) && ['move', 'offset'].includes(node.action.kind);
    return isDerived ? baseOf(node.operands[0]!, seen + 1) : pointer;
  };

  for (const destruction of destructions) {
    const base = baseOf(destruction.operands[0]!);
    const passed = new Set<Node>();
    for (let node = destruction; node.next.length === 1 && !passed.has(node); node = node.next[0]!) {
      passed.add(node);
      if (MAY_BLOCK.includes(node.action.kind) || (node.targets as readonly Operand[]).includes(base)) break;
      if (node.action.kind === 'free' && baseOf(node.operands[0]!) === base)
        Object.assign(destruction, { action: { kind: 'skip' }, operands: [] });
    }
  }
}
