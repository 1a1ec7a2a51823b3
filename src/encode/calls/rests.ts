// Where a call may rest while others run. From one resting point to the next it does at most one thing that others can
// notice or hold up. All else commutes with their steps, so the whole stretch counts as one.
import type { Point } from '../../program/graph.js';
import { stepBody } from '../../program/instructions.js';
import { seesInterference, type Analysis, type Operation } from '../analysis.js';
import { pointsInSteps } from '../ghosts/editor.js';

export function interacts(analysis: Analysis, operation: Operation, point: Point): boolean {
  const { kind } = point.instruction;
  if (kind !== 'begin') return kind === 'assume' || (kind !== 'return' && point.successors.length === 0);
  const mayBlock = stepBody(point).some((inner) => inner.kind === 'lock' || inner.kind === 'assume');
  return mayBlock || seesInterference(analysis, operation, point);
}

/** If `beforeEach`, a call also rests just before a first step, so that its record says what it is about to do. */
export function restingPoints(analysis: Analysis, operation: Operation, beforeEach: boolean): Point[] {
  const inSteps = pointsInSteps(operation.procedure);
  const hasActed = new Set<Point>();
  const rests: Point[] = [];
  for (const point of operation.procedure.points) {
    const isOutside = !inSteps.has(point);
    const acts = isOutside && interacts(analysis, operation, point);
    const isRest = isOutside && (point.instruction.kind === 'loop' || (acts && (beforeEach || hasActed.has(point))));
    if (isRest) rests.push(point);
    // Getting past a local assumption is nothing that others could notice.
    if ((acts && point.instruction.kind === 'begin') || (hasActed.has(point) && !isRest))
      for (const next of point.successors) hasActed.add(next);
  }
  return rests;
}
