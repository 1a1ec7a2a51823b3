// What is done to a whole node just after its allocation, or just before it is freed.
import { nodesOf, type Code, type Node, type Operand } from '../lower/code.js';
import { sameConstant } from '../memory/constants.js';

const MAY_BLOCK = ['lock', 'wake', 'call'];
const TOUCH_MEMORY = ['load', 'store', 'copy', ...MAY_BLOCK];

const drop = (node: Node): void => void Object.assign(node, { action: { kind: 'skip' }, operands: [] });

export function mergeLifetimeSteps({ entry }: Code): void {
  const nodes = nodesOf(entry);
  const arrivals = new Map<Node, number>();
  const definitions = new Map<Operand, Node | undefined>();
  for (const node of nodes) {
    for (const next of node.next) arrivals.set(next, (arrivals.get(next) ?? 0) + 1);
    for (const target of node.targets) definitions.set(target, definitions.has(target) ? undefined : node);
  }
  /** The register that a pointer was copied from, through members too if `inside`. */
  function baseOf(pointer: Operand, inside: boolean): Operand {
    for (const seen = new Set<Operand>(); !seen.has(pointer);) {
      seen.add(pointer);
      const { action, operands = [] } = definitions.get(pointer) ?? {};
      if (action?.kind === 'move' || (action?.kind === 'offset' && (inside || action.bytes === 0)))
        pointer = operands[0]!;
    }
    return pointer;
  }

  for (const node of nodes) {
    const { action, operands, targets } = node;
    // A thread that is about to use a destroyed mutex could as well do so after the `free`, which is an error already.
    if (action.kind === 'destroy') {
      const base = baseOf(operands[0]!, true);
      const ends = (next: Node): boolean =>
        MAY_BLOCK.includes(next.action.kind) || (next.targets as readonly Operand[]).includes(base);
      if (
        straightAfter(node, ends).some(
          (next) => next.action.kind === 'free' && baseOf(next.operands[0]!, true) === base,
        )
      )
        drop(node);
    }
    if (action.kind === 'allocate') {
      const ends = (next: Node): boolean => TOUCH_MEMORY.includes(next.action.kind) || arrivals.get(next)! > 1;
      const zero = straightAfter(node, ends).find(
        (next) => next.action.kind === 'zero' && baseOf(next.operands[0]!, false) === targets[0],
      );
      const [size, cleared] = [operands[0]!, zero?.operands[1]];
      if (!zero || size.kind !== 'integer' || cleared?.kind !== 'integer' || !sameConstant(size, cleared)) continue;
      node.action = { ...action, zeroed: true };
      drop(zero);
    }
  }
}

/** The nodes that surely follow, up to a branch or to one that `ends` the run. */
function straightAfter(start: Node, ends: (node: Node) => boolean): Node[] {
  const run = new Set<Node>();
  for (
    let node = start;
    node.next.length === 1 && !ends(node.next[0]!) && !run.has(node.next[0]!);
    node = node.next[0]!
  )
    run.add(node.next[0]!);
  return [...run];
}
