import type { Moment, Run, Snapshot, Value } from '../explore/run.js';
import type { Struct } from '../program/declarations.js';
import { SAMPLE_KEYS, SAMPLE_THREADS } from './samples.js';

// Instances of the relations on nodes, taken from runs. Their `values` are the node, if any, and then a key.

function publishedNodes(snapshot: Snapshot, struct: Struct | undefined): Value[][] {
  if (!struct) return [[]];
  return snapshot.nodes.flatMap((node, index) => (node?.published && node.struct === struct ? [[index]] : []));
}

/** The times at which shared memory is not as it was just before. */
function sharedChanges({ snapshots }: Run): number[] {
  const differs = (now: Snapshot, before?: Snapshot): boolean =>
    !before ||
    now.globals.some((value, index) => value !== before.globals[index]) ||
    now.nodes.some((node, index) => node?.published && node !== before.nodes[index]);
  return snapshots.flatMap((snapshot, time) => (differs(snapshot, snapshots[time - 1]) ? [time] : []));
}

const keyFor = (count: number): Value => SAMPLE_KEYS[count % SAMPLE_KEYS.length]!;

export function* invariantMoments(runs: readonly Run[], struct?: Struct): Generator<Moment> {
  for (const run of runs)
    for (const time of sharedChanges(run))
      for (const values of publishedNodes(run.snapshots[time]!, struct))
        yield { snapshots: run.snapshots, since: time, time, self: 1, values };
}

/** Stretches in which one thread changed nothing: the last step alone, and the longest. */
export function* relyMoments(runs: readonly Run[], struct?: Struct): Generator<Moment> {
  let count = 0;
  for (const run of runs) {
    const { snapshots } = run;
    const shared = new Set(sharedChanges(run));
    const lastChange = new Array<number>(SAMPLE_THREADS + 1).fill(0);
    for (const { kind, thread, time } of run.events) {
      if (kind !== 'change') continue;
      lastChange[thread] = time;
      if (!shared.has(time)) continue;
      for (let self = 1; self <= SAMPLE_THREADS; self++) {
        if (self === thread) continue;
        const since = ++count % 3 === 0 ? time - 1 : lastChange[self]!;
        for (const node of publishedNodes(snapshots[since]!, struct))
          yield { snapshots, since, time, self, values: [...node, keyFor(count + (node[0] ?? 0))] };
      }
    }
  }
}

/** Histories of varied lengths, for observers with each of these values. */
export function* historyMoments(
  runs: readonly Run[],
  struct: Struct | undefined,
  keys: readonly Value[],
): Generator<Moment> {
  let count = 0;
  for (const run of runs) {
    const times = sharedChanges(run);
    for (const [index, time] of times.entries()) {
      const since = times[Math.max(0, index - [0, 1, 2, 4, 9][count++ % 5]!)]!;
      for (const node of publishedNodes(run.snapshots[time]!, struct))
        for (const key of keys) yield { snapshots: run.snapshots, since, time, self: 1, values: [...node, key] };
    }
  }
}
