import type { Analysis, Operation } from '../encode/analysis.js';
import { ghost, use } from '../encode/formulas.js';
import { formulaCompiler } from '../explore/formula.js';
import type { Moment, Run, Value } from '../explore/run.js';
import { simulator } from '../explore/simulate.js';
import type { Variable } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import { typeOf } from '../program/expressions.js';
import type { Point } from '../program/graph.js';
import type { FlowModel } from '../program/program.js';

export const SAMPLE_THREADS = 3;
export const SAMPLE_KEYS = [1, 2, 3, 4];

/** Seeded, and counted rather than timed, so that the same program always gets the same samples. */
export function sampleRuns({ program }: Analysis, watch: ReadonlySet<Point>, first: number, count: number): Run[] {
  const simulate = simulator(program);
  return Array.from({ length: count }, (_, index) => {
    const seed = first + index;
    return simulate({ seed, threads: SAMPLE_THREADS, operations: 16, keys: SAMPLE_KEYS.length - (seed % 3), watch });
  });
}

export type Compiler = ReturnType<typeof formulaCompiler>;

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

function compileContract(operation: Operation, compile: Compiler) {
  const { contract, procedure } = operation;
  const returned = procedure.points.flatMap(({ instruction }) =>
    instruction.kind === 'return' ? [instruction.values] : [],
  );
  const results = (returned[0] ?? []).map((value) => ghost('result', typeOf(value)));
  const slots = [...slotsOf(operation), ...contract.universals, ...results];
  const of = (formula: Expression) => compile(formula, (variable) => slots.indexOf(variable));
  return {
    size: slots.length,
    locals: procedure.variables.length,
    firstResult: slots.length - results.length,
    universal: slotsOf(operation).length,
    initial: [...contract.ghosts].map(([ghost, value]) => ({
      slot: slots.indexOf(ghost),
      value: value ? of(value) : () => 1,
    })),
    updates: [...contract.updates].map(([ghost, value]) => ({ slot: slots.indexOf(ghost), value: of(value) })),
    step: contract.step.map(({ formula }) => of(formula)),
    returning: returned.length > 0 ? contract.returning(results.map(use)).map(({ formula }) => of(formula)) : [],
  };
}

/** Replays runs under an abstraction, keeping the ghost variables. If `strict`, it stops at the first disagreement. */
export function replay(
  { program, operations }: Analysis,
  model: FlowModel | undefined,
  runs: readonly Run[],
  compile = formulaCompiler(program, model),
  strict = false,
): Replay {
  const contracts = new Map(operations.map((operation) => [operation.procedure, compileContract(operation, compile)]));
  // The demands of helping mix `old` with `past`, which a moment cannot express.
  const checksSteps = program.specification.kind === 'set' || !program.specification.helping;
  const visits = new Map<Point, Moment[]>();
  let agreed = 0;
  let agrees = true;
  for (const { snapshots, events, failed } of runs) {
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
      if (event.kind === 'visit') {
        const moments = visits.get(event.point) ?? [];
        moments.push({ snapshots, since, time, self, values: Object.assign([...values], event.locals) });
        visits.set(event.point, moments);
      } else if (event.kind === 'change') {
        const moment = { snapshots, since: time - 1, time, self, values };
        if (checksSteps && agrees)
          for (const key of SAMPLE_KEYS) {
            if (model) values[contract.universal] = key;
            agrees &&= contract.step.every((holds) => holds(moment) === 1);
          }
        const updated = contract.updates.map(({ value }) => value(moment));
        contract.updates.forEach(({ slot }, index) => (values[slot] = updated[index]!));
      } else {
        event.results.forEach((result, index) => (values[contract.firstResult + index] = result));
        agrees &&= contract.returning.every((holds) => holds({ snapshots, since, time, self, values }) === 1);
        if (agrees) agreed++;
      }
      if (strict && !agrees) return { visits, agreed, agrees };
    }
    if (failed && !strict) agrees = false;
  }
  return { visits, agreed, agrees };
}
