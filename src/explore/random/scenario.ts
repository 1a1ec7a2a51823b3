import type { Executable } from '../interpreter/executable.js';
import type { Value } from '../interpreter/run.js';
import { type Invocation, invocationOf } from '../linearizability/monitor.js';
import { inspection } from './inspection.js';
import type { Random } from './random.js';
import { argumentValues, type DrawnCall, Workload } from './workload.js';

/** Calls that run to their end, on the first `width` threads, before the next phase begins. */
export interface Phase {
  readonly calls: Invocation[];
  readonly width: number;
}

const LONGEST_PREFIX = 40;
const DISTINCT_PAYLOADS = Array.from({ length: 256 }, (_, position) => position + 1);

/** Leans to small numbers, where most bugs show soonest. */
export function upTo(random: Random, least: number, most: number): number {
  const range = Math.max(1, most - least + 1);
  return least + random.below(random.chance(0.5) ? range : 1 + random.below(range));
}

/** Now and then the arguments are integers that the program mentions, lie around zero, or are a table's size apart. */
export function randomValues({ usage, literals, lengths }: Executable, count: number, random: Random): Value[] {
  const usual = argumentValues(usage, count);
  if (lengths.length > 0 && random.chance(0.2)) {
    const [first, length] = [random.below(3) - 1, random.pick(lengths)];
    return usual.map((_, position) => first + position * length);
  }
  if (!random.chance(0.15)) return usual;
  const mentioned = [0, ...literals];
  return [...new Set(usual.map(() => random.pick(mentioned) + random.below(3) - 1))];
}

/** A few calls alone, then overlapping ones, then some that look at the result. */
export function randomPhases(
  { usage, literals, lengths }: Executable,
  values: readonly Value[],
  { threads, ops }: { readonly threads: number; readonly ops: number },
  random: Random,
): Phase[] {
  const isUsual = values[0] === argumentValues(usage, 1)[0] && random.chance(0.9);
  const workload = new Workload(usage, values, isUsual ? DISTINCT_PAYLOADS : values, random);
  const draw = (count: number) => Array.from({ length: count }, () => workload.draw() ?? []).flat();
  const prefix = draw(random.below(Math.min(values.length, 8) + 2));
  // Enough calls to fill a buffer or to wrap a counter round.
  const sizes = [...lengths, ...literals].filter((size) => size > 2 && size < LONGEST_PREFIX);
  if (sizes.length > 0 && random.chance(0.15)) {
    const size = random.pick(sizes);
    const filling = Array.from({ length: size }, () => workload.draw(({ effect }) => effect === 'grows') ?? []).flat();
    prefix.splice(
      0,
      random.below(prefix.length + 1),
      ...(filling.length > 0 && random.chance(0.6) ? filling.slice(random.below(3)) : draw(2 * size)),
    );
  }
  workload.shift();
  const overlapping = draw(upTo(random, Math.min(threads, ops), ops));
  const final = inspection(usage, values, [...prefix, ...overlapping]);
  const phase = (calls: readonly DrawnCall[], width: number): Phase => ({
    calls: calls.map(({ operation, args }) => invocationOf(operation, args)),
    width,
  });
  return [phase(prefix, 1), phase(overlapping, threads), phase(final.length > 0 ? final : draw(2), 1)];
}
