import type { Usage } from '../linearizability/usage.js';
import type { Bounds } from './clients.js';
import type { SampleBounds } from '../random/random-search.js';
import { takesIntegers } from '../random/workload.js';

/** Threads, operations, keys and prefix, by the time that they take on a typical list. */
const STAGES = [
  [1, 3, 2, 0],
  [2, 2, 1, 1],
  [2, 2, 2, 2],
  [2, 3, 1, 1],
  [2, 3, 2, 0],
  [3, 3, 1, 1],
  [2, 2, 3, 3],
  [2, 3, 2, 2],
  [3, 3, 2, 2],
  [2, 4, 2, 2],
  [3, 3, 3, 3],
  [3, 4, 2, 2],
  [3, 5, 3, 3],
] as const;

/** The same, and then how many preemptions. Most bugs need just one, which makes far larger bounds affordable. */
const PREEMPTIVE_STAGES = [
  [2, 3, 2, 0, 1],
  [2, 3, 2, 1, 1],
  [2, 3, 3, 2, 1],
  [3, 4, 2, 1, 2],
  [2, 4, 3, 3, 1],
  [3, 4, 3, 3, 2],
  [3, 5, 4, 4, 2],
] as const;

/** The bounds of one exploration. */
export interface Stage extends Bounds {
  readonly preemptions?: number;
}

export interface Stages {
  readonly complete: readonly Stage[];
  readonly preemptive: readonly Stage[];
  /** What the user asked for, if anything. */
  readonly goal?: Bounds;
}

const LARGEST: SampleBounds = { threads: 16, ops: 64, keys: 64 };
const SAMPLED: SampleBounds = { threads: 4, ops: 8, keys: 5 };

/** Cuts what the user asked for down to what could ever be searched. The result states what was. */
export function feasibleBounds(wanted: Partial<SampleBounds>): Partial<SampleBounds> {
  const cut = (name: keyof SampleBounds) => {
    const value = wanted[name];
    return value === undefined ? undefined : Math.max(1, Math.min(Math.floor(value), LARGEST[name]));
  };
  return { threads: cut('threads'), ops: cut('ops'), keys: cut('keys') };
}

/** The bounds to search in turn, within those that are wanted. */
export function boundsToSearch(usage: Usage, wanted: Partial<SampleBounds>): Stages {
  const within = (threads: number, ops: number, keys: number, prefix: number): Bounds => {
    const cappedOps = Math.min(ops, wanted.ops ?? ops);
    return {
      threads: Math.min(threads, wanted.threads ?? threads, cappedOps),
      ops: cappedOps,
      keys: takesIntegers(usage) ? Math.min(keys, wanted.keys ?? keys) : 0,
      prefix,
    };
  };
  const complete: Bounds[] = [];
  for (const [threads, ops, keys, prefix] of STAGES) {
    const stage = within(threads, ops, keys, prefix);
    if (!complete.some((lower) => covers(lower, stage))) complete.push(stage);
  }
  const preemptive = PREEMPTIVE_STAGES.map(([threads, ops, keys, prefix, preemptions]) => ({
    ...within(threads, ops, keys, prefix),
    preemptions,
  }));
  if ((wanted.threads ?? wanted.ops ?? wanted.keys) === undefined) return { complete, preemptive };
  const { threads = 2, ops = Math.max(threads, 3), keys = 2 } = wanted;
  return { complete, preemptive, goal: within(threads, ops, keys, Math.min(keys, 3)) };
}

export function sampleBounds({ threads = SAMPLED.threads, ops, keys }: Partial<SampleBounds>): SampleBounds {
  return { threads, ops: ops ?? Math.max(SAMPLED.ops, threads), keys: keys ?? SAMPLED.keys };
}

/** Whether every execution within the inner bounds is within the outer ones. */
export function covers(outer: Bounds, inner: Bounds): boolean {
  const concurrent = inner.threads === 1 || (outer.threads >= inner.threads && outer.ops >= inner.ops);
  return concurrent && outer.keys >= inner.keys && outer.prefix + outer.ops >= inner.prefix + inner.ops;
}
