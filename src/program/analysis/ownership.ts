import type { Variable } from '../declarations.js';
import type { Expression, Place } from '../expression.js';
import { variablesOf } from '../traversal.js';
import type { Instruction, Point, Procedure } from '../graph.js';
import { nodeOf } from '../instructions.js';
import { partsOf, pointee, use } from '../builders.js';

/** A guess at which nodes are still private to their thread. Clauses check each use of it. */
export interface Ownership {
  /** Whether the expression may be a node that this operation allocated. */
  mayBeOwn(expression: Expression): boolean;
  /** Some node that it allocates may point to another. */
  readonly linked: boolean;
  /** The reads, writes, locks and unlocks whose node is surely unpublished. */
  readonly privateAccesses: ReadonlySet<Point>;
  /** The variables that surely hold NULL or an unpublished node on entry to a point. */
  privateAt(point: Point): ReadonlySet<Variable>;
}

/** The place that an instruction reads, writes, locks or unlocks, or that ghost code assigns. */
export function accessedPlace(instruction: Instruction): Place | undefined {
  if (instruction.kind === 'ghost') return instruction.ghost.kind === 'variable' ? undefined : instruction.ghost;
  return 'place' in instruction ? instruction.place : undefined;
}

/** The node of that place. An added assertion counts too, if all the fields that it reads are of one variable. */
export function accessedNode(instruction: Instruction): Expression | undefined {
  if (instruction.kind === 'assert' && instruction.purpose) {
    const [first, ...others] = partsOf(instruction.formula).flatMap((part) =>
      part.kind === 'field' ? [part.node] : [],
    );
    const isSame = (node: Expression): boolean =>
      node.kind === 'variable' && first?.kind === 'variable' && node.variable === first.variable;
    return others.every(isSame) ? first : undefined;
  }
  const place = accessedPlace(instruction);
  return place && nodeOf(place);
}

type Origins = Map<Variable, Set<Point>>;

function originsOf(origins: Origins, expression: Expression): Point[] {
  return pointee(expression) ? [...variablesOf(expression)].flatMap((v) => [...(origins.get(v) ?? [])]) : [];
}

/** For each variable, the allocations that it may hold. */
function traceAllocations({ points }: Procedure): { origins: Origins; linked: boolean } {
  const origins: Origins = new Map();
  const allocations = points.filter((point) => point.instruction.kind === 'allocate');
  let linked = false;
  let changed = true;
  const add = (variable: Variable, sources: readonly Point[]): void => {
    if (variable.type.kind !== 'pointer' || sources.length === 0) return;
    const known = origins.get(variable) ?? new Set();
    changed ||= sources.some((source) => !known.has(source));
    origins.set(variable, new Set([...known, ...sources]));
  };
  const isOwn = (expression: Expression): boolean => originsOf(origins, expression).length > 0;
  while (changed) {
    changed = false;
    for (const point of points) {
      const { instruction: step } = point;
      if (step.kind === 'allocate') add(step.target, [point]);
      if (step.kind === 'assign') step.targets.forEach((to, index) => add(to, originsOf(origins, step.values[index]!)));
      if (step.kind === 'ghost' && step.ghost.kind === 'variable')
        add(step.ghost.variable, originsOf(origins, step.value));
      const node = accessedNode(step);
      if (!node || !isOwn(node)) continue;
      if (step.kind === 'read' && linked) add(step.target, allocations);
      if (step.kind === 'write' && !linked && isOwn(step.value)) changed = linked = true;
    }
  }
  return { origins, linked };
}

export function ownershipOf(procedure: Procedure): Ownership {
  const { origins, linked } = traceAllocations(procedure);
  const isPrivate = (held: ReadonlySet<Variable>, expression: Expression): boolean =>
    expression.kind === 'null' || (expression.kind === 'variable' && held.has(expression.variable));
  const isPrivateAccess = (held: ReadonlySet<Variable>, { instruction }: Point): boolean => {
    const node = accessedNode(instruction);
    return !!node && (!!pointee(node)!.local || isPrivate(held, node));
  };

  function after(point: Point, held: ReadonlySet<Variable>): Set<Variable> {
    const { instruction } = point;
    const next = new Set(held);
    if (instruction.kind === 'allocate') next.add(instruction.target);
    if (instruction.kind === 'read') next.delete(instruction.target);
    if (instruction.kind === 'assign')
      instruction.targets.forEach((target, index) => {
        if (origins.has(target) && isPrivate(held, instruction.values[index]!)) next.add(target);
        else next.delete(target);
      });
    if (instruction.kind === 'write' && !isPrivateAccess(held, point)) {
      const escaping = originsOf(origins, instruction.value);
      for (const variable of held)
        if (!pointee(use(variable))!.local && escaping.some((origin) => linked || origins.get(variable)?.has(origin)))
          next.delete(variable);
    }
    return next;
  }

  const heldAt = new Map<Point, ReadonlySet<Variable>>([[procedure.points[0]!, new Set()]]);
  const pending = new Set(heldAt.keys());
  for (const point of pending) {
    pending.delete(point);
    const held = after(point, heldAt.get(point)!);
    for (const successor of point.successors) {
      const before = heldAt.get(successor);
      const common = before ? new Set([...before].filter((variable) => held.has(variable))) : held;
      if (common.size === before?.size) continue;
      heldAt.set(successor, common);
      pending.add(successor);
    }
  }
  return {
    mayBeOwn: (expression) => originsOf(origins, expression).length > 0,
    linked,
    privateAt: (point) => heldAt.get(point)!,
    privateAccesses: new Set(procedure.points.filter((point) => isPrivateAccess(heldAt.get(point)!, point))),
  };
}
