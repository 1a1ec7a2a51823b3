// The loops of a procedure, and those among them that count through a range.
import { binary, literal } from '../builders.js';
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { folded } from '../folding.js';
import type { Point, Procedure } from '../graph.js';
import { assignedVariables } from '../instructions.js';
import { substitute, variablesOf } from '../traversal.js';
import { liveVariables } from './liveness.js';

export function predecessorsOf({ points }: Procedure): Point[][] {
  const predecessors = points.map((): Point[] => []);
  for (const point of points) for (const next of point.successors) predecessors[next.id]!.push(point);
  return predecessors;
}

/** The head, and the points that lead back to it without passing it. */
export function bodyOf(head: Point, predecessors: readonly (readonly Point[])[]): Set<Point> {
  const body = new Set([head, ...predecessors[head.id]!.filter(({ id }) => id >= head.id)]);
  for (const point of body) if (point !== head) predecessors[point.id]!.forEach((earlier) => body.add(earlier));
  return body;
}

/** `for (counter = ...; counter < bound; counter++)`, or `counter >= bound` with `counter--`. */
export interface CountedLoop {
  readonly counter: Variable;
  readonly step: 1n | -1n;
  /** No round changes it. */
  readonly bound: Expression;
  /** The value that the counter is given just before the loop, if that is plain to see. */
  readonly start?: Expression;
  readonly test: Point;
  /** The last instruction of each round. */
  readonly increment: Point;
  /** The rest of a round, in order. It has no loop, leaves only to `increment`, and passes on no variable. */
  readonly round: readonly Point[];
}

function stepOf({ instruction }: Point, counter: Variable): bigint | undefined {
  if (instruction.kind !== 'assign' || instruction.targets.length > 1 || instruction.targets[0] !== counter)
    return undefined;
  const [value] = instruction.values as [Expression];
  if (value.kind !== 'binary' || value.left.kind !== 'variable' || value.left.variable !== counter) return undefined;
  const step = ['+', '-'].includes(value.operator) && folded(substitute(value, new Map([[counter, literal(0n)]])));
  return step && step.kind === 'int' ? step.value : undefined;
}

export function countedLoop(procedure: Procedure, head: Point): CountedLoop | undefined {
  const predecessors = predecessorsOf(procedure);
  const body = bodyOf(head, predecessors);
  const test = head.successors[0]!;
  const [entry, increment, ...others] = predecessors[head.id]!;
  if (head.instruction.kind !== 'loop' || head.instruction.invariants.length > 0) return undefined;
  if (!increment || others.length > 0 || body.has(entry!) || test.instruction.kind !== 'branch') return undefined;
  const { condition } = test.instruction;
  if (condition.kind !== 'binary' || condition.left.kind !== 'variable') return undefined;
  const counter = condition.left.variable;
  const step = stepOf(increment, counter);
  const offsets: Record<string, bigint> = step === 1n ? { '<': 0n, '<=': 1n } : { '>=': 0n, '>': 1n };
  const offset = offsets[condition.operator];
  if ((step !== 1n && step !== -1n) || offset === undefined) return undefined;

  const round = procedure.points.filter((point) => body.has(point) && ![head, test, increment].includes(point));
  const isClosed = round.every(
    ({ instruction, successors }) => instruction.kind !== 'loop' && successors.every((next) => body.has(next)),
  );
  const kept = new Set([...liveVariables(procedure)[head.id]!, ...variablesOf(condition)]);
  const passesOn = round.some(({ instruction }) =>
    assignedVariables(instruction).some((variable) => kept.has(variable)),
  );
  if (!isClosed || passesOn || body.has(test.successors[1]!) || variablesOf(condition.right).has(counter))
    return undefined;
  const { instruction: first } = entry!;
  const start = first.kind === 'assign' ? first.values[first.targets.indexOf(counter)] : undefined;
  const bound = folded(offset ? binary(condition.right, '+', literal(offset)) : condition.right);
  return { counter, step, bound, start: start && folded(start), test, increment, round };
}
