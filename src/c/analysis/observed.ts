// NULL plus an offset is kept as NULL, so that going through it is an error. That is wrong wherever the value shows.
import { isPure, type Node, type Operand } from '../lower/code.js';

const PASSING = ['move', 'convert', 'offset', 'advance'];

/** The operands whose value may be compared, stored, freed or returned, and not just gone through. */
export function observedOperands(nodes: readonly Node[]): Set<Operand> {
  const observed = new Set<Operand>();
  const sources = new Map<Operand, Operand[]>();
  for (const { action, operands, targets } of nodes) {
    const isPassed = PASSING.includes(action.kind);
    const isAccess = 'type' in action && !isPure(action);
    if (isPassed) sources.set(targets[0]!, [...(sources.get(targets[0]!) ?? []), operands[0]!]);
    for (const operand of operands.slice(isPassed || isAccess ? 1 : 0)) observed.add(operand);
  }
  for (const operand of observed) for (const source of sources.get(operand) ?? []) observed.add(source);
  return observed;
}
