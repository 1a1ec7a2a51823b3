import { THREAD_SORT } from '../encode/horn/signature.js';
import type { Clause, Shown, Waypoint } from '../logic/horn.js';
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

const MOST_ELEMENTS = 8;

export interface Model {
  readonly taken: readonly Waypoint[];
  readonly shown: readonly { readonly label: string; readonly term: Term; readonly value: ModelValue }[];
  /** The values of the extra terms. */
  readonly extra: readonly ModelValue[];
}

/** What makes a model easy to read, most wanted first. Of each list, the first wish that can be met is. */
function wishesFor(shown: readonly Shown[], waypoints: readonly Waypoint[]): Term[][] {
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
  const locks = free ? shown.filter(({ label, term }) => term.sort === THREAD_SORT && !label.endsWith('SELF')) : [];
  return [
    ...[...detours].map((taken) => [not(taken)]),
    [
      ...RANGES.map(([low, high]) => and(within(low, high), bounds(low, high))),
      ...RANGES.map(([low, high]) => within(low, high)),
    ],
    ...locks.map(({ term }) => [equal(term, free!)]),
  ];
}

/** All elements of a short array, the items of a sequence, and otherwise the elements at the numbers in sight. */
function elementsOf(entry: Shown, numbers: ReadonlyMap<string, bigint>): Shown[] {
  const { label, array, when } = entry;
  if (!array) return [entry];
  const { length, at } = array;
  const [start, end] = ['start()', 'end()'].map((method) => numbers.get(label.replace(/(?<=\.)at$/, method)));
  const from = (first: bigint, count: number): bigint[] =>
    Array.from({ length: Math.min(count, MOST_ELEMENTS) }, (_, offset) => first + BigInt(offset));
  const inSight = [...numbers.values()].flatMap((value) =>
    !length ? [value] : value < 0n ? [] : [value % BigInt(length)],
  );
  const indices =
    start !== undefined && end !== undefined
      ? from(start, Number(end - start))
      : length && length <= MOST_ELEMENTS
        ? from(0n, length)
        : [...new Set(inSight)].slice(0, MOST_ELEMENTS).sort((a, b) => Number(a - b));
  const isMethod = /^\w+\.(at|has|get)$/.test(label) && !label.startsWith('other.');
  return indices.map((index) => ({
    label: isMethod ? `${label}(${index})` : `${label}[${index}]`,
    term: at(int(index)),
    when,
  }));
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
  const scalars = clause.shown.filter(({ array }) => !array);
  const numbers = scalars.filter(({ term }) => term.sort === 'Int');
  let tried = 0;
  async function grant(wishes: readonly Term[][]): Promise<boolean> {
    for (const alternatives of wishes)
      for (const wish of alternatives) {
        const wanted = constant(`wish.${++tried}`, 'Bool');
        session.assert(implies(wanted, wish));
        if ((await session.check([wanted])) !== 'sat') continue;
        session.assert(wanted);
        break;
      }
    return (await session.check()) === 'sat';
  }
  const termsOf = (entries: readonly Shown[]): Term[] => entries.flatMap(({ term, when = TRUE }) => [term, when]);
  const terms = [...waypoints.map(({ taken }) => taken), ...termsOf(scalars), ...extra];
  session.load(clause.body, interpretation);
  session.assert(not(goal));
  session.mention(terms);
  if (!(await grant(wishesFor(scalars, waypoints)))) return undefined;

  // The numbers decide which elements are worth showing, so they are fixed first.
  let shown: readonly Shown[] = scalars;
  if (scalars.length < clause.shown.length) {
    const values = (await session.values(numbers.map(({ term }) => term))) as bigint[];
    numbers.forEach(({ term }, index) => session.assert(equal(term, int(values[index]!))));
    const inSight = new Map(numbers.map(({ label }, index) => [label, values[index]!]));
    for (const bound of ['MIN', 'MAX']) inSight.delete(bound);
    shown = clause.shown.flatMap((entry) => elementsOf(entry, inSight));
    session.mention(termsOf(shown));
    if (!(await grant(wishesFor(shown, [])))) return undefined;
  }
  const asked = [...terms, ...termsOf(shown)];
  const values = await session.values(asked);
  const model = new Map(asked.map((term, index) => [term, values[index]!]));
  return {
    taken: waypoints.filter(({ taken }) => model.get(taken) === true),
    shown: shown
      .filter(({ when = TRUE }) => model.get(when) === true)
      .map(({ label, term }) => ({ label, term, value: model.get(term)! })),
    extra: extra.map((term) => model.get(term)!),
  };
}
