// Which of the program's fixed locks a thread surely holds at each point.
import type { Place } from '../expression.js';
import type { Point, Procedure } from '../graph.js';
import { locationOf } from '../instructions.js';
import { printExpression } from '../print.js';

/** The name of a lock that is the same for all threads: a global, or a field of a constant global. */
export function fixedLock(place: Place): string | undefined {
  const isFixed =
    place.kind === 'global' || (place.kind === 'field' && place.node.kind === 'global' && place.node.global.constant);
  return isFixed ? printExpression(place) : undefined;
}

/** On entry to each point, by its id. `always` are held throughout. */
export function locksets({ points }: Procedure, always: readonly string[]): ReadonlySet<string>[] {
  const held: Set<string>[] = [new Set(always)];
  const owners = new Map<string, object>();
  const pending = new Set<Point>([points[0]!]);
  for (const point of pending) {
    pending.delete(point);
    const { instruction } = point;
    const after = new Set(held[point.id]);
    if (instruction.kind === 'lock' || instruction.kind === 'unlock') {
      const name = fixedLock(instruction.place);
      const location = locationOf(instruction.place);
      if (name) owners.set(name, location);
      if (name && instruction.kind === 'lock') after.add(name);
      // Another name may stand for the same lock.
      if (instruction.kind === 'unlock')
        for (const [other, owner] of owners) if (owner === location) after.delete(other);
    }
    for (const next of point.successors) {
      const before = held[next.id];
      const common = new Set([...(before ?? after)].filter((name) => after.has(name)));
      if (common.size === before?.size) continue;
      held[next.id] = common;
      pending.add(next);
    }
  }
  return held;
}
