import type { Program } from '../program/program.js';

export const JOINED = 'the proof counts a run of steps under a lock as one, so its facts hold only between such runs';

const stepCount = ({ operations }: Program): number =>
  operations.flatMap(({ points }) => points).filter(({ instruction }) => instruction.kind === 'begin').length;

const storageOf = ({ globals, structs }: Program): string =>
  [...globals, ...structs.flatMap(({ fields }) => fields)].map(({ name, type }) => `${name} ${type.kind}`).join();

/** How the program that was proved differs from the one that was written, if its facts need not hold of that. */
export function reductionOf(original: Program, proved: Program): string | undefined {
  if (storageOf(original) !== storageOf(proved))
    return 'the proof is about a simpler program that stands for this one, such as one bucket of a table';
  return stepCount(original) === stepCount(proved) ? undefined : JOINED;
}
