// Finds the registers that have one value wherever they are assigned, and drops the branches that this decides.
import {
  fold,
  isPure,
  mayDisplace,
  nodesOf,
  type Code,
  type Node,
  type Operand,
  type Register,
} from '../lower/code.js';
import { pastSkips } from '../lower/functions.js';
import { integerOf, isTrue, sameConstant, type Address, type Constant } from '../memory/constants.js';
import type { CType } from '../types/types.js';

/** `allocated` is some address, since allocation does not fail. */
type Knowledge = Constant | 'allocated' | 'unknown';

/** What a load gives, if no operation writes there. */
export type FixedValue = (address: Address, type: CType) => Constant | undefined;

export function propagateConstants({ entry }: Code, fixed: FixedValue): void {
  const known = new Map<Register, Knowledge>();
  const valueOf = (operand: Operand): Knowledge =>
    operand.kind === 'register' ? (known.get(operand) ?? 'unknown') : operand;
  const successors = ({ action, operands, next }: Node): Node[] => {
    const condition = action.kind === 'branch' ? valueOf(operands[0]!) : 'unknown';
    return condition === 'unknown' ? next : [next[condition === 'allocated' || isTrue(condition) ? 0 : 1]!];
  };

  const reached = new Set([entry]);
  for (let changed = true; changed;) {
    changed = false;
    for (const node of reached) {
      for (const target of node.targets) {
        const [before, value] = [known.get(target), resultOf(node, node.operands.map(valueOf), fixed)];
        const joined = before ? join(before, value) : value;
        changed ||= joined !== before;
        known.set(target, joined);
      }
      for (const next of successors(node)) reached.add(next);
    }
  }

  for (const node of reached) {
    const next = successors(node);
    const isSettled = node.targets.length === 1 && typeof known.get(node.targets[0]!) === 'object';
    if (isSettled || next.length < node.next.length)
      Object.assign(node, { action: { kind: 'skip' }, operands: [], targets: [] });
    node.next = next;
  }
  for (const node of reached)
    node.operands = node.operands.map((operand) => {
      const value = valueOf(operand);
      return typeof value === 'object' ? value : operand;
    });
  for (const node of nodesOf(entry)) node.next = node.next.map(pastSkips);
}

function join(a: Knowledge, b: Knowledge): Knowledge {
  return a === b || (typeof a === 'object' && typeof b === 'object' && sameConstant(a, b)) ? a : 'unknown';
}

function resultOf({ action }: Node, values: readonly Knowledge[], fixed: FixedValue): Knowledge {
  const [first, second] = values;
  if (action.kind === 'allocate') return 'allocated';
  if (action.kind === 'load')
    return (typeof first === 'object' && first.kind === 'address' && fixed(first, action.type)) || 'unknown';
  if (!isPure(action)) return 'unknown';
  // Whether NULL may be moved depends on what becomes of the result.
  if (typeof first === 'object' && !isTrue(first) && mayDisplace(action)) return 'unknown';
  if (values.every((value) => typeof value === 'object')) return fold(action, values as Constant[]) ?? 'unknown';
  if (first === 'allocated' && (action.kind === 'move' || action.kind === 'offset')) return first;
  const other = first === 'allocated' ? second : second === 'allocated' ? first : undefined;
  const isNullTest =
    action.kind === 'binary' && ['==', '!='].includes(action.operator) && typeof other === 'object' && !isTrue(other);
  return isNullTest ? integerOf(action.operator === '!=') : 'unknown';
}
