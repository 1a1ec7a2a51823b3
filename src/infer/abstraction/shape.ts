import { type Analysis, type Operation, sharedWriteOf } from '../../encode/analysis.js';
import {
  all,
  fieldOf,
  isNull,
  negation,
  same,
  flows,
  ghost,
  hasFlow,
  locationsOf,
  MAX as GREATEST,
  member,
  MIN as LEAST,
  partsOf,
  pointee,
  use,
  when,
} from '../../program/builders.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import type { Snapshot, Value } from '../../explore/interpreter/run.js';
import { MAX, MIN } from '../../explore/random/simulate.js';
import type { Field, Variable } from '../../program/declarations.js';
import type { ChainRule, Expression } from '../../program/expression.js';
import { typeOf, variablesOf } from '../../program/traversal.js';
import type { FlowModel } from '../../program/program.js';
import { codesOf, flagsAmong } from '../../program/analysis/literals.js';
import { asWritten, type KeyReading, keyReadings } from './key-readings.js';
import { invariantMoments, spread } from '../samples/moments.js';
import { crossing, eitherWay } from './combinations.js';
import { type Trace } from '../samples/traces.js';

type KeyRange = (key: Expression, node: Expression) => Expression;

/** Which keys reach a node that any key reaches: widest first. */
const KEY_RANGES: readonly KeyRange[] = [
  (key, node) => ({ kind: 'flow-range', low: key, high: GREATEST, node }),
  (key, node) => ({ kind: 'flow-range', low: LEAST, high: key, node }),
  (key, node) => ({ kind: 'flow-range', low: key, high: key, node }),
];

const ENDS = [
  { key: LEAST, value: MIN },
  { key: GREATEST, value: MAX },
];

/** What runs suggest about the way a set's heap changes. It steers the plan, and proves nothing. */
export interface Shape {
  /** The widest range of keys that seems to reach each node that any key reaches. */
  ranges(node: Expression): Expression[];
  readonly readKey: KeyReading;
  /** There is such a range. */
  readonly isOrdered: boolean;
  readonly isUnsorted: boolean;
  /** In an unsorted list that shrinks, a key that seems to reach every node. */
  readonly passingKey?: Expression;
  /** The fields that always lead from a node of a list back to the one before it. */
  readonly backLinks: readonly Field[];
  /** Some step took a node off a path. */
  readonly unlinks: boolean;
  /** Some step gave a node that was already in a tree a new parent, by removing its old one. */
  readonly splices: boolean;
  /** Nodes have a flag that operations change. */
  readonly isFlagged: boolean;
  /** Of MIN and MAX, those that always end at a node of their own, somewhere below the root's children. */
  readonly sentinels: readonly Expression[];
  /** One write may take any number of nodes off a path. */
  readonly skipsChains: boolean;
  /** A condition under which nodes seem never to change again, and which each unlinked node met. */
  readonly chain?: ChainRule;
}

/** Whether the operation writes to the field a published pointer that it may have carried round a loop. */
function writesFarTarget(operation: Operation, field: Field): boolean {
  const { points } = operation.procedure;
  const loops = points.filter(({ instruction }) => instruction.kind === 'loop');
  const carried = new Set<Variable>(loops.flatMap((loop) => operation.liveAt(loop)));
  const isCarried = (value: Expression): boolean => value.kind === 'variable' && carried.has(value.variable);
  for (const { instruction: step } of points)
    if (step.kind === 'assign')
      step.targets.forEach((target, index) => isCarried(step.values[index]!) && carried.add(target));
  return points.some(
    (point) =>
      point.instruction.kind === 'write' &&
      sharedWriteOf(operation, point) === field &&
      isCarried(point.instruction.value) &&
      !operation.ownership.mayBeOwn(point.instruction.value),
  );
}

/** Each structural step, with the nodes that it wrote and those that it took off every path. */
function stepsOf(traces: readonly Trace[], compile: FormulaCompiler) {
  return traces.flatMap(({ snapshots, changes, keys }) =>
    changes
      .filter(({ time, isStructural }) => time > 0 && isStructural)
      .map(({ time, nodes }) => {
        const [before, after] = [snapshots[time - 1]!, snapshots[time]!];
        const onPaths = (snapshot: Snapshot): Value[] =>
          [MIN, MAX, ...keys].flatMap((key) => compile.path(snapshot, key).nodes);
        const remaining = onPaths(after);
        const dropped = new Set(onPaths(before).filter((node) => !remaining.includes(node)));
        return { before, after, dropped: [...dropped], written: nodes.filter((node) => before.nodes[node]?.published) };
      }),
  );
}

export function shapeOf(
  { program, mutable, operations }: Analysis,
  model: FlowModel,
  traces: readonly Trace[],
  compile: FormulaCompiler,
): Shape {
  const struct = pointee(model.root)!;
  const node = ghost('x', typeOf(model.root));
  const x = use(node);
  const moments = spread([...invariantMoments(traces, struct, false)], 300);
  const always = (formula: Expression): boolean => moments.every(compile(formula, () => 0));
  const codes = codesOf(program);
  const deciding = locationsOf([model.contains.formula]);
  const keyFields = struct.fields.filter(
    (field) => field.type.kind === 'int' && deciding.has(field) && !codes.has(field),
  );
  const widest = keyFields.flatMap((field) =>
    crossing(KEY_RANGES, keyReadings(program, model.root, field, traces))
      .map(([range, read]) => ({ read, of: (other: Expression) => range(read(fieldOf(other, field)), other) }))
      .filter((range) => always(when(hasFlow(x), range.of(x))))
      .slice(0, 1),
  );
  const readKey = widest[0]?.read ?? asWritten;

  const steps = stepsOf(traces, compile);
  const unlinks = steps.some(({ dropped }) => dropped.length > 0);
  const field = model.outflow.length === 1 && unlinks ? model.outflow[0]!.field : undefined;
  const flags = flagsAmong(
    codes,
    struct.fields.filter((field) => mutable.has(field)).map((field) => fieldOf(x, field)),
  );
  const freezes = (guard: Expression): boolean => {
    const holds = compile(guard, () => 0);
    const meets = (snapshot: Snapshot, index: Value): boolean =>
      snapshot.nodes[index]!.struct === struct &&
      holds({ snapshots: [snapshot], since: 0, time: 0, self: 0, values: [index] }) === 1;
    const link = (snapshot: Snapshot, index: Value): Value => snapshot.nodes[index]!.fields[field!.index]!;
    return steps.every(
      ({ before, after, dropped, written }) =>
        dropped.every((index) => meets(before, index)) &&
        written.every(
          (index) => !meets(before, index) || (meets(after, index) && link(before, index) === link(after, index)),
        ),
    );
  };
  const hasChild = ({ nodes }: Snapshot, index: Value, gone: readonly Value[]): boolean =>
    model.outflow
      .map(({ field }) => nodes[index]!.fields[field.index]!)
      .some((child) => child !== 0 && !gone.includes(child));
  const splices =
    model.outflow.length > 1 &&
    steps.some(({ before, dropped }) => dropped.some((index) => hasChild(before, index, dropped)));
  const childKeys = (parent: Expression): Expression[] =>
    model.outflow.flatMap(({ field }) =>
      keyFields.map((key) => flows(readKey(fieldOf(fieldOf(parent, field), key)), parent)),
    );
  const isUnsorted = model.outflow.some(({ holds }) =>
    partsOf(holds.formula).some(
      (part) => part.kind === 'binary' && part.operator === '!=' && variablesOf(part).has(holds.key),
    ),
  );
  const passingKey = isUnsorted ? [GREATEST, LEAST].find((key) => always(when(hasFlow(x), flows(key, x)))) : undefined;
  const leadsBack = (back: Field): boolean => {
    const previous = fieldOf(x, back);
    const isBefore = all([hasFlow(previous), same(fieldOf(previous, field!), x)]);
    return !always(isNull(previous)) && always(when(all([hasFlow(x), negation(isNull(previous))]), isBefore));
  };
  const links = struct.fields.filter(
    (link) => link !== field && mutable.has(link) && pointee(fieldOf(x, link)) === struct,
  );
  const frozen = field && eitherWay(flags).find(freezes);
  return {
    ranges: (other) => [
      ...widest.map((range) => range.of(other)),
      ...(splices ? childKeys(other) : []),
      ...(passingKey && unlinks ? [flows(passingKey, other)] : []),
    ],
    passingKey: unlinks ? passingKey : undefined,
    readKey,
    isUnsorted,
    backLinks: field ? links.filter(leadsBack) : [],
    isOrdered: widest.length > 0,
    unlinks,
    splices,
    sentinels: ENDS.filter(
      ({ key, value }) => always(member(key)) && steps.some(({ after }) => compile.path(after, value).nodes.length > 2),
    ).map(({ key }) => key),
    isFlagged: flags.length > 0,
    skipsChains:
      !!field &&
      (steps.some(({ dropped }) => dropped.length > 1) ||
        operations.some((operation) => writesFarTarget(operation, field))),
    chain: field && frozen && { field, node, frozen },
  };
}
