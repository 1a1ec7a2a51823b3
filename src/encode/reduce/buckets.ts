// Rewrites a hash table as one of its buckets, to which every key now belongs.
import { all, binary, fieldOf, literal, negation, pointee, truth, use } from '../../program/builders.js';
import { BOOL, type Field, type Global, type Struct } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { expressionsOf, locationOf, nodeOf, usedVariables } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import type { Program } from '../../program/program.js';
import { elementType, mapSubexpressions, substitute } from '../../program/traversal.js';
import { declareField, ghostField, type Mutable, rewriting } from '../ghosts/editor.js';
import { lengthOf } from './bucket-loops.js';
import { mapExpressions, replacePoints } from './drafts.js';
import { KEY } from './key-functions.js';
import { allocatedAt, holdsLocks, type Table } from './table.js';

const within = (index: Expression, length: bigint): Expression =>
  all([binary(literal(0n), '<=', index), binary(index, '<', literal(length))]);

const demand = (formula: Expression, description: string): Instruction => ({
  kind: 'assert',
  formula,
  purpose: { kind: 'memory-safety', description },
});

/** The structs of which some nodes belong to a bucket, and others, such as a last sentinel, are common to all. */
export function partlyCommon({ initializer, operations }: Program, { loops }: Table): Struct[] {
  const rounds = [...loops.values()].flatMap(({ round }) => round);
  const ofBuckets = allocatedAt([...operations.flatMap(({ points }) => points), ...rounds]);
  const common = allocatedAt(initializer.points.filter((point) => !rounds.includes(point)));
  return [...new Set(common)].filter((struct) => ofBuckets.includes(struct) && !struct.local);
}

export function keepOneBucket(program: Program, table: Table): void {
  const { indices, keys, contended, loops } = table;
  const rounds = [...loops.values()].flatMap(({ round }) => round);
  const filled = rounds.flatMap(({ instruction }) =>
    'place' in instruction && instruction.place.kind === 'element' ? [locationOf(instruction.place)] : [],
  );
  const arrays = new Set<Field | Global>([...indices.keys(), ...filled]);
  const withoutIndex = rewriting((part) =>
    part.kind === 'element' && arrays.has(locationOf(part)) ? mapSubexpressions(part.array, withoutIndex) : undefined,
  );
  const marks = new Map(
    partlyCommon(program, table).map((struct) => [struct, declareField(ghostField(struct, 'common', BOOL))]),
  );

  function inInitializer(point: Point): Instruction[] {
    const { instruction } = point;
    const loop = loops.get(point);
    if (loop) {
      const isUsed = loop.round.some((inner) =>
        usedVariables(mapExpressions(inner.instruction, withoutIndex)).includes(loop.counter),
      );
      const [first, limit] = [loop.start!, loop.bound];
      const [low, high] = loop.step > 0 ? [first, limit] : [limit, binary(first, '+', literal(1n))];
      const formula = all([binary(low, '<=', use(loop.counter)), binary(use(loop.counter), '<', high)]);
      return isUsed
        ? [
            { kind: 'havoc', target: loop.counter },
            { kind: 'assume', formula },
          ]
        : [];
    }
    const mark =
      instruction.kind === 'allocate' && !rounds.includes(point) && marks.get(pointee(use(instruction.target))!);
    if (!mark) return [mapExpressions(instruction, withoutIndex)];
    return [
      instruction,
      {
        kind: 'ghost',
        when: truth(true),
        ghost: { kind: 'field', node: use(instruction.target), field: mark },
        value: truth(true),
      },
    ];
  }

  function inOperation(procedure: Procedure, { id, instruction }: Point): Instruction[] {
    if (id === 0) return boundsOf(procedure);
    const place = 'place' in instruction ? instruction.place : undefined;
    const node =
      instruction.kind === 'free'
        ? instruction.node
        : instruction.kind === 'write' || (instruction.kind === 'read' && holdsLocks(locationOf(place!)))
          ? nodeOf(place!)
          : undefined;
    const mark = node && marks.get(pointee(node)!);
    const kept = mapExpressions(instruction, withoutIndex);
    if (mark) {
      const isOwn = negation(fieldOf(node, mark));
      const isNull = binary(node, '==', { kind: 'null', struct: mark.struct });
      return [demand(binary(isNull, '||', isOwn), `${printExpression(node)} belongs to one bucket only`), kept];
    }
    // Other buckets may have written anything here. The access stays, for its own checks.
    const isForeign = instruction.kind === 'read' && contended.has(locationOf(place!));
    return isForeign ? [kept, { kind: 'havoc', target: instruction.target }] : [kept];
  }

  function boundsOf(procedure: Procedure): Instruction[] {
    const key = new Map([[KEY, use(keys.get(procedure)!)]]);
    const places = procedure.points
      .flatMap(({ instruction }) => expressionsOf(instruction))
      .filter((part) => part.kind === 'element');
    return [...new Set(places.map(locationOf))].flatMap((location) => {
      const index = indices.has(location) && substitute(indices.get(location)!, key);
      return index
        ? [
            demand(
              within(index, lengthOf(location)),
              `${printExpression(index)} is within the bounds of ${location.name}`,
            ),
          ]
        : [];
    });
  }

  const increments = new Map([...loops.values()].map(({ increment, test }) => [increment, test.successors[1]!]));
  replacePoints(program.initializer, (point) => {
    if (increments.has(point)) return { instructions: [], successors: [increments.get(point)!] };
    const first = loops.get(point)?.test.successors[0];
    return { instructions: inInitializer(point), successors: first && [first] };
  });
  for (const procedure of program.operations)
    replacePoints(procedure, (point) => ({ instructions: inOperation(procedure, point) }));
  for (const array of arrays as Set<Mutable<Field | Global>>) {
    array.name += holdsLocks(array) && contended.has(array) ? '[stripe]' : '[bucket]';
    array.type = elementType(array.type);
  }
}
