// A data race is a state in which two calls are about to access one place, one writing, and at least one not atomically.
import { and, equal, int, not, type Term } from '../../logic/term.js';
import type { Goal } from '../../logic/horn.js';
import type { Place } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { assignedVariables, locationOf, pointsOfStep } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import { variablesOf } from '../../program/traversal.js';
import type { Analysis } from '../analysis.js';
import type { Scope } from '../scope.js';
import { cellOf } from '../symbolic/evaluate.js';
import type { CallsPlan } from './plan.js';
import type { Call, World } from './world.js';

export interface Access {
  readonly point: Point;
  readonly place: Place;
  readonly writes: boolean;
  readonly isPlain: boolean;
}

/** The accesses of a step that are not to a private node. */
function accessesOf({ operations }: Analysis, begin: Point): Access[] {
  if (begin.instruction.kind !== 'begin') return [];
  return pointsOfStep(begin).flatMap((point) => {
    const { instruction: step } = point;
    if (step.kind !== 'read' && step.kind !== 'write') return [];
    if (operations.some(({ ownership }) => ownership.privateAccesses.has(point))) return [];
    return [{ point, place: step.place, writes: step.kind === 'write', isPlain: step.order === 'plain' }];
  });
}

const conflict = (first: Access, second: Access): boolean =>
  locationOf(first.place) === locationOf(second.place) &&
  (first.writes || second.writes) &&
  (first.isPlain || second.isPlain);

/** Whether any two accesses could race, going by their fields alone. */
export function mayRace(analysis: Analysis): boolean {
  const accesses = analysis.program.operations.flatMap(({ points }) =>
    points.flatMap((point) => accessesOf(analysis, point)),
  );
  return accesses.some((first) => first.isPlain && accesses.some((second) => conflict(first, second)));
}

/** That no access of this call's next step meets one of the other call's. */
export function raceGoals(
  scope: Scope,
  plan: CallsPlan,
  { heap }: World,
  call: Call,
  rest: Point,
  other: Call,
): Goal[] {
  // An address that the record does not determine may be any.
  const addressOf = ({ slots, self }: Call, at: Point, { place }: Access): (Term | undefined)[] => {
    const record = plan.records.get(at)!;
    const reassigned = pointsOfStep(at).flatMap(({ instruction }) => assignedVariables(instruction));
    if (![...variablesOf(place)].every((variable) => record.includes(variable) && !reassigned.includes(variable)))
      return [];
    const values = new Map(record.flatMap((variable, slot) => (variable ? [[variable, slots[slot]!] as const] : [])));
    const { node, index } = cellOf(scope, place, { heap, self, values });
    return [node, index];
  };
  return accessesOf(scope, rest).flatMap((mine) =>
    plan.rests.flatMap((at, position) =>
      accessesOf(scope, at)
        .filter((theirs) => mine.isPlain && conflict(mine, theirs))
        .map((theirs) => {
          const [here, there] = [addressOf(call, rest, mine), addressOf(other, at, theirs)];
          const meet = here.flatMap((part, index) => (part && there[index] ? [equal(part, there[index])] : []));
          const what = `${mine.writes ? 'write' : 'read'} of ${printExpression(mine.place)}`;
          return {
            formula: not(and(equal(other.at, int(position)), ...meet)),
            description: `this plain ${what} does not race with the ${theirs.writes ? 'write' : 'read'} at line ${theirs.point.span.start.line}`,
            span: mine.point.span,
          };
        }),
    ),
  );
}
