// Generic containers keep their items in untyped memory, and move them with `memcpy`. This finds the items' type.
import { MAX_COPIED } from '../limits.js';
import type { Node } from '../lower/code.js';
import type { Location } from '../memory/locations.js';
import type { Heap } from '../setup/heap.js';
import { sizeOf } from '../types/layout.js';
import { CHAR, type CType } from '../types/types.js';
import type { Findings } from './inline.js';
import type { Shapes } from './shapes.js';

/** A copy has the type of an object of its size that starts where either pointer points. */
export function learnCopy({ action, operands: [to, from, bytes] }: Node, shapes: Shapes, { copied }: Findings): void {
  if (bytes?.kind !== 'integer' || bytes.value > MAX_COPIED) return;
  const around = (location: Location): Location[] => [
    location,
    ...(location.member?.offset === 0 ? around(location.parent!) : []),
  ];
  const targets = [to!, from!].flatMap((pointer) => shapes.of(pointer).targets).filter(({ region }) => !region.untyped);
  const types = targets.flatMap(around).flatMap(({ type }) => (type.kind === 'array' ? [type, type.element] : [type]));
  const asBytes: CType[] = types.some((type) => sizeOf(type) === 1)
    ? [{ kind: 'array', element: CHAR, length: Number(bytes.value) }]
    : [];
  const type = [...types, ...asBytes].find((one) => sizeOf(one) === Number(bytes.value));
  if (type) copied.set(action, type);
}

/** What the set-up allocated and never used gets the type that an operation uses it as. That is bytes only as a last resort. */
export function settleBuffers(nodes: readonly Node[], shapes: Shapes, heap: Heap, isLastResort: boolean): void {
  for (const { action, operands } of nodes) {
    const type =
      action.kind === 'advance' ? action.element : action.kind !== 'binary' && 'type' in action && action.type;
    const isAccess = action.kind === 'load' || action.kind === 'store';
    if (!type || (sizeOf(type) <= 1 && !(isAccess && isLastResort))) continue;
    for (const { region } of shapes.of(operands[0]!).targets)
      if (region.untyped) region.settle(type, heap.objects.get(region)?.bytes ?? 0);
  }
}
