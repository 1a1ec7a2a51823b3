// Some bugs need a full buffer or a crowded table, which no short execution of the program as written can reach.

import type { Program } from '../program/program.js';
import { search, type SearchOptions } from './search.js';
import type { Counterexample } from './trace/counterexample.js';

export type Defines = Record<string, string>;

/** An execution of the program with other constants. It refutes only that program. */
export interface SmallerFinding {
  readonly defines: Defines;
  readonly counterexample: Counterexample;
}

const SIZES = [2n, 4n];
/** Smaller constants are within the reach of the search as they are, and are often names for states. */
const SMALLEST_SIZE = 5n;
const MOST_GROUPS = 3;

/** Searches the program again with its large constants made small. `compileWith` gives nothing if that is bad input. */
export async function searchSmaller(
  constants: ReadonlyMap<string, bigint>,
  compileWith: (defines: Defines) => Program | undefined,
  options: SearchOptions,
): Promise<SmallerFinding | undefined> {
  const deadline = performance.now() + (options.timeLimitMs ?? Infinity);
  for (const defines of smallerDefines(constants)) {
    const timeLimitMs = deadline - performance.now();
    if (timeLimitMs <= 0) break;
    const program = compileWith(defines);
    const result = program && (await search(program, { ...options, effort: 'medium', audits: false, timeLimitMs }));
    const counterexample = result?.counterexample ?? (options.progress ? result?.stuck : undefined);
    if (counterexample && counterexample.history.length > 0) return { defines, counterexample };
  }
  return undefined;
}

/** One group of constants at a time, and then all. Constants such as a size and its mask stay in step. */
export function smallerDefines(constants: ReadonlyMap<string, bigint>): Defines[] {
  const groups: [string, bigint][][] = [];
  const large = [...constants].filter(([, value]) => value >= SMALLEST_SIZE - 1n).sort(([, a], [, b]) => Number(b - a));
  for (const [name, value] of large) {
    const group = groups.find(([first]) => first![1] - value <= 1n);
    if (group) group.push([name, value]);
    else if (value >= SMALLEST_SIZE) groups.push([[name, value]]);
  }
  const shrunk = (chosen: typeof groups, size: bigint): Defines =>
    Object.fromEntries(
      chosen.flatMap((group) => group.map(([name, value]) => [name, String(size - (group[0]![1] - value))])),
    );
  const selections = [...groups.slice(0, MOST_GROUPS).map((group) => [group]), ...(groups.length > 1 ? [groups] : [])];
  return SIZES.flatMap((size) => selections.map((chosen) => shrunk(chosen, size)));
}
