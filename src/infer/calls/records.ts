// One record serves all operations: variables that are alike share a slot, so one fact can cover every inlined copy.
import type { Analysis } from '../../encode/analysis.js';
import type { CallSubjects } from '../../encode/calls/plan.js';
import { ghost, use } from '../../program/builders.js';
import { INT, THREAD, type Variable } from '../../program/declarations.js';
import type { Point } from '../../program/graph.js';
import { sameType } from '../../program/traversal.js';
import type { Quantities } from '../learner/quantities.js';

export interface Records {
  readonly slots: readonly Variable[];
  readonly records: ReadonlyMap<Point, readonly (Variable | undefined)[]>;
}

/** Each slot is one of the variables that it holds. */
export function recordsOf({ operations }: Analysis, rests: readonly Point[], quantities: Quantities): Records {
  const slots: Variable[] = [];
  const areAlike = (slot: Variable, variable: Variable): boolean =>
    slot.name === variable.name &&
    sameType(slot.type, variable.type) &&
    quantities.of(use(slot)) === quantities.of(use(variable));
  const records = rests.map((point): [Point, (Variable | undefined)[]] => {
    const record: (Variable | undefined)[] = [];
    for (const variable of operations.find(({ procedure }) => procedure.points[point.id] === point)!.liveAt(point)) {
      const free = slots.findIndex((slot, index) => !record[index] && areAlike(slot, variable));
      record[free < 0 ? slots.push(variable) - 1 : free] = variable;
    }
    return [point, record];
  });
  return {
    slots,
    records: new Map(records.map(([point, record]) => [point, Array.from(slots, (_, slot) => record[slot])])),
  };
}

export function subjectsOf({ slots }: Records, prefix: string): CallSubjects {
  return {
    at: ghost(`${prefix}at`, INT),
    self: ghost(`${prefix}SELF`, THREAD),
    slots: slots.map(({ name, type, temporary }) => ghost(prefix + (temporary ? `[${name}]` : name), type)),
  };
}
