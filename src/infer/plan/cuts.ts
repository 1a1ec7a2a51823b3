import { type Analysis, type Operation, seesInterference } from '../../encode/analysis.js';
import type { Point } from '../../program/graph.js';

/** A join becomes a cut point after this many steps; any point does after twice as many. */
const LONG = 12;
/** Code that this many cut points lead to is not repeated for each. */
const SOURCES = 4;

/** The loop heads, and enough further points to keep every clause short however long the operation. */
export function cutPoints(analysis: Analysis, operation: Operation): Point[] {
  const { points } = operation.procedure;
  const arrivals = points.map(() => [] as { sources: ReadonlySet<Point>; length: number; inStep: boolean }[]);
  const cuts: Point[] = [];
  for (const point of points) {
    const { kind } = point.instruction;
    const ways = arrivals[point.id]!;
    let sources: ReadonlySet<Point> = new Set(ways.flatMap((way) => [...way.sources]));
    let length = Math.max(0, ...ways.map((way) => way.length));
    const inStep = ways.some((way) => way.inStep);
    const isWorthwhile = ways.length > 1 ? length >= LONG || sources.size >= SOURCES : length >= 2 * LONG;
    if (kind === 'loop' || (isWorthwhile && !inStep && kind !== 'return')) cuts.push(point);
    if (point.id === 0 || cuts.at(-1) === point) [sources, length] = [new Set([point]), 0];
    if (kind === 'begin' && seesInterference(analysis, operation, point)) length++;
    for (const next of point.successors)
      arrivals[next.id]!.push({ sources, length, inStep: kind === 'begin' || (inStep && kind !== 'end') });
  }
  return cuts;
}
