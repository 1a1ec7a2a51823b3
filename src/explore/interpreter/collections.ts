import type { CollectionQuery, CollectionUpdate } from '../../program/expression.js';
import type { Value } from './run.js';

/** The value of a `seq`, a `set` or a `map`. */
export interface Collection {
  /** A sequence's items from front to back, or the keys in ascending order. */
  readonly items: readonly Value[];
  /** A map's values, in the order of its keys. */
  readonly values: readonly Value[];
  /** The position of a sequence's front. */
  readonly start: number;
}

export const EMPTY: Collection = { items: [], values: [], start: 0 };

/** Each gives NaN for what is not there. */
export const QUERIES: Readonly<Record<CollectionQuery, (collection: Collection, argument: Value) => Value>> = {
  size: ({ items }) => items.length,
  front: ({ items }) => items[0] ?? NaN,
  back: ({ items }) => items.at(-1) ?? NaN,
  min: ({ items }) => items[0] ?? NaN,
  start: ({ start }) => start,
  end: ({ start, items }) => start + items.length,
  at: ({ start, items }, position) => items[position - start] ?? NaN,
  has: ({ items }, key) => Number(items.includes(key)),
  get: ({ items, values }, key) => values[items.indexOf(key)] ?? NaN,
};

type Update = (collection: Collection, first: Value, second: Value) => Collection | undefined;

/** Each gives undefined for a pop of what is not there. */
export const UPDATES: Readonly<Record<CollectionUpdate, Update>> = {
  empty: () => EMPTY,
  pushFront: ({ items, start }, item) => sequence([item, ...items], start - 1),
  pushBack: ({ items, start }, item) => sequence([...items, item], start),
  popFront: ({ items, start }) => (items.length > 0 ? sequence(items.slice(1), start + 1) : undefined),
  popBack: ({ items, start }) => (items.length > 0 ? sequence(items.slice(0, -1), start) : undefined),
  add: (set, key) => (set.items.includes(key) ? set : sequence(set.items.toSpliced(rankOf(set, key), 0, key), 0)),
  put: (map, key, value) => {
    const [rank, present] = [rankOf(map, key), Number(map.items.includes(key))];
    return {
      items: map.items.toSpliced(rank, present, key),
      values: map.values.toSpliced(rank, present, value),
      start: 0,
    };
  },
  erase: (collection, key) => {
    const { items, values } = collection;
    const rank = items.indexOf(key);
    return rank < 0 ? collection : { items: items.toSpliced(rank, 1), values: values.toSpliced(rank, 1), start: 0 };
  },
};

function sequence(items: readonly Value[], start: number): Collection {
  return { items, values: EMPTY.values, start };
}

function rankOf({ items }: Collection, key: Value): number {
  return items.filter((other) => other < key).length;
}
