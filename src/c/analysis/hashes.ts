// A hash function scrambles the bits of one number, which the solver cannot follow. It becomes `hash` of that number:
// some fixed function, and so also the one that was written.
import { isPure, nodesOf, type Code, type Node, type Operand, type Register } from '../lower/code.js';

/** A value that depends on one number alone. */
interface Derived {
  readonly root: Register;
  /** Equal for the same computation. */
  readonly formula: string;
}

const LONGEST_FORMULA = 100_000;

/** There is one `hash`, so a second function stays as it is, and is refused later. */
export function abstractHashes(operations: readonly Code[]): void {
  let chosen: string | undefined;
  for (const { entry } of operations) {
    const nodes = nodesOf(entry);
    const arrivals = new Map<Node, number>();
    for (const next of nodes.flatMap((node) => node.next)) arrivals.set(next, (arrivals.get(next) ?? 0) + 1);
    const follower = ({ next }: Node): Node | undefined =>
      next.length === 1 && arrivals.get(next[0]!) === 1 ? next[0] : undefined;
    const followers = new Set(nodes.map(follower));
    for (const start of nodes.filter((node) => !followers.has(node))) {
      const run: Node[] = [];
      for (let node: Node | undefined = start; node; node = follower(node)) run.push(node);
      for (const [root, steps] of scramblings(run)) {
        const last = steps.at(-1)!;
        if ((chosen ??= last.formula) !== last.formula) continue;
        // The steps before the last are then seldom used, and may give anything.
        for (const { node } of steps)
          Object.assign(node, { action: { kind: node === last.node ? 'hash' : 'scrambled' }, operands: [root] });
      }
    }
  }
}

/**
 * In straight code, the unsigned operations on two values that derive from one number, by that number. They
 * count only if they shift it and the outcome is then reduced, as to the number of a bucket.
 */
function scramblings(run: readonly Node[]): Map<Register, { node: Node; formula: string }[]> {
  const derived = new Map<Operand, Derived>();
  const found = new Map<Register, { node: Node; formula: string }[]>();
  const reduced = new Set<Register>();
  for (const node of run) {
    const { action, operands, targets } = node;
    const [target] = targets;
    // Each use of a variable starts with a copy to a temporary, which is never assigned again.
    if (action.kind === 'move' && target!.temporary && operands[0]!.kind === 'register' && !derived.has(operands[0]!))
      derived.set(operands[0]!, { root: target!, formula: 'x' });
    const inputs = operands.filter(({ kind }) => kind !== 'integer').map((operand) => derived.get(operand));
    const [first] = inputs;
    for (const assigned of targets) derived.delete(assigned);
    if (
      !first ||
      !isPure(action) ||
      target!.type.kind !== 'integer' ||
      inputs.some((input) => input?.root !== first.root)
    )
      continue;
    if (action.kind === 'move') derived.set(target!, first);
    if (action.kind !== 'binary' && action.kind !== 'convert') continue;
    const { bits, signed } = action.kind === 'binary' ? action.type : action.to;
    const name = action.kind === 'binary' ? action.operator : `from${action.from.bits}${action.from.signed}`;
    const formula = `${name} ${bits}${signed}(${operands.map((one) => (one.kind === 'integer' ? one.value : derived.get(one)?.formula))})`;
    if (formula.length > LONGEST_FORMULA) continue;
    derived.set(target!, { root: first.root, formula });
    if (inputs.length === 1 && (name === '%' || name === '&') && found.has(first.root)) reduced.add(first.root);
    if (!signed && inputs.length === 2 && /<<|>>/.test(formula) && ['^', '|', '&', '*'].includes(name))
      found.set(first.root, [...(found.get(first.root) ?? []), { node, formula }]);
  }
  return new Map([...found].filter(([root]) => reduced.has(root)));
}
