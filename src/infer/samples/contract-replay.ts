import type { Analysis, Operation } from '../../encode/analysis.js';
import { ghost, use } from '../../program/builders.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Moment, Value } from '../../explore/interpreter/run.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { type Sampler } from './traces.js';

/** How many steps of others a thread waits at a point, when it waits neither least nor most. */
const STAY = 4;

export interface Replay {
  /** The moments at which threads stood at each watched point. `values` follows `slotsOf`. */
  readonly visits: ReadonlyMap<Point, readonly Moment[]>;
  /** How many operations returned before a step or a result first went against its contract. */
  readonly agreed: number;
  readonly agrees: boolean;
}

/** Where a moment keeps each variable of an operation. */
export const slotsOf = ({ procedure, contract }: Operation): Variable[] => [
  ...procedure.variables,
  ...contract.ghosts.keys(),
];

function compileContract(operation: Operation, compile: FormulaCompiler) {
  const { contract } = operation;
  const results = contract.resultTypes.map((type) => ghost('result', type));
  const slots = [...slotsOf(operation), ...contract.universals, ...results];
  const of = (formula: Expression) => compile(formula, (variable) => slots.indexOf(variable));
  return {
    size: slots.length,
    firstResult: slots.length - results.length,
    universal: slotsOf(operation).length,
    initial: [...contract.ghosts].map(([ghost, value]) => ({
      slot: slots.indexOf(ghost),
      value: value ? of(value) : () => 1,
    })),
    updates: [...contract.updates].map(([ghost, value]) => ({ slot: slots.indexOf(ghost), value: of(value) })),
    step: contract.step.map(({ formula }) => of(formula)),
    returning: contract.returning(results.map(use)).map(({ formula }) => of(formula)),
  };
}

/** Replays the runs under an abstraction, keeping the ghost variables. It may stop at the first disagreement. */
export function replayContracts(
  { abstraction, operations }: Analysis,
  sampler: Sampler,
  compile: FormulaCompiler,
  mayStop: boolean,
): Replay {
  const contracts = new Map(operations.map((operation) => [operation.procedure, compileContract(operation, compile)]));
  const visits = new Map<Point, Moment[]>();
  let [agreed, agrees] = [0, true];
  for (const { snapshots, events, keys } of sampler.traces) {
    // The demands of helping mix `old` with `past`, which a moment cannot express.
    const universals = abstraction.keyed ? keys : abstraction.stepsLookBack ? [] : [0];
    // Until its next write, a thread that visited a point could as well have stayed there.
    const resting = new Map<number, { time: number }[]>();
    const rest = (thread: number, until: number): void => {
      resting
        .get(thread)
        ?.forEach(
          (moment, index) =>
            (moment.time =
              index % 3 === 2 ? moment.time : Math.min(until, moment.time + (index % 3 === 0 ? Infinity : STAY))),
        );
      resting.delete(thread);
    };
    const calls = new Map<number, { contract: ReturnType<typeof compileContract>; since: number; values: Value[] }>();
    for (const event of events) {
      const { thread: self, time } = event;
      if (event.kind === 'call') {
        const contract = contracts.get(event.operation)!;
        const values = Object.assign(new Array<Value>(contract.size).fill(0), event.args);
        for (const { slot, value } of contract.initial)
          values[slot] = value({ snapshots, since: time, time, self, values });
        calls.set(self, { contract, since: time, values });
        continue;
      }
      const { contract, since, values } = calls.get(self)!;
      if (event.kind === 'change') rest(self, time - 1);
      if (event.kind === 'visit') {
        if (!visits.has(event.point)) visits.set(event.point, []);
        const moment = { snapshots, since, time, self, values: event.locals.concat(values.slice(event.locals.length)) };
        visits.get(event.point)!.push(moment);
        resting.set(self, [...(resting.get(self) ?? []), moment]);
      } else if (event.kind === 'return') {
        event.results.forEach((result, index) => (values[contract.firstResult + index] = result));
        agrees &&= contract.returning.every((holds) => holds({ snapshots, since, time, self, values }) === 1);
        if (agrees) agreed++;
      } else if (!sampler.isSameStructure(snapshots[time - 1]!, snapshots[time]!)) {
        const moment = { snapshots, since: time - 1, time, self, values };
        for (const universal of universals) {
          values[contract.universal] = universal;
          agrees &&= contract.step.every((holds) => holds(moment) === 1);
        }
        const updated = contract.updates.map(({ value }) => value(moment));
        contract.updates.forEach(({ slot }, index) => (values[slot] = updated[index]!));
      }
      if (mayStop && !agrees) return { visits, agreed, agrees };
    }
  }
  return { visits, agreed, agrees };
}
