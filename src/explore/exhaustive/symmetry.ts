import type { Executable } from '../interpreter/executable.js';
import type { Slot } from '../interpreter/heap.js';
import type { Slots, Value } from '../interpreter/run.js';
import type { State } from './state.js';

/** Idle threads are alike unless one of them has left a lock held. */
export function idleThreadsDiffer({ origin, memory, threads }: State, { program }: Executable): boolean {
  const isIdle = (owner: Value) => owner > 0 && owner <= threads.length && !threads[owner - 1];
  const anyHeld = (slots: readonly Slot[], values: readonly Value[], arrays: Slots['arrays']) =>
    slots.some(({ type, index }) => {
      if (type.kind !== 'array') return type.kind === 'thread' && isIdle(values[index]!);
      let held = false;
      if (type.element.kind === 'thread') arrays![index]!.forEach((owner) => (held ||= isIdle(owner)));
      return held;
    });
  return (
    anyHeld(program.globals, memory.globals, memory.arrays) ||
    memory.nodes.some(
      (node, pointer) =>
        node && node !== origin.nodes[pointer] && anyHeld(node.struct.fields, node.fields, node.arrays),
    )
  );
}
