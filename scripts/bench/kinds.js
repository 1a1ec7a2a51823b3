import { isC } from '#built/syntax/source.js';
import { loadProgram } from '../inputs.js';

export const KINDS = ['sets', 'objects', 'collections', 'arrays', 'memory', 'c'];

/** A program counts as the last kind that it belongs to. */
export function kindOf(file) {
  if (isC(file)) return 'c';
  const { operations, globals, structs, specification } = loadProgram(file);
  if (operations.some(({ points }) => points.some(({ instruction }) => instruction.kind === 'free'))) return 'memory';
  const places = [...globals, ...structs.flatMap(({ fields }) => fields)];
  if (places.some(({ type, ghost }) => type.kind === 'array' && !ghost)) return 'arrays';
  if (specification.kind === 'set') return 'sets';
  return specification.state.some(({ variable }) => ['seq', 'set', 'map'].includes(variable.type.kind))
    ? 'collections'
    : 'objects';
}
