import type { Field } from '../declarations.js';
import type { Program } from '../program.js';

/** The prover treats each element of a tower apart, and the proof grows quickly with their number. */
export const MOST_LEVELS = 4;

/** The towers: the arrays through which nodes point to others of their struct. */
export const towersOf = ({ structs }: Program): Field[] =>
  structs
    .flatMap(({ fields }) => fields)
    .filter(
      ({ type, struct, ghost }) =>
        !ghost && type.kind === 'array' && type.element.kind === 'pointer' && type.element.struct === struct,
    );
