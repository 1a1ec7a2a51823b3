// Tells sample states apart by their shape: which pointers are equal and which flags are set. Rare shapes are the ones
// that refute plausible facts, so sampling goes on while it finds new ones, and each is kept.
import type { Snapshot, Value } from '../../explore/interpreter/run.js';
import type { Variable } from '../../program/declarations.js';
import type { Program } from '../../program/program.js';

interface Holder {
  readonly at: number;
  readonly slots: readonly Value[];
}

export type ShapeOf = (snapshot: Snapshot, calls: readonly Holder[]) => number;

export function shapes({ globals }: Program, slots: readonly Pick<Variable, 'type'>[]): ShapeOf {
  const positions = (holders: readonly Pick<Variable, 'type'>[], kind: string): number[] =>
    holders.flatMap(({ type }, index) => (type.kind === kind ? [index] : []));
  const [roots, flags, pointers, choices] = [
    positions(globals, 'pointer'),
    positions(globals, 'bool'),
    positions(slots, 'pointer'),
    positions(slots, 'bool'),
  ];
  return ({ globals: values, nodes }, calls) => {
    let hash = 0;
    const mix = (value: number): void => void (hash = Math.imul(hash ^ (value + 1), 0x01000193));
    const named = [0];
    const name = (node: Value): void => mix(named.includes(node) ? named.indexOf(node) : named.push(node) - 1);
    for (const index of flags) mix(values[index]!);
    for (const index of roots) name(values[index]!);
    for (const { at, slots } of calls) {
      mix(at);
      for (const index of choices) mix(slots[index]!);
      for (const index of pointers) name(slots[index]!);
    }
    for (const node of named)
      for (const { type, index } of nodes[node]?.struct.fields ?? []) {
        const value = nodes[node]!.fields[index]!;
        if (type.kind === 'bool') mix(value);
        if (type.kind === 'pointer') mix(named.indexOf(value));
      }
    return hash;
  };
}
