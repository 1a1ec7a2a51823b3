// Recognises a hash table: a program in which each call keeps to the bucket of its key. docs/reductions.md says why one
// bucket then stands for all.
import { type CountedLoop, countedLoop } from '../../program/analysis/loops.js';
import { holderOf } from '../../program/analysis/relevance.js';
import { binary, locationsOf, partsOf, pointee, truth } from '../../program/builders.js';
import type { Field, Global, Struct, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point, Procedure } from '../../program/graph.js';
import { assignedVariables, expressionsOf, locationOf, nodeOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { elementType, mapSubexpressions, variablesOf } from '../../program/traversal.js';
import { abstractionOf, isPlain } from '../analysis.js';
import { isSame, KEY, keyFunctions } from './key-functions.js';

type Location = Field | Global;

export interface Table {
  /** The index at which every call uses each array, as a function of `KEY`. */
  readonly indices: ReadonlyMap<Location, Expression>;
  readonly keys: ReadonlyMap<Procedure, Variable>;
  /** What the calls of several buckets use and some change. None of it is a pointer. */
  readonly contended: ReadonlySet<Location>;
  /** The loops of `__init__`, each of which sets up one bucket in each round. */
  readonly loops: ReadonlyMap<Point, CountedLoop>;
}

export const holdsLocks = ({ type }: Location): boolean => elementType(type).kind === 'thread';
const holdsPointers = ({ type }: Location): boolean => elementType(type).kind === 'pointer';
export const lengthOf = ({ type }: Location): bigint => BigInt((type.kind === 'array' && type.length) || 0);

export const allocatedAt = (points: readonly Point[]): Struct[] =>
  points.flatMap(({ instruction }) =>
    instruction.kind === 'allocate' && instruction.target.type.kind === 'pointer'
      ? [instruction.target.type.struct]
      : [],
  );

const elementsAt = ({ instruction }: Point) =>
  expressionsOf(instruction)
    .flatMap(partsOf)
    .filter((part) => part.kind === 'element');

/** Whether two keys of one bucket get the same index. */
function dependsOnlyOn(index: Expression, bucket: Expression): boolean {
  const isCoarser = (part: Expression): boolean =>
    part.kind === 'binary' &&
    bucket.kind === 'binary' &&
    part.right.kind === 'int' &&
    bucket.right.kind === 'int' &&
    part.operator === '%' &&
    isSame(binary(part.left, '%', bucket.right), bucket) &&
    bucket.right.value % part.right.value === 0n;
  const hidden = (part: Expression): Expression =>
    isSame(part, bucket) || isCoarser(part) ? truth(true) : mapSubexpressions(part, hidden);
  return !variablesOf(hidden(index)).has(KEY);
}

function indicesOf(keys: Table['keys'], isCommon: (location: Location) => boolean): Table['indices'] | undefined {
  const indices = new Map<Location, Expression>();
  for (const [procedure, key] of keys) {
    const valueAt = keyFunctions(procedure, key);
    for (const point of procedure.points)
      for (const element of elementsAt(point).filter((element) => isCommon(locationOf(element)))) {
        const index = valueAt(point, element.index);
        if (!index || !isSame(index, indices.get(locationOf(element)) ?? index)) return undefined;
        indices.set(locationOf(element), index);
      }
  }
  return indices;
}

/** A round may use the arrays at its own index only, and write nothing else but the nodes that it allocates. */
function setsUpBuckets({ counter, step, start, bound, round }: CountedLoop, indices: Table['indices']): boolean {
  const [first, limit] = [
    start?.kind === 'int' ? start.value : undefined,
    bound.kind === 'int' ? bound.value : undefined,
  ];
  const length = step > 0 ? first === 0n && limit : limit === 0n && first !== undefined && first + 1n;
  const elements = round.flatMap(elementsAt);
  const used = elements.flatMap((element) => indices.get(locationOf(element)) ?? []);
  const isOwn = (element: (typeof elements)[number]): boolean =>
    element.index.kind === 'variable' && element.index.variable === counter && lengthOf(locationOf(element)) === length;

  // A variable is fresh if all that a round assigns to it is. So is its own element, and a field of a fresh node.
  const sources = (holder: Variable | Location): (Expression | 'new' | undefined)[] =>
    round.flatMap(({ instruction: step }) => {
      if (step.kind === 'write') return locationOf(step.place) === holder ? [step.value] : [];
      const position = assignedVariables(step).indexOf(holder as Variable);
      if (position < 0) return [];
      return [
        step.kind === 'allocate'
          ? 'new'
          : step.kind === 'assign'
            ? step.values[position]
            : step.kind === 'read'
              ? step.place
              : undefined,
      ];
    });
  const isFresh = (node: Expression | 'new' | undefined, depth = 0): boolean => {
    if (node === 'new' || !node || depth > round.length) return node === 'new';
    const isOwn =
      (node.kind === 'element' && isFilledFirst(node)) || (node.kind === 'field' && isFresh(node.node, depth + 1));
    const all = node.kind === 'variable' ? sources(node.variable) : isOwn ? sources(locationOf(node)) : [];
    return all.length > 0 && all.every((source) => isFresh(source, depth + 1));
  };
  const isFilledFirst = (element: (typeof elements)[number]): boolean => {
    const isAlike = (other: typeof element): boolean => locationOf(other) === locationOf(element);
    const owners = new Set(
      elements
        .filter(isAlike)
        .map(nodeOf)
        .map((node) => node && (holderOf(node) ?? node)),
    );
    const [owner] = owners;
    const isFixed = owners.size === 1 && (!owner || ('type' in owner && sources(owner).length === 0));
    const isStraight = round.every(({ successors }) => successors.length === 1);
    return (
      isFixed && isStraight && round.find((point) => elementsAt(point).some(isAlike))!.instruction.kind === 'write'
    );
  };
  const staysWithin = ({ instruction }: Point): boolean => {
    if (instruction.kind === 'free') return false;
    if (!('place' in instruction) || instruction.kind === 'read' || instruction.place.kind === 'element') return true;
    return isFresh(nodeOf(instruction.place));
  };
  return !!length && elements.every(isOwn) && used.every((index) => isSame(index, used[0])) && round.every(staysWithin);
}

export function tableOf(program: Program): Table | undefined {
  const { initializer, operations, invariants, hypotheses } = program;
  const abstraction = abstractionOf(program);
  const keys = new Map(operations.map((procedure) => [procedure, abstraction.contractOf(procedure).key!]));
  if (!abstraction.keyed || [...keys].some(([{ parameters }, key]) => !parameters.includes(key))) return undefined;
  const points = operations.flatMap((procedure) => procedure.points);
  const isAnnotation = ({ instruction: step }: Point): boolean =>
    ['ghost', 'stub', 'effect'].includes(step.kind) || !expressionsOf(step).flatMap(partsOf).every(isPlain);
  if (invariants.length + hypotheses.length + abstraction.formulas.length > 0) return undefined;
  if ([...initializer.points, ...points].some(isAnnotation)) return undefined;

  const loops = new Map<Point, CountedLoop>();
  for (const head of initializer.points.filter(({ instruction }) => instruction.kind === 'loop')) {
    const loop = countedLoop(initializer, head);
    if (!loop) return undefined;
    loops.set(head, loop);
  }
  const rounds = [...loops.values()].flatMap(({ round }) => round);
  const ofBuckets = allocatedAt([...points, ...rounds]);
  const isCommon = (location: Location): boolean => !('struct' in location) || !ofBuckets.includes(location.struct);
  const indices = indicesOf(keys, isCommon);
  const bucket = [...(indices ?? [])].find(([location]) => holdsPointers(location))?.[1];
  if (!indices || !bucket || ![...indices.values()].every((index) => dependsOnlyOn(index, bucket))) return undefined;
  const isPartitioned = (location: Location): boolean => isSame(bucket, indices.get(location));
  if ([...indices.keys()].some((location) => holdsPointers(location) && !isPartitioned(location))) return undefined;

  const outside = initializer.points.filter((point) => !rounds.includes(point));
  if (outside.flatMap(elementsAt).some((element) => isCommon(locationOf(element)))) return undefined;
  if (!rounds.flatMap(elementsAt).every((element) => isCommon(locationOf(element)))) return undefined;
  if (![...loops.values()].every((loop) => setsUpBuckets(loop, indices))) return undefined;

  const changed = points.flatMap(({ instruction: step }) =>
    'place' in step && step.kind !== 'read' ? [locationOf(step.place)] : [],
  );
  const contended = new Set(changed.filter((location) => isCommon(location) && !isPartitioned(location)));
  // What other buckets do shows only in the values that reads give, and in waiting.
  const isUnsafe = ({ instruction: step }: Point): boolean => {
    if (step.kind === 'free') return !ofBuckets.includes(pointee(step.node)!);
    if (step.kind === 'read' || step.kind === 'write')
      return contended.has(locationOf(step.place)) && holdsLocks(locationOf(step.place));
    if (step.kind === 'lock' || step.kind === 'unlock' || step.kind === 'condition') return false;
    return [...locationsOf(expressionsOf(step))].some((location) => contended.has(location) || holdsLocks(location));
  };
  return [...contended].some(holdsPointers) || points.some(isUnsafe) ? undefined : { indices, keys, contended, loops };
}
