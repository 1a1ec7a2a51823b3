import { THREAD_SORT } from '../encode/horn/signature.js';
import type { Clause, Waypoint } from '../logic/horn.js';
import type { Interpretation } from '../logic/query.js';
import { and, atMost, constant, equal, implies, int, not, type Term, TRUE } from '../logic/term.js';
import type { ModelValue } from '../logic/value.js';
import type { Session } from '../solver/session.js';

/** Ranges for the integers, tried in order. */
const RANGES = [
  [0, 3],
  [0, 9],
  [-9, 9],
  [-99, 99],
] as const;

type Shown = Clause['shown'];

export interface Model {
  readonly taken: readonly Waypoint[];
  readonly shown: readonly { readonly label: string; readonly term: Term; readonly value: ModelValue }[];
  /** The values of the extra terms. */
  readonly extra: readonly ModelValue[];
}

/** What makes a model easy to read, most wanted first. Of each list, the first wish that can be met is. */
function wishesFor(shown: Shown, waypoints: readonly Waypoint[]): Term[][] {
  const detours = new Set(waypoints.map(({ taken }) => taken).filter((taken) => taken !== TRUE));
  const numbers = shown.map(({ term }) => term).filter(({ sort }) => sort === 'Int');
  const within = (low: number, high: number): Term =>
    and(...numbers.flatMap((number) => [atMost(int(low), number), atMost(number, int(high))]));
  const bounds = (low: number, high: number): Term =>
    and(
      ...shown.flatMap(({ label, term }) =>
        label === 'MIN' || label === 'MAX' ? [equal(term, int(label === 'MIN' ? low : high))] : [],
      ),
    );
  const free = shown.find(({ label }) => label === 'UNLOCKED')?.term;
  const locks = free ? shown.filter(({ label, term }) => term.sort === THREAD_SORT && label !== 'SELF') : [];
  return [
    ...[...detours].map((taken) => [not(taken)]),
    [
      ...RANGES.map(([low, high]) => and(within(low, high), bounds(low, high))),
      ...RANGES.map(([low, high]) => within(low, high)),
    ],
    ...locks.map(({ term }) => [equal(term, free!)]),
  ];
}

/** A model of the clause's body in which `goal` fails, with a short path, small numbers and few locks held. */
export async function findModel(
  clause: Clause,
  goal: Term,
  extra: readonly Term[],
  interpretation: Interpretation,
  session: Session,
): Promise<Model | undefined> {
  const waypoints = clause.body.flatMap((segment) => segment.waypoints);
  const terms = [...waypoints.map(({ taken }) => taken), ...clause.shown.map(({ term }) => term), ...extra];
  session.load(clause.body, interpretation);
  session.assert(not(goal));
  session.mention(terms);
  let tried = 0;
  for (const alternatives of wishesFor(clause.shown, waypoints))
    for (const wish of alternatives) {
      const wanted = constant(`wish.${++tried}`, 'Bool');
      session.assert(implies(wanted, wish));
      if ((await session.check([wanted])) !== 'sat') continue;
      session.assert(wanted);
      break;
    }
  if ((await session.check()) !== 'sat') return undefined;
  const values = await session.values(terms);
  return {
    taken: waypoints.filter((_, index) => values[index] === true),
    shown: clause.shown.map((entry, index) => ({ ...entry, value: values[waypoints.length + index]! })),
    extra: values.slice(terms.length - extra.length),
  };
}
