// Finds the fields that are accessed only under a lock of their own node, and the arrays whose elements are accessed only
// under the lock with their index. Those accesses cannot race, which saves the prover from showing it.
import { use } from '../../program/builders.js';
import type { Field, Global } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import { assignedVariables, locationOf, nodeOf } from '../../program/instructions.js';
import type { Draft } from '../../program/lower/builder.js';
import { variablesOf } from '../../program/traversal.js';
import { keyOf } from './algebra.js';
import { draftsOf } from './drafts.js';
import { resolved, type Facts } from './facts.js';
import { factsAt } from './propagate.js';

type Home = Field | Global;

/** A lock that is surely held. Two of these are never one lock, since locks are not re-entrant. */
interface Held {
  readonly home: Home;
  /** Expressions that equal its node or its index. */
  readonly selectors: ReadonlyMap<string, Expression>;
}

const selectorOf = (place: Place): Expression | undefined =>
  nodeOf(place) ?? (place.kind === 'element' ? place.index : undefined);

/** `contended` has every access, atomic or not, that may meet a conflicting one. */
export function dropGuardedOrders(entries: readonly Draft[], contended: ReadonlySet<Draft>): void {
  const guards = new Map<Home, Home[]>();
  const written = new Set<Home>();
  for (const entry of entries)
    for (const [draft, held] of heldAt(draftsOf(entry))) {
      if (!('place' in draft.instruction)) continue;
      const { kind, place } = draft.instruction;
      const [home, selector] = [locationOf(place), selectorOf(place)];
      if (kind === 'write') written.add(home);
      if (!contended.has(draft)) continue;
      const locks = held.filter((lock) => selector && lock.selectors.has(keyOf(selector))).map((lock) => lock.home);
      guards.set(home, guards.get(home)?.filter((lock) => locks.includes(lock)) ?? locks);
    }
  for (const draft of contended) {
    const { instruction } = draft;
    if (instruction.kind !== 'read' && instruction.kind !== 'write') continue;
    const { order, ...rest } = instruction;
    // A lock that is initialised again may be taken from its holder.
    if (order && guards.get(locationOf(rest.place))?.some((lock) => !written.has(lock))) draft.instruction = rest;
  }
}

function heldAt(drafts: readonly Draft[]): Map<Draft, readonly Held[]> {
  const facts = factsAt(drafts);
  const held = new Map<Draft, readonly Held[]>([[drafts[0]!, []]]);
  const sizeOf = (locks?: readonly Held[]): number | undefined =>
    locks?.reduce((sum, { selectors }) => sum + selectors.size, 0);
  for (let changed = true; changed;) {
    changed = false;
    for (const draft of drafts) {
      const out = after(draft, held.get(draft)!, facts.get(draft) ?? new Map());
      for (const next of draft.successors) {
        const before = held.get(next);
        const merged = before ? common(before, out) : out;
        changed ||= sizeOf(merged) !== sizeOf(before);
        held.set(next, merged);
      }
    }
  }
  return held;
}

function common(a: readonly Held[], b: readonly Held[]): Held[] {
  const unmatched = new Set(b);
  return a.flatMap(({ home, selectors }) => {
    const other = [...unmatched].find(
      (lock) => lock.home === home && [...selectors.keys()].some((key) => lock.selectors.has(key)),
    );
    if (!other) return [];
    unmatched.delete(other);
    return [{ home, selectors: new Map([...selectors].filter(([key]) => other.selectors.has(key))) }];
  });
}

const keyed = (expressions: readonly Expression[]): Map<string, Expression> =>
  new Map(expressions.map((one) => [keyOf(one), one]));

function after({ instruction }: Draft, held: readonly Held[], facts: Facts): readonly Held[] {
  if (instruction.kind === 'lock' || instruction.kind === 'unlock') {
    const { place } = instruction;
    const [home, selector] = [locationOf(place), selectorOf(place)];
    if (!selector || (place.kind === 'element' && nodeOf(place))) return held;
    if (instruction.kind === 'unlock') {
      const released = held.find((lock) => lock.home === home && lock.selectors.has(keyOf(selector)));
      return held.filter((lock) => (released ? lock !== released : lock.home !== home));
    }
    const value = keyOf(resolved(selector, facts));
    const aliases = [...facts.values()]
      .flatMap(({ subject, value }) => [subject, value])
      .filter((one) => keyOf(resolved(one, facts)) === value);
    return [...held, { home, selectors: keyed([selector, ...aliases]) }];
  }
  const assigned = assignedVariables(instruction);
  if (assigned.length === 0) return held;
  return held.map(({ home, selectors }) => {
    const kept = [...selectors.values()].filter((one) => !assigned.some((variable) => variablesOf(one).has(variable)));
    const copies = assigned.filter(
      (_, at) => instruction.kind === 'assign' && selectors.has(keyOf(instruction.values[at]!)),
    );
    return { home, selectors: keyed([...kept, ...copies.map(use)]) };
  });
}
