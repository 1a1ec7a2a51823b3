// Recognises a hash table: a program in which each call keeps to the bucket of its key. docs/reductions.md says why one
// bucket then stands for all.
import { type CountedLoop, countedLoop } from '../../program/analysis/loops.js';
import { binary, locationsOf, partsOf, pointee, truth } from '../../program/builders.js';
import type { Field, Global, Struct, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point, Procedure } from '../../program/graph.js';
import { expressionsOf, locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { elementType, mapSubexpressions, variablesOf } from '../../program/traversal.js';
import { abstractionOf, isPlain } from '../analysis.js';
import { elementsAt, setsUpBuckets } from './bucket-loops.js';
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

export const allocatedAt = (points: readonly Point[]): Struct[] =>
  points.flatMap(({ instruction }) =>
    instruction.kind === 'allocate' && instruction.target.type.kind === 'pointer'
      ? [instruction.target.type.struct]
      : [],
  );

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
