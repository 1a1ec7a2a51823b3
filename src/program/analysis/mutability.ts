// Which fields and globals operations may change once other threads can see them.
import type { Field, Global } from '../declarations.js';
import type { Point } from '../graph.js';
import { locationOf } from '../instructions.js';
import type { Program } from '../program.js';
import { accessedPlace, type Ownership } from './ownership.js';

/** The field or global that a point changes in shared memory. */
export function sharedLocationWritten({ privateAccesses }: Ownership, point: Point): Field | Global | undefined {
  const { instruction } = point;
  if (instruction.kind === 'stub') return instruction.field;
  const place = accessedPlace(instruction);
  return place && instruction.kind !== 'read' && !privateAccesses.has(point) ? locationOf(place) : undefined;
}

export function stubbedFields({ operations }: Program): Set<Field> {
  const instructions = operations.flatMap(({ points }) => points.map(({ instruction }) => instruction));
  return new Set(instructions.flatMap((instruction) => (instruction.kind === 'stub' ? [instruction.field] : [])));
}
