// Finds the steps at which operations take effect: marks under which the specification gives the results of the samples.
import { sharedWriteOf, type Analysis, type Operation } from '../../encode/analysis.js';
import { Fault } from '../../explore/interpreter/fault.js';
import { formulaCompiler, type Formula } from '../../explore/interpreter/formula.js';
import type { Run, Value } from '../../explore/interpreter/run.js';
import { specificationOf, type AbstractState } from '../../explore/linearizability/specification.js';
import { usageOf } from '../../explore/linearizability/usage.js';
import { simulator } from '../../explore/random/simulate.js';
import { locationsOf, negation, pointee, truth } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point, Procedure } from '../../program/graph.js';
import { assignedVariables, locationOf, pointsOfStep } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { substitute, variablesOf } from '../../program/traversal.js';

/** The condition under which the operation takes effect just after each point. */
export type Marks = ReadonlyMap<Point, Expression>;

interface Option {
  readonly when: Expression;
  readonly holds: Formula;
}

const RUNS = 90;
const MOST_REPLAYS = 4000;

/** What decides the branch that follows a write, as after a fetch-and-add whose result says whether to undo it. */
function nextCondition(write: Point): Expression | undefined {
  let values = new Map<Variable, Expression>();
  const unknown = new Set<Variable>();
  for (let point = write.successors[0]; point && point.instruction.kind !== 'begin'; point = point.successors[0]) {
    const { instruction } = point;
    if (instruction.kind === 'branch') {
      const condition = substitute(instruction.condition, values);
      return [...variablesOf(condition)].some((variable) => unknown.has(variable)) ? undefined : condition;
    }
    if (point.successors.length !== 1 || instruction.kind === 'loop') return undefined;
    if (instruction.kind !== 'assign') assignedVariables(instruction).forEach((variable) => unknown.add(variable));
    else
      values = new Map([
        ...values,
        ...instruction.targets.map((to, at) => [to, substitute(instruction.values[at]!, values)] as const),
      ]);
  }
  return undefined;
}

/** Places that threads wait on or compete for. A write to one is seldom the effect if a write to data will do. */
function synchronisers({ operations }: Analysis): Set<Field | Global> {
  const found = new Set<Field | Global>();
  for (const { procedure } of operations)
    for (const begin of procedure.points.filter(({ instruction }) => instruction.kind === 'begin')) {
      const step = pointsOfStep(begin).map(({ instruction }) => instruction);
      const reads = step.flatMap((instruction) => (instruction.kind === 'read' ? [locationOf(instruction.place)] : []));
      const isUpdated = (location: Field | Global): boolean =>
        step.some((other) => other.kind === 'write' && locationOf(other.place) === location);
      const isAwaited = (): boolean => {
        const seen = new Set(begin.successors);
        for (const point of seen)
          if (point !== begin && !['write', 'unlock', 'lock'].includes(point.instruction.kind))
            point.successors.forEach((next) => seen.add(next));
        return seen.has(begin);
      };
      for (const location of reads) if (isUpdated(location) || isAwaited()) found.add(location);
    }
  return found;
}

/** For each point that could be an effect, the conditions to try there, likeliest first. */
function optionsOf(analysis: Analysis): Map<Point, Option[]> {
  const { program, abstraction } = analysis;
  const compile = formulaCompiler(program, undefined);
  const usage = usageOf(program);
  const awaited = synchronisers(analysis);
  const abstracted = locationsOf(abstraction.formulas);
  const conditionsAt = (operation: Operation, point: Point, isMarked: boolean): Expression[] => {
    const { instruction } = point;
    if (isMarked) return instruction.kind === 'effect' ? [instruction.when] : [];
    const location = sharedWriteOf(operation, point);
    if (!location || (instruction.kind !== 'write' && instruction.kind !== 'unlock')) return [];
    const links = instruction.kind === 'write' && usage.collects && !!pointee(instruction.value);
    const isLikely =
      abstracted.size > 0
        ? abstracted.has(location)
        : instruction.kind === 'write' && (links || !awaited.has(location));
    const condition = nextCondition(point);
    return [truth(isLikely), truth(!isLikely), ...(condition ? [condition, negation(condition)] : [])];
  };
  return new Map(
    analysis.operations
      .filter(({ procedure }) => !['reads', 'maintenance'].includes(usage.operations.get(procedure)!.effect))
      .flatMap((operation) => {
        const { points, variables } = operation.procedure;
        const isMarked = points.some(({ instruction }) => instruction.kind === 'effect');
        const option = (when: Expression): Option => ({
          when,
          holds: compile(when, (variable) => variables.indexOf(variable)),
        });
        return points.map((point): [Point, Option[]] => [point, conditionsAt(operation, point, isMarked).map(option)]);
      })
      .filter(([, options]) => options.length > 0),
  );
}

interface RunningCall {
  readonly operation: Procedure;
  readonly args: readonly Value[];
  readonly states: AbstractState[];
  promised?: readonly Value[];
}

export interface Effects {
  /** Those that the user wrote are left out. */
  readonly marks: Marks;
  /** If not, these marks just agree with more runs than any others that were tried. */
  readonly agree: boolean;
}

export function findEffects(analysis: Analysis): Effects {
  const { program } = analysis;
  const options = optionsOf(analysis);
  const simulate = simulator(program);
  const passes = new Set(options.keys());
  // Runs of one thread come first, since they rule out most marks at once.
  const runs = Array.from({ length: RUNS }, (_, seed) =>
    simulate({
      seed: seed + 1,
      threads: seed < 6 ? 1 : 2 + (seed % 2),
      operations: 12,
      keys: 2 + (seed % 4),
      watch: new Set(),
      passes,
    }),
  );
  // An effect at an unlock leaves the data ahead of the abstract state until then, which takes more facts to describe.
  const atWrites = new Map([...options].filter(([{ instruction }]) => instruction.kind !== 'unlock'));
  const effects = chooseMarks(program, atWrites, runs);
  return effects.agree || atWrites.size === options.size ? effects : chooseMarks(program, options, runs);
}

function chooseMarks(program: Program, options: ReadonlyMap<Point, readonly Option[]>, runs: readonly Run[]): Effects {
  const specification = specificationOf(program);
  /** The option at each point, in the order in which the runs first came to them. */
  const chosen = new Map<Point, number>();

  function agrees({ events, snapshots }: Run): boolean {
    let state = specification.initial();
    const running = new Map<number, RunningCall>();
    for (const event of events) {
      const { thread: self, time } = event;
      if (event.kind === 'call') running.set(self, { operation: event.operation, args: event.args, states: [state] });
      const call = running.get(self)!;
      if (event.kind === 'pass' && options.has(event.point)) {
        if (!chosen.has(event.point)) chosen.set(event.point, 0);
        const { holds } = options.get(event.point)![chosen.get(event.point)!]!;
        if (holds({ snapshots, since: time, time, self, values: event.locals, state: state.values }) !== 1) continue;
        const outcomes = specification.apply(state, call.operation, call.args);
        const outcome = outcomes.findLast((other) => other.state.key !== state.key) ?? outcomes[0];
        if (call.promised || !outcome) return false;
        call.promised = outcome.results;
        state = outcome.state;
        for (const { states } of running.values()) states.push(state);
      } else if (event.kind === 'return') {
        const isReturned = (results: readonly Value[]): boolean =>
          results.every((value, at) => value === event.results[at]);
        const justifies = (then: AbstractState): boolean =>
          specification
            .apply(then, call.operation, call.args)
            .some((outcome) => outcome.state.key === then.key && isReturned(outcome.results));
        if (!(call.promised ? isReturned(call.promised) : call.states.some(justifies))) return false;
        running.delete(self);
      }
    }
    return true;
  }

  const disagrees = (run: Run): boolean => {
    try {
      return !agrees(run);
    } catch (error) {
      if (error instanceof Fault) return true;
      throw error;
    }
  };

  /** Moves on to the next choice, as an odometer does. */
  function advance(): boolean {
    for (const [point, index] of [...chosen].reverse()) {
      if (index + 1 < options.get(point)!.length) return !!chosen.set(point, index + 1);
      chosen.delete(point);
    }
    return false;
  }

  const marksNow = (): Marks =>
    new Map(
      [...options]
        .map(([point, conditions]) => [point, conditions[chosen.get(point) ?? 0]!.when] as const)
        .filter(([{ instruction }, when]) => instruction.kind !== 'effect' && (when.kind !== 'bool' || when.value)),
    );
  let best = { agreed: -1, marks: marksNow() };
  for (let replays = 0; replays < MOST_REPLAYS; replays++) {
    const agreed = runs.findIndex(disagrees);
    if (agreed < 0) return { marks: marksNow(), agree: true };
    if (agreed > best.agreed) best = { agreed, marks: marksNow() };
    if (!advance()) break;
  }
  return { marks: best.marks, agree: false };
}
