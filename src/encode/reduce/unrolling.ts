// Chooses the loops to unroll in `__init__` and in atomic steps, where no invariant can stand for them.
import { fillOf } from '../../program/analysis/fills.js';
import { bodyOf, predecessorsOf } from '../../program/analysis/loops.js';
import type { Variable } from '../../program/declarations.js';
import type { Point, Procedure } from '../../program/graph.js';
import { assignedVariables, usedVariables } from '../../program/instructions.js';
import { variablesOf } from '../../program/traversal.js';
import { pointsInSteps } from '../ghosts/editor.js';
import { specialise } from './specialise.js';

const MORE_POINTS = 600;

/** These variables, and those whose values are copied into them. */
export function withSources({ points }: Procedure, variables: Iterable<Variable>): Set<Variable> {
  const all = new Set(variables);
  for (const variable of all)
    for (const { instruction } of points) {
      const value = instruction.kind === 'assign' && instruction.values[instruction.targets.indexOf(variable)];
      if (value) variablesOf(value).forEach((source) => all.add(source));
    }
  return all;
}

export function loopsToUnroll(procedure: Procedure, isInitializer: boolean): Point[] {
  const inSteps = pointsInSteps(procedure);
  const heads = procedure.points.filter(({ instruction }) => instruction.kind === 'loop');
  return heads.filter((head) => (isInitializer ? !fillOf(procedure, head) : inSteps.has(head)));
}

export function unroll(procedure: Procedure, heads: readonly Point[]): void {
  const predecessors = predecessorsOf(procedure);
  const bodies = heads.map((head) => bodyOf(head, predecessors));
  const exits = bodies.flatMap((body) =>
    [...body].filter(({ successors }) => successors.some((next) => !body.has(next))),
  );
  const counters = withSources(
    procedure,
    exits.flatMap(({ instruction }) => usedVariables(instruction)),
  );
  const changesIn = (head: Point, variable: Variable): boolean =>
    [...bodyOf(head, predecessors)].some(({ instruction }) => assignedVariables(instruction).includes(variable));
  specialise(procedure, {
    keeps: (variable, point) =>
      counters.has(variable) &&
      (point.instruction.kind !== 'loop' || heads.includes(point) || !changesIn(point, variable)),
    unrolls: (head) => heads.includes(head),
    split: new Set(),
    mostPoints: 4 * procedure.points.length + MORE_POINTS,
  });
}
