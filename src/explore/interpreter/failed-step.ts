import { pointsOfStep } from '../../program/instructions.js';
import { BLOCKED, Fault } from './fault.js';
import { freshValue } from './heap.js';
import type { Machine } from './machine.js';
import type { Routine } from './routine.js';

/**
 * A step that must wait for a lock does not happen at all, so it cannot fail either. This goes on past an instruction
 * that failed, as if it had read an arbitrary value or done nothing, and then puts the machine back.
 */
export function waitsAfterFailure(machine: Machine, routine: Routine, failed: number, workLimit: number): boolean {
  const { points } = routine.procedure;
  const rest = pointsOfStep(points[failed]!).slice(1);
  if (!rest.some(({ instruction }) => instruction.kind === 'lock')) return false;

  const skip = (point: number): number => {
    const { instruction, successors } = points[point]!;
    if (instruction.kind === 'read')
      machine.locals[routine.slotOf(instruction.target)] = freshValue(instruction.target.type);
    return successors[0]!.id;
  };
  const { locals, observer } = machine;
  const memory = machine.heap.save();
  machine.locals = locals.slice();
  machine.observer = undefined;
  try {
    let point = skip(failed);
    while (point !== BLOCKED && routine.kinds[point] !== 'end' && machine.work <= workLimit) {
      try {
        point = machine.perform(routine, point);
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
        point = skip(point);
      }
    }
    return point === BLOCKED && machine.blockedBy === 'lock';
  } finally {
    machine.heap.load(memory);
    machine.locals = locals;
    machine.observer = observer;
  }
}
