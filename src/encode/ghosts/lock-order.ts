// That no threads wait for each other's locks, as assertions: a thread waits only for a lock that ranks above all it holds.
import { liveVariables } from '../../program/analysis/liveness.js';
import {
  all,
  any,
  binary,
  choice,
  isNull,
  literal,
  negation,
  same,
  SELF,
  truth,
  UNLOCKED,
  use,
  when,
} from '../../program/builders.js';
import { INT, type Field, type Global, type Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { locationOf, nodeOf, pointsOfStep } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import type { Program } from '../../program/program.js';
import { elementType, variablesOf } from '../../program/traversal.js';
import { Unsupported } from '../unsupported.js';
import { assign, obligation } from './code.js';
import { declareVariable, editPoints, ghostVariable } from './editor.js';

/** Locks are ordered by the `level` of their field or global, and those of one field or array as `by` says. */
export interface Rank {
  readonly level: number;
  readonly by?: { readonly key: Field | 'index'; readonly ascending: boolean };
}

export type Ranks = ReadonlyMap<Field | Global, Rank>;

const indexOf = (place: Place): Expression | undefined => (place.kind === 'element' ? place.index : undefined);

function ranksBelow(ranks: Ranks, held: Place, wanted: Place): Expression {
  const [first, second] = [ranks.get(locationOf(held)), ranks.get(locationOf(wanted))];
  if (!first || !second) return truth(false);
  if (locationOf(held) !== locationOf(wanted) || !first.by) return truth(first.level < second.level);
  const { key, ascending } = first.by;
  const keyOf = (place: Place): Expression =>
    key === 'index' ? indexOf(place)! : { kind: 'field', node: nodeOf(place)!, field: key };
  return binary(keyOf(held), ascending ? '<' : '>', keyOf(wanted));
}

function areSameLock(first: Place, second: Place): Expression {
  if (locationOf(first) !== locationOf(second)) return truth(false);
  return all([nodeOf, indexOf].flatMap((part) => (part(first) ? [same(part(first)!, part(second)!)] : [])));
}

function isMine(place: Place): Expression {
  const [node, index] = [nodeOf(place), indexOf(place)];
  const { type } = locationOf(place);
  const length = literal(BigInt((type.kind === 'array' && type.length) || 0));
  return all([
    ...(node ? [negation(isNull(node))] : []),
    ...(index ? [binary(literal(0n), '<=', index), binary(index, '<', length)] : []),
    same(place, SELF),
  ]);
}

/** Each way in which the procedure could name a lock with these variables. A lock that is missing only costs the proof. */
export function locksInReach({ points }: Procedure, live: ReadonlySet<Variable>): Place[] {
  const written = points.flatMap(({ instruction: step }) =>
    step.kind === 'lock' || step.kind === 'unlock' ? [step.place] : [],
  );
  const pointers = [...live].filter(({ ghost, type }) => !ghost && type.kind === 'pointer');
  const places = written.flatMap((place): Place[] => [
    ...([...variablesOf(place)].every((variable) => live.has(variable)) ? [place] : []),
    ...(place.kind === 'field'
      ? pointers
          .filter(({ type }) => type.kind === 'pointer' && type.struct === place.field.struct)
          .map((pointer) => ({ ...place, node: use(pointer) }))
      : []),
  ]);
  const variables = [...live];
  const keyOf = (place: Place): string => printExpression(place, (variable) => `$${variables.indexOf(variable)}`);
  return [...new Map(places.map((place) => [keyOf(place), place])).values()];
}

/** Otherwise the count of held locks, or the state in which a step waits, would not be what the assertions see. */
function refuseOddLocking(point: Point): void {
  const { instruction, span } = point;
  const location =
    instruction.kind === 'stub' ? instruction.field : instruction.kind === 'write' && locationOf(instruction.place);
  const frees =
    instruction.kind === 'write' && instruction.value.kind === 'constant' && instruction.value.name === 'UNLOCKED';
  if (location && elementType(location.type).kind === 'thread' && !frees)
    throw new Unsupported('a proof of lock order needs each lock to be taken by locking it', span);
  if (instruction.kind !== 'begin') return;
  const changes = pointsOfStep(point).filter(
    (inner) => inner.instruction.kind === 'write' || inner.instruction.kind === 'unlock',
  );
  if (changes.flatMap(pointsOfStep).some((later) => later.instruction.kind === 'lock'))
    throw new Unsupported('a proof of lock order needs a step that locks to write and unlock nothing first', span);
}

export function lowerLockOrder(program: Program, ranks: Ranks): void {
  for (const procedure of [program.initializer, ...program.operations]) {
    procedure.points.forEach(refuseOddLocking);
    if (!procedure.points.some(({ instruction }) => instruction.kind === 'lock')) continue;
    const live = liveVariables(procedure);
    const held = use(declareVariable(procedure, ghostVariable('locksHeld', INT)));
    const count = (change: '+' | '-'): Instruction[] => [assign(held, binary(held, change, literal(1n)))];

    function mayWait(wanted: Place, point: Point): Instruction {
      const locks = locksInReach(procedure, live[point.id]!);
      const counted = locks.map((lock, index) => {
        const isNew = locks.slice(0, index).map((earlier) => negation(areSameLock(earlier, lock)));
        return choice(all([isMine(lock), ...isNew]), literal(1n), literal(0n));
      });
      const known = counted.reduce((sum, one) => binary(sum, '+', one), literal(0n));
      const areBelow = locks.map((lock) => when(isMine(lock), ranksBelow(ranks, lock, wanted)));
      const description = `${printExpression(wanted)} comes after every lock that this thread holds, in one order for all threads`;
      // A thread never holds more locks than it has counted, so that case needs no proof.
      return obligation(
        'lock-order',
        description,
        any([same(wanted, UNLOCKED), binary(known, '>', held), all([same(known, held), ...areBelow])]),
      );
    }

    editPoints(procedure, (point) => {
      const { id, instruction } = point;
      if (id === 0) return { after: [assign(held, literal(0n))] };
      if (instruction.kind === 'lock') return { before: [mayWait(instruction.place, point)], after: count('+') };
      if (instruction.kind === 'unlock') return { after: count('-') };
      if (instruction.kind !== 'return') return undefined;
      return {
        before: [obligation('lock-order', `${procedure.name} returns holding no lock`, same(held, literal(0n)))],
      };
    });
  }
}
