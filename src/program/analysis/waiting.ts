import type { Field, Global, Variable } from '../declarations.js';
import type { Place } from '../expression.js';
import type { Point } from '../graph.js';
import { assignedVariables, locationOf } from '../instructions.js';
import { variablesOf } from '../traversal.js';
import { accessedPlace } from './ownership.js';

/**
 * The locks that a step takes after doing something else, and that it waits for whatever that does: no branch comes
 * before them, and neither their places nor their values depend on it.
 */
export function locksAwaited(begin: Point): Map<Point, Place> {
  const changed = new Set<Field | Global | Variable>();
  const locks = new Map<Point, Place>();
  const first = begin.successors[0]!;
  for (
    let point = first;
    point.instruction.kind !== 'end' && point.successors.length === 1;
    point = point.successors[0]!
  ) {
    const { instruction } = point;
    if (instruction.kind === 'loop' || instruction.kind === 'stub') break;
    // An added assertion, as about lock order, must see the thread wait.
    if (instruction.kind === 'assert' && instruction.purpose) break;
    const place = accessedPlace(instruction);
    if (place && instruction.kind === 'lock' && point !== first)
      if (![locationOf(place), ...variablesOf(place)].some((part) => changed.has(part))) locks.set(point, place);
    if (place && instruction.kind !== 'read') changed.add(locationOf(place));
    for (const variable of assignedVariables(instruction)) changed.add(variable);
  }
  return locks;
}
