import { liveVariables } from '../../program/analysis/liveness.js';
import type { Procedure } from '../../program/graph.js';
import { accessesPlainly } from '../hazards/races.js';
import type { Executable } from '../interpreter/executable.js';
import type { Routine } from '../interpreter/routine.js';
import { mutableFields, privacyConditions } from '../interpreter/steps.js';
import type { Plan } from './state.js';

export function plansOf(executable: Executable): Map<Procedure, Plan> {
  const { program, routines, writes, usage, relevance, freed } = executable;
  const mutable = mutableFields(program);
  const planOf = (routine: Routine): Plan => {
    const { procedure } = routine;
    const visible = procedure.points.map((point) => {
      const { instruction } = point;
      // A loop invariant must hold however long the thread stands at the loop's head.
      if (instruction.kind === 'loop') return instruction.invariants.length > 0;
      // Which addresses it may give depends on what other threads have freed.
      if (instruction.kind === 'allocate')
        return instruction.target.type.kind === 'pointer' && freed.has(instruction.target.type.struct);
      return (
        instruction.kind === 'begin' && (privacyConditions(point, mutable, executable)?.map(routine.slotOf) ?? true)
      );
    });
    const live = liveVariables(procedure);
    const slots: number[][] = [];
    const own = usage.operations.get(procedure)!;
    return {
      routine,
      usage: own,
      finishes: own.effect !== 'maintenance' || routine.kinds.includes('return'),
      visible,
      writes: writes.get(routine)!,
      plain: procedure.points.map((point) => point.instruction.kind === 'begin' && accessesPlainly(point)),
      live: (point) =>
        (slots[point] ??= [...live[point]!].filter((name) => relevance.decisive.has(name)).map(routine.slotOf)),
    };
  };
  return new Map([...routines].map(([procedure, routine]) => [procedure, planOf(routine)]));
}
