import type { Moment, Value } from '../../explore/interpreter/run.js';
import type { Struct } from '../../program/declarations.js';
import { type Change, SAMPLE_THREADS, type Trace } from './traces.js';

// Instances of the relations on nodes, taken from runs. Their `values` are the node, if any, and then a key.

/** At most `count` of the items, evenly spaced. */
export function spread<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, index) => items[Math.floor((index * items.length) / count)]!);
}

/** The nodes that a change is likeliest to tell something about: those it wrote, their neighbours, and one other. */
function nodesNear({ snapshots }: Trace, { time, nodes }: Change, struct: Struct | undefined, since = time): Value[][] {
  if (!struct) return [[]];
  const now = snapshots[time]!;
  const near = new Set([...nodes, 1 + (time % now.nodes.length)]);
  for (const index of nodes)
    for (const node of [now.nodes[index], snapshots[time - 1]?.nodes[index]])
      for (const field of node?.struct.fields ?? [])
        if (field.type.kind === 'pointer') near.add(node!.fields[field.index]!);
  const then = snapshots[since]!.nodes;
  return [...near].filter((index) => then[index]?.published && then[index].struct === struct).map((index) => [index]);
}

/** The structural changes, and no more of the others, which are many and alike. */
function telling(traces: readonly Trace[], withOthers: boolean): [Trace, Change][] {
  const all = traces.flatMap((trace) => trace.changes.map((change): [Trace, Change] => [trace, change]));
  const structural = all.filter(([, change]) => change.isStructural);
  const others = withOthers ? all.filter(([, change]) => !change.isStructural) : [];
  return [...structural, ...spread(others, structural.length)];
}

export function* invariantMoments(traces: readonly Trace[], struct?: Struct, withLocks = true): Generator<Moment> {
  for (const [trace, change] of telling(traces, withLocks))
    for (const values of nodesNear(trace, change, struct))
      yield { snapshots: trace.snapshots, since: change.time, time: change.time, self: 1, values };
}

/** Stretches in which one thread changed nothing: a single step, or as long as there is. */
export function* relyMoments(traces: readonly Trace[], struct?: Struct): Generator<Moment> {
  const writers = new Map(
    traces.map((trace) => [
      trace,
      [0, ...trace.events.filter(({ kind }) => kind === 'change').map(({ thread }) => thread)],
    ]),
  );
  let count = 0;
  for (const [trace, change] of telling(traces, true)) {
    const { time } = change;
    const writerAt = writers.get(trace)!;
    for (let self = 1; self <= SAMPLE_THREADS && time > 0; self++) {
      if (self === writerAt[time]) continue;
      const since = ++count % 3 === 0 ? Math.max(0, writerAt.lastIndexOf(self, time)) : time - 1;
      for (const node of nodesNear(trace, change, struct, since))
        yield {
          snapshots: trace.snapshots,
          since,
          time,
          self,
          values: [...node, trace.keys[(count + (node[0] ?? 0)) % trace.keys.length]!],
        };
    }
  }
}

/** Histories of varied lengths, for observers with each of these values, or else each key. */
export function* historyMoments(
  traces: readonly Trace[],
  struct: Struct | undefined,
  keys?: readonly Value[],
): Generator<Moment> {
  let count = 0;
  for (const trace of traces) {
    const changes = trace.changes.filter(({ isStructural }) => isStructural);
    const snapshots = changes.map(({ time }) => trace.snapshots[time]!);
    for (const [time, change] of changes.entries()) {
      const since = Math.max(0, time - [0, 0, 1, 2, 5][count++ % 5]!);
      // A node that has left every path is near no change, yet hypotheses are mostly about such nodes.
      const earlier = changes[time - 1 - (count % 3)];
      for (const node of [
        ...nodesNear(trace, change, struct),
        ...(struct && earlier ? nodesNear(trace, earlier, struct) : []),
      ])
        for (const key of keys ?? trace.keys) yield { snapshots, since, time, self: 1, values: [...node, key] };
    }
  }
}
