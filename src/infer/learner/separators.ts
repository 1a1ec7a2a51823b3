// Short disjunctions that hold in every state of a table: hitting sets, found by a bounded depth-first search.
import type { Disjunction, Literal } from '../candidates/implication.js';
import { areDisjoint, firstBit, hasBit, intersection, type Bits } from './bits.js';
import type { TruthTable } from './truth-table.js';

const MOST_BRANCHES = 6000;

interface Option {
  readonly literal: Literal;
  readonly failing: Bits;
}

/** Of literals that fail in the same states, only the first is kept. */
function optionsOf(table: TruthTable, literals: readonly Literal[]): Option[] {
  const kept = new Map<number, Option>();
  for (const literal of literals) {
    const { count, hash } = table.digest(literal);
    if (count > 0 && count < table.size && !kept.has(hash))
      kept.set(hash, { literal, failing: table.failing(literal) });
  }
  return [...kept.values()];
}

/** Up to `most` disjunctions of exactly `width` of the literals, which come simplest first. Each has an own literal, and no shorter one in it. */
export function separators(
  table: TruthTable,
  literals: readonly Literal[],
  width: number,
  most: number,
  isOwn: (literal: Literal) => boolean,
): Disjunction[] {
  if (table.size === 0) return width === 1 ? [[]] : [];
  if (width === 1)
    return literals
      .filter((literal) => isOwn(literal) && firstBit(table.failing(literal)) < 0)
      .map((literal) => [literal])
      .slice(0, most);
  const found: Disjunction[] = [];
  let branches = MOST_BRANCHES;

  function extend(chosen: Disjunction, open: Bits, options: readonly Option[]): void {
    if (chosen.length === width - 1) {
      const hasOwn = chosen.some(isOwn);
      const last = options.find(({ literal, failing }) => (hasOwn || isOwn(literal)) && areDisjoint(open, failing));
      if (last) found.push([...chosen, last.literal]);
      return;
    }
    // Some literal must hold in this state. A branch leaves out those that earlier branches have tried.
    const state = firstBit(open);
    const remaining = options.filter(({ failing }) => hasBit(failing, state));
    for (const option of options.filter(({ failing }) => !hasBit(failing, state)).reverse()) remaining.push(option);
    const fixed = options.length - options.filter(({ failing }) => !hasBit(failing, state)).length;
    while (remaining.length > fixed && found.length < most && branches-- > 0) {
      const { literal, failing } = remaining.pop()!;
      const rest = intersection(open, failing);
      if (firstBit(rest) >= 0) extend([...chosen, literal], rest, remaining);
    }
  }

  extend([], table.everyState(), optionsOf(table, literals));
  return found.filter(
    (disjunction) => !disjunction.some((left) => table.holds(disjunction.filter((other) => other !== left))),
  );
}
