import type { Value } from '../interpreter/run.js';
import type { Usage } from '../linearizability/usage.js';
import type { Random } from './random.js';
import { argumentValues } from './workload.js';

const SPREAD = 400;

/**
 * The arguments of one run that a prover learns from. In a `varied` run they are far apart and in no order, so that they
 * seldom equal an index or a counter by accident. The others keep small, zero, negative and repeated values in view.
 */
export function sampleArguments(
  usage: Usage,
  { keys, operations }: { readonly keys: number; readonly operations: number },
  varies: boolean,
  random: Random,
): { values: Value[]; payloads: Value[] } {
  const plain = argumentValues(usage, keys + (usage.collects ? 0 : 1));
  if (!varies) return { values: plain, payloads: plain };
  const scattered = (count: number): Value[] => {
    const values = new Set<Value>();
    const spread = SPREAD + 4 * count;
    while (values.size < count) values.add((random.chance(0.15) ? -1 : 1) * (20 + random.below(spread)));
    return [...values];
  };
  const small = () => random.below(6) - 2;
  const values = random.chance(0.6) ? scattered(plain.length) : plain.map((value) => value - plain[0]!);
  const count = Math.max(1, 2 * operations);
  return { values, payloads: random.chance(0.75) ? scattered(count) : Array.from({ length: count }, small) };
}
