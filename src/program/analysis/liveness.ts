import type { Variable } from '../declarations.js';
import type { Procedure } from '../graph.js';
import { assignedVariables, usedVariables } from '../instructions.js';

/** The variables live on entry to each point, by its id. Each set is in the order of `procedure.variables`. */
export function liveVariables(procedure: Procedure): ReadonlySet<Variable>[] {
  const live = procedure.points.map(() => new Set<Variable>());
  walkLiveRanges(procedure, { liveAt: (id, variable) => live[id]?.add(variable) });
  return live;
}

/** The ids of the points that assign a value which may be read. */
export function liveAssignments(procedure: Procedure): ReadonlySet<number> {
  const ids = new Set<number>();
  walkLiveRanges(procedure, { assignedAt: (id) => ids.add(id) });
  return ids;
}

interface RangeVisitor {
  readonly liveAt?: (id: number, variable: Variable) => void;
  readonly assignedAt?: (id: number) => void;
}

/** Walks back from each use of each variable to the assignments that reach it. */
function walkLiveRanges({ points, variables }: Procedure, visitor: RangeVisitor): void {
  const predecessors = points.map((): number[] => []);
  const assigned = points.map((point) => assignedVariables(point.instruction));
  const uses = new Map(variables.map((variable): [Variable, number[]] => [variable, []]));
  for (const point of points) {
    for (const successor of point.successors) predecessors[successor.id]?.push(point.id);
    for (const variable of usedVariables(point.instruction)) uses.get(variable)?.push(point.id);
  }

  const lastVisitor = points.map((): Variable | undefined => undefined);
  for (const [variable, pending] of uses) {
    for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
      if (lastVisitor[id] === variable) continue;
      lastVisitor[id] = variable;
      visitor.liveAt?.(id, variable);
      for (const predecessor of predecessors[id] ?? []) {
        if (assigned[predecessor]?.includes(variable)) visitor.assignedAt?.(predecessor);
        else pending.push(predecessor);
      }
    }
  }
}
