// Sorts the integers of a program into classes: two are in one if the code copies or compares them.
import { partsOf } from '../builders.js';
import type { Expression } from '../expression.js';
import { expressionsOf } from '../instructions.js';
import type { Program } from '../program.js';
import { subexpressions, typeOf } from '../traversal.js';
import { assignmentsOf, type Holder, holderOf } from './relevance.js';

/** The holders whose values an integer expression passes on. */
function sourcesOf(expression: Expression): Holder[] {
  if (typeOf(expression).kind !== 'int' || expression.kind === 'hash') return [];
  if (expression.kind === 'binary' && expression.operator === '%') return [];
  const holder = holderOf(expression);
  return holder ? [holder] : subexpressions(expression).flatMap(sourcesOf);
}

/** Gives the class of a holder. */
export function numberClasses({ initializer, operations }: Program): (holder: Holder) => ReadonlySet<Holder> {
  const classes = new Map<Holder, Set<Holder>>();
  const classOf = (holder: Holder): Set<Holder> => classes.get(holder) ?? new Set([holder]);
  const unite = (holders: readonly Holder[]): void => {
    const united = new Set(holders.flatMap((holder) => [...classOf(holder)]));
    for (const holder of united) classes.set(holder, united);
  };
  for (const { instruction } of [initializer, ...operations].flatMap(({ points }) => points)) {
    for (const [holder, value] of assignmentsOf(instruction)) unite([holder, ...sourcesOf(value)]);
    for (const part of expressionsOf(instruction).flatMap(partsOf))
      if (part.kind === 'binary') unite([...sourcesOf(part.left), ...sourcesOf(part.right)]);
  }
  return classOf;
}
