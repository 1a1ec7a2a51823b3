import type { Shown } from '../../logic/horn.js';
import { equal, int, or, TRUE, type Term } from '../../logic/term.js';
import type { Scope } from '../scope.js';
import { shownValue } from '../symbolic/display.js';
import type { Heap } from '../symbolic/heap.js';
import type { CallsPlan } from './plan.js';
import type { Call } from './world.js';

/** What a countermodel should show of another call: where it rests, and the variables that are live there. */
export function shownCall(scope: Scope, { rests, records, slots }: CallsPlan, heap: Heap, call: Call): Shown[] {
  const isAt = (index: number): Term => equal(call.at, int(index));
  const places = rests.map((point, index) => {
    const { name } = scope.program.operations.find(({ points }) => points[point.id] === point)!;
    return { label: `another call of ${name} is at line ${point.span.start.line}`, term: TRUE, when: isAt(index) };
  });
  const values = slots.flatMap(({ name, temporary }, slot) => {
    if (temporary) return [];
    const when = or(...rests.flatMap((point, index) => (records.get(point)![slot] ? [isAt(index)] : [])));
    return shownValue(scope, heap, `other.${name}`, call.slots[slot]!).map((entry) => ({ ...entry, when }));
  });
  return [...places, { label: 'other.SELF', term: call.self }, ...values];
}
