import { type Field, type Global, THREAD, type Variable } from './declarations.js';
import type { Expression } from './expression.js';
import type { Instruction, Procedure } from './graph.js';
import { locationOf, stepBody } from './instructions.js';

/** A bool or int that the code uses as a lock, with the ghost that remembers which thread took it. */
export interface SpinLock {
  readonly taken: boolean | bigint;
  readonly holder: Field | Global;
}

export type SpinLocks = ReadonlyMap<Field | Global, SpinLock>;

const literalOf = (value: Expression): boolean | bigint | undefined =>
  value.kind === 'bool' || value.kind === 'int' ? value.value : undefined;

function freshVariables({ points }: Procedure): Set<Variable> {
  const fresh = new Set<Variable>();
  for (const { instruction: step } of points) {
    if (step.kind === 'allocate') fresh.add(step.target);
    if (step.kind !== 'assign') continue;
    step.values.forEach(
      (value, index) => value.kind === 'variable' && fresh.has(value.variable) && fresh.add(step.targets[index]!),
    );
  }
  return fresh;
}

/**
 * The places that one step tests and sets to some value, and that another sets back blindly, each with that value.
 * This is a guess, and a wrong one is harmless: nothing in the program reads the ghost.
 */
export function findSpinLocks(operations: readonly Procedure[]): Map<Field | Global, boolean | bigint> {
  const taken = new Map<Field | Global, boolean | bigint>();
  const released: [Field | Global, boolean | bigint][] = [];
  for (const procedure of operations) {
    const fresh = freshVariables(procedure);
    for (const step of procedure.points.filter(({ instruction }) => instruction.kind === 'begin').map(stepBody)) {
      const read = step.flatMap((instruction) => (instruction.kind === 'read' ? [locationOf(instruction.place)] : []));
      for (const instruction of step) {
        if (instruction.kind !== 'write') continue;
        const { place } = instruction;
        const value = literalOf(instruction.value);
        if (
          value === undefined ||
          place.kind === 'element' ||
          (place.kind === 'field' && place.node.kind === 'variable' && fresh.has(place.node.variable))
        )
          continue;
        if (read.includes(locationOf(place))) taken.set(locationOf(place), value);
        else released.push([locationOf(place), value]);
      }
    }
  }
  return new Map(
    [...taken].filter(([location, value]) => released.some(([other, free]) => other === location && free !== value)),
  );
}

/** The ghost of a spin lock, as the next field of its struct or the next global. */
export function holderOf(lock: Field | Global, siblings: readonly (Field | Global)[]): Field | Global {
  let name = `${lock.name}_holder`;
  while (siblings.some((sibling) => sibling.name === name)) name += '_';
  return { ...lock, name, type: THREAD, index: siblings.length, ghost: true };
}

/** The write to the ghost that goes with an instruction, if it writes a spin lock. */
export function holderWrite(locks: SpinLocks, instruction: Instruction): Instruction | undefined {
  const lock = instruction.kind === 'write' && locks.get(locationOf(instruction.place));
  if (!lock) return undefined;
  const { place, value } = instruction;
  const { holder } = lock;
  if (place.kind === 'element') return undefined;
  return {
    kind: 'write',
    place: place.kind === 'field' ? { ...place, field: holder as Field } : { ...place, global: holder as Global },
    value: { kind: 'constant', name: literalOf(value) === lock.taken ? 'SELF' : 'UNLOCKED' },
  };
}
