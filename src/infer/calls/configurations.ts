// Sample states of the whole system: memory, and where each running call rests with which values.
import type { Contract } from '../../encode/contracts/contract.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Run, Snapshot, Value } from '../../explore/interpreter/run.js';
import { simulator } from '../../explore/random/simulate.js';
import type { Point, Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import type { Records } from './records.js';
import { shapes, type ShapeOf } from './shapes.js';

export interface RestingCall {
  readonly at: number;
  readonly self: number;
  readonly since: number;
  readonly slots: readonly Value[];
}

export interface Configuration {
  readonly snapshots: readonly Snapshot[];
  readonly time: number;
  readonly calls: readonly RestingCall[];
  /** The call that moved last, as it rested before and rests now. */
  readonly moved: readonly [RestingCall | undefined, RestingCall | undefined];
}

export interface Samples {
  readonly configurations: readonly Configuration[];
  readonly shapeOf: ShapeOf;
  /** The returns that some run reached. */
  readonly reached: ReadonlySet<Point>;
  readonly fault?: Run['fault'];
  /** Some run broke an assertion, those that instrumentation adds among them. */
  readonly failed: boolean;
}

const [FEWEST, MOST] = [4000, 40_000];
/** Enough to find the tallies again. */
const BRIEF = 1000;
const NOVELTY = 0.01;
const MOST_RUNS = 2000;
const THREADS = [2, 3, 3, 4];
const OPERATIONS_PER_RUN = [6, 12, 24];
const ARGUMENTS = [2, 4, 7];

/** All that sampling needs, as plain data. */
export interface Subject extends Records {
  readonly program: Program;
  readonly contracts: ReadonlyMap<Procedure, Pick<Contract, 'ghosts' | 'updates'>>;
}

/** Keeps the ghosts of an operation's contract, which the interpreter does not know. */
function contractGhosts(
  procedure: Procedure,
  contract: Pick<Contract, 'ghosts' | 'updates'>,
  compile: FormulaCompiler,
) {
  const variables = [...procedure.variables, ...contract.ghosts.keys()];
  const of = (formula: Parameters<FormulaCompiler>[0]) => compile(formula, (variable) => variables.indexOf(variable));
  return {
    variables,
    initial: [...contract.ghosts.values()].map((value) => (value ? of(value) : () => 1)),
    updates: [...contract.ghosts.keys()].map((ghost) =>
      of(contract.updates.get(ghost) ?? { kind: 'variable', variable: ghost }),
    ),
  };
}

export function sampleConfigurations(
  { program, records, slots: layout, ...subject }: Subject,
  compile: FormulaCompiler,
  isBrief: boolean,
): Samples {
  const rests = [...records.keys()];
  const returns = program.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'return'),
  );
  const contracts = new Map(
    [...subject.contracts].map(([procedure, contract]) => [procedure, contractGhosts(procedure, contract, compile)]),
  );
  const configurations: Configuration[] = [];
  const reached = new Set<Point>();
  const shapeOf = shapes(program, layout);
  /** How often each shape of two calls has been seen, and how many were seen just once. */
  const seen = new Map<number, number>();
  let rarities = 0;

  function collect({ snapshots, events }: Run): void {
    const running = new Map<
      number,
      { contract: ReturnType<typeof contractGhosts>; since: number; locals: Value[]; ghosts: Value[] }
    >();
    const resting = new Map<number, RestingCall>();
    const record = (time: number, thread: number, now?: RestingCall): void => {
      const before = resting.get(thread);
      const isSame =
        before && now && before.at === now.at && before.slots.every((value, slot) => value === now.slots[slot]);
      if (isSame && configurations.at(-1)!.time === time) return;
      if (now) resting.set(thread, now);
      else resting.delete(thread);
      for (const other of now ? resting.values() : []) {
        const shape = shapeOf(snapshots[time]!, other === now ? [other] : [now!, other]);
        const count = (seen.get(shape) ?? 0) + 1;
        seen.set(shape, count);
        rarities += count === 1 ? 1 : count === 2 ? -1 : 0;
      }
      configurations.push({ snapshots, time, calls: [...resting.values()], moved: [before, now] });
    };
    if (snapshots.length > 0) record(0, 0);
    for (const event of events) {
      const { thread: self, time } = event;
      if (event.kind === 'call') {
        const contract = contracts.get(event.operation)!;
        const locals = event.operation.variables.map((_, slot) => event.args[slot] ?? 0);
        const ghosts = contract.initial.map((value) => value({ snapshots, since: time, time, self, values: locals }));
        running.set(self, { contract, since: time, locals, ghosts });
      }
      const call = running.get(self)!;
      if (event.kind === 'change' && call.ghosts.length > 0) {
        const moment = { snapshots, since: time - 1, time, self, values: [...call.locals, ...call.ghosts] };
        call.ghosts = call.contract.updates.map((value) => value(moment));
      }
      if (event.kind === 'return') record(time, self);
      if (event.kind === 'pass') reached.add(event.point);
      if (event.kind !== 'visit') continue;
      const values = [...event.locals, ...call.ghosts];
      const slots = records
        .get(event.point)!
        .map((variable) => (variable ? values[call.contract.variables.indexOf(variable)]! : 0));
      record(time, self, { at: rests.indexOf(event.point), self, since: call.since, slots });
    }
  }

  const simulate = simulator(program);
  const points = { watch: new Set<Point>(), yieldsAt: new Set(rests), passes: new Set(returns) };
  // Good and Turing: the share of what was seen once is the chance that the next state shows something new.
  const isEnough = (): boolean =>
    configurations.length >= (isBrief ? BRIEF : Math.min(MOST, Math.max(FEWEST, rarities / NOVELTY)));
  for (let seed = 1; seed < MOST_RUNS && !isEnough(); seed++) {
    const among = (options: readonly number[], every: number): number =>
      options[Math.floor(seed / every) % options.length]!;
    const run = simulate({
      ...points,
      seed,
      threads: among(THREADS, 1),
      operations: among(OPERATIONS_PER_RUN, 4),
      keys: among(ARGUMENTS, 12),
    });
    if (run.failed) return { configurations, shapeOf, reached, failed: true, fault: run.fault };
    collect(run);
  }
  return { configurations, shapeOf, reached, failed: false };
}
