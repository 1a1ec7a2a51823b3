// No short run fills a ring of 1,024 slots, or wraps round it. So samples come from a copy of the program in which each
// large size is small, and a fact is tried on them with its numbers scaled in the same way.
import { copyOf, rewriting } from '../../encode/ghosts/editor.js';
import { literal, partsOf } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { expressionsOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';

const LARGEST_KEPT = 6n;
const SMALLEST = 4n;
/** `N - 1` and `2 * N` go with `N`. */
const NEARBY = 2n;

export interface Miniature {
  /** A copy of anything that holds the program, with the sizes scaled. */
  copy<T>(original: T): T;
  scale(expression: Expression): Expression;
}

function sizesOf({ globals, structs, operations, specification }: Program): bigint[] {
  const lengths = [...globals, ...structs.flatMap(({ fields }) => fields)].flatMap(({ type }) =>
    type.kind === 'array' && type.length ? [BigInt(type.length)] : [],
  );
  const code = operations.flatMap(({ points }) => points.flatMap(({ instruction }) => expressionsOf(instruction)));
  const moduli = code
    .flatMap(partsOf)
    .flatMap((part) =>
      part.kind === 'binary' && part.operator === '%' && part.right.kind === 'int' ? [part.right.value] : [],
    );
  const specified = specification.kind === 'user' ? [...specification.operations.values()] : [];
  const capacities = specified
    .flatMap(({ updates, awaits }) => [...updates.values(), ...(awaits ? [awaits] : [])])
    .flatMap(partsOf)
    .flatMap((part) =>
      part.kind === 'binary' && part.right.kind === 'int' && /^[<>=!]/.test(part.operator) ? [part.right.value] : [],
    );
  const sizes: bigint[] = [];
  for (const size of [...lengths, ...moduli, ...capacities])
    if (size > LARGEST_KEPT && !sizes.some((known) => (size - known) ** 2n <= NEARBY ** 2n)) sizes.push(size);
  return sizes.sort((a, b) => Number(a - b));
}

export function miniatureOf(program: Program): Miniature | undefined {
  const sizes = sizesOf(program);
  if (sizes.length === 0) return undefined;
  function scaled(value: bigint): bigint {
    if (value < 0n) return -scaled(-value);
    for (const times of [1n, 2n])
      for (const [rank, size] of sizes.entries())
        if ((value - times * size) ** 2n <= NEARBY ** 2n) return value - times * (size - (SMALLEST << BigInt(rank)));
    return value;
  }
  return {
    scale: rewriting((part) => (part.kind === 'int' ? literal(scaled(part.value)) : undefined)),
    copy: (original) =>
      copyOf(original, (part) => {
        if (part.kind === 'int' && typeof part.value === 'bigint') part.value = scaled(part.value);
        if (part.kind === 'array' && typeof part.length === 'number') part.length = Number(scaled(BigInt(part.length)));
      }),
  };
}
