// Recognises a loop that fills the elements of arrays, each round at its own index.
import { all, locationsOf, negation, truth } from '../builders.js';
import type { Variable } from '../declarations.js';
import type { Expression, Place } from '../expression.js';
import type { Point, Procedure } from '../graph.js';
import { locationOf } from '../instructions.js';
import { substitute, variablesOf } from '../traversal.js';
import { type CountedLoop, countedLoop } from './loops.js';

/** An access of one round, over the counter and the state before the loop. A write has a value. */
export interface Access {
  readonly when: Expression;
  readonly place: Place;
  readonly value?: Expression;
  readonly point: Point;
}

export interface Fill extends CountedLoop {
  /** In order. No round reads what any round writes. */
  readonly accesses: readonly Access[];
}

const MOST_INSTRUCTIONS = 200;

export function fillOf(procedure: Procedure, head: Point): Fill | undefined {
  const loop = countedLoop(procedure, head);
  if (!loop) return undefined;
  const accesses: Access[] = [];
  let budget = MOST_INSTRUCTIONS;
  const follow = (point: Point, when: Expression, values: ReadonlyMap<Variable, Expression>): boolean => {
    if (point === loop.increment) return true;
    if (--budget < 0) return false;
    const { instruction } = point;
    const of = (part: Expression): Expression => substitute(part, values);
    const assigned = new Map(values);
    switch (instruction.kind) {
      case 'branch':
        return [instruction.condition, negation(instruction.condition)].every((taken, index) =>
          follow(point.successors[index]!, all([when, of(taken)]), values),
        );
      case 'assign':
        instruction.targets.forEach((target, index) => assigned.set(target, of(instruction.values[index]!)));
        break;
      case 'read':
        accesses.push({ when, point, place: of(instruction.place) as Place });
        assigned.set(instruction.target, of(instruction.place));
        break;
      case 'write':
        accesses.push({ when, point, place: of(instruction.place) as Place, value: of(instruction.value) });
        break;
      default:
        return false;
    }
    return follow(point.successors[0]!, when, assigned);
  };
  if (!follow(loop.test.successors[0]!, truth(true), new Map())) return undefined;

  const written = accesses.filter(({ value }) => value).map(({ place }) => place);
  const read = locationsOf(accesses.flatMap(({ place, value }) => (value ? [] : [place])));
  const isOwnElement = (place: Place): boolean =>
    place.kind === 'element' &&
    place.index.kind === 'variable' &&
    place.index.variable === loop.counter &&
    !variablesOf(place.array).has(loop.counter) &&
    !read.has(locationOf(place));
  return written.every(isOwnElement) ? { ...loop, accesses } : undefined;
}
