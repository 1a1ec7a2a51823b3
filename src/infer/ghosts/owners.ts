// A ghost for each flag or number that the code uses as a lock, which remembers the thread that took it.
import { sharedWriteOf, type Analysis } from '../../encode/analysis.js';
import { assign, type GhostCode } from '../../encode/ghosts/code.js';
import { ghostField, ghostGlobal } from '../../encode/ghosts/editor.js';
import { SELF, UNLOCKED } from '../../program/builders.js';
import { THREAD, type Field, type Global, type Type } from '../../program/declarations.js';
import type { Expression, NamedPlace, Place } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { locationOf, pointsOfStep } from '../../program/instructions.js';

type Location = Field | Global;

const literalOf = (value: Expression): boolean | bigint | undefined =>
  value.kind === 'bool' || value.kind === 'int' ? value.value : undefined;

/** The places that one step tests and sets to some value, and that another sets back blindly, each with that value. */
function spinLocks({ operations }: Analysis): Map<Location, boolean | bigint> {
  const taken = new Map<Location, boolean | bigint>();
  const released: [Location, boolean | bigint][] = [];
  for (const operation of operations)
    for (const step of operation.procedure.points
      .filter(({ instruction }) => instruction.kind === 'begin')
      .map(pointsOfStep)) {
      const read = step.flatMap(({ instruction }) =>
        instruction.kind === 'read' ? [locationOf(instruction.place)] : [],
      );
      for (const point of step) {
        const value = point.instruction.kind === 'write' ? literalOf(point.instruction.value) : undefined;
        const location = sharedWriteOf(operation, point);
        if (value === undefined || !location) continue;
        if (read.includes(location)) taken.set(location, value);
        else released.push([location, value]);
      }
    }
  return new Map(
    [...taken].filter(([location, value]) => released.some(([other, free]) => other === location && free !== value)),
  );
}

function ownerOf(lock: Location): Location {
  const type: Type = lock.type.kind === 'array' ? { ...lock.type, element: THREAD } : THREAD;
  return 'struct' in lock
    ? ghostField(lock.struct, `${lock.name}_holder`, type)
    : ghostGlobal(`${lock.name}_holder`, type);
}

function beside(place: Place, ghost: Location): Place {
  if (place.kind === 'element') return { ...place, array: beside(place.array, ghost) as NamedPlace };
  return place.kind === 'field' ? { ...place, field: ghost as Field } : { ...place, global: ghost as Global };
}

export function trackOwners(analysis: Analysis): { declarations: Location[]; code: [Point, GhostCode[]][] } {
  const locks = spinLocks(analysis);
  const owners = new Map([...locks.keys()].map((lock) => [lock, ownerOf(lock)]));
  const code = analysis.program.operations
    .flatMap(({ points }) => points)
    .flatMap((point): [Point, GhostCode[]][] => {
      const { instruction: step } = point;
      const owner = step.kind === 'write' && owners.get(locationOf(step.place));
      if (!owner) return [];
      const takes = literalOf(step.value) === locks.get(locationOf(step.place));
      // An exchange that finds the lock taken leaves it with its holder.
      const read = takes ? formerValue(point) : undefined;
      return [
        [
          point,
          [
            assign(
              beside(step.place, owner),
              takes ? SELF : UNLOCKED,
              read && { kind: 'binary', operator: '!=', left: read, right: step.value },
            ),
          ],
        ],
      ];
    });
  return { declarations: [...owners.values()], code };

  function formerValue(write: Point): Expression | undefined {
    const { points } = analysis.program.operations.find((procedure) => procedure.points[write.id] === write)!;
    const { instruction: before, successors } = points[write.id - 1]!;
    const isExchange =
      before.kind === 'read' &&
      write.instruction.kind === 'write' &&
      successors[0] === write &&
      locationOf(before.place) === locationOf(write.instruction.place);
    const isOnlyWay = points.filter((point) => point.successors.includes(write)).length === 1;
    return isExchange && isOnlyWay ? { kind: 'variable', variable: before.target } : undefined;
  }
}
