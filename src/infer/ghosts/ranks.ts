// An order of the locks that agrees with the order in which the sample runs take them.
import type { Analysis } from '../../encode/analysis.js';
import type { Rank, Ranks } from '../../encode/ghosts/lock-order.js';
import { formulaCompiler } from '../../explore/interpreter/formula.js';
import type { Value } from '../../explore/interpreter/run.js';
import { simulator } from '../../explore/random/simulate.js';
import type { Field, Global } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { locationOf, nodeOf, pointsOfStep } from '../../program/instructions.js';

type Location = Field | Global;
type Key = NonNullable<Rank['by']>['key'];

interface Taken {
  readonly location: Location;
  readonly address: string;
  readonly keys: ReadonlyMap<Key, Value>;
}

const RUNS = 60;

/** Each lock that a thread held, with one that it then waited for. */
function nestings({ program, mutable, ignored }: Analysis): [Taken, Taken][] {
  const compile = formulaCompiler(program, undefined);
  const readers = new Map(
    program.operations.flatMap(({ points, variables }) =>
      points.flatMap((point) => {
        const { instruction: step } = point;
        if (step.kind !== 'lock' && step.kind !== 'unlock') return [];
        const of = (expression: Expression) => compile(expression, (variable) => variables.indexOf(variable));
        const [location, node] = [locationOf(step.place), nodeOf(step.place)];
        const index = step.place.kind === 'element' ? step.place.index : undefined;
        const fields =
          'struct' in location
            ? location.struct.fields.filter(
                (field) => field.type.kind === 'int' && !mutable.has(field) && !ignored.has(field),
              )
            : [];
        const keys = [
          ...(index ? [['index', of(index)] as const] : []),
          ...fields.map((field) => [field, of({ kind: 'field', node: node!, field })] as const),
        ];
        return [
          [point, { location, keys, address: [node, index].flatMap((part) => (part ? [of(part)] : [])) }] as const,
        ];
      }),
    ),
  );
  // A lock that a step takes only if it is free is never waited for.
  const isTried = new Set<Point>(
    program.operations
      .flatMap(({ points }) => points.filter(({ instruction }) => instruction.kind === 'begin').map(pointsOfStep))
      .filter((step) =>
        step.some(({ instruction }) => instruction.kind === 'read' && instruction.target.type.kind === 'thread'),
      )
      .flat(),
  );
  const simulate = simulator(program);
  const found: [Taken, Taken][] = [];
  for (let seed = 1; seed <= RUNS; seed++) {
    const { events, snapshots } = simulate({
      seed,
      threads: 1 + (seed % 2),
      operations: 16,
      keys: 5,
      watch: new Set(),
      passes: new Set(readers.keys()),
    });
    const holdings = new Map<number, Taken[]>();
    for (const event of events) {
      if (event.kind !== 'pass') continue;
      const { thread: self, time, point, locals: values } = event;
      const moment = { snapshots, since: time, time, self, values };
      const { location, address, keys } = readers.get(point)!;
      const lock = {
        location,
        address: address.map((part) => part(moment)).join(),
        keys: new Map<Key, Value>(keys.map(([key, value]) => [key, value(moment)])),
      };
      const held = (holdings.get(self) ?? []).filter(
        (other) => other.location !== location || other.address !== lock.address,
      );
      const locks = point.instruction.kind === 'lock';
      if (locks && !isTried.has(point)) found.push(...held.map((earlier): [Taken, Taken] => [earlier, lock]));
      holdings.set(self, locks ? [...held, lock] : held);
    }
  }
  return found;
}

export function inferRanks(analysis: Analysis): Ranks {
  const nested = nestings(analysis);
  const instructions = analysis.program.operations.flatMap(({ points }) =>
    points.map(({ instruction }) => instruction),
  );
  const unranked = new Set(instructions.flatMap((step) => (step.kind === 'lock' ? [locationOf(step.place)] : [])));
  const ranks = new Map<Location, Rank>();
  while (unranked.size > 0) {
    const follows = (later: Location): boolean =>
      nested.some(
        ([held, wanted]) => wanted.location === later && held.location !== later && unranked.has(held.location),
      );
    const next = [...unranked].find((location) => !follows(location)) ?? [...unranked][0]!;
    const within = nested.filter((pair) => pair.every(({ location }) => location === next));
    const orders = [...(within[0]?.[0].keys.keys() ?? [])].flatMap((key) =>
      [true, false].map((ascending) => ({ key, ascending })),
    );
    const by = orders.find(({ key, ascending }) =>
      within.every(([held, wanted]) => Math.sign(wanted.keys.get(key)! - held.keys.get(key)!) === (ascending ? 1 : -1)),
    );
    ranks.set(next, { level: ranks.size, by });
    unranked.delete(next);
  }
  return ranks;
}
