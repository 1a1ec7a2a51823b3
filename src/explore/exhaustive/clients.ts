import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { type Invocation, invocationOf } from '../linearizability/monitor.js';
import type { Value } from '../interpreter/run.js';
import type { State } from './state.js';

/** Decides which calls may begin. Its own state is one number, `progress`. */
export interface Client {
  readonly threads: number;
  /** What an arbitrary integer may be. */
  readonly ints: readonly Value[];
  /** How often a thread may be interrupted within an operation, if there is a limit. */
  readonly preemptions?: number;
  readonly start: number;
  calls(state: State, progress: number): Iterable<readonly [call: Invocation, progress: number]>;
}

/** Up to `prefix` operations one after another, then up to `ops` more, in all, on `threads` threads. */
export interface Bounds {
  readonly threads: number;
  readonly ops: number;
  /** How many values each integer argument ranges over; 0 if no operation takes one. */
  readonly keys: number;
  readonly prefix: number;
}

const MOST_INVOCATIONS = 50_000;

/** Makes every call that the bounds allow. Undefined if there are too many to list. */
export function generalClient(
  program: Program,
  { threads, ops, prefix }: Omit<Bounds, 'keys'>,
  values: readonly Value[],
  ints: readonly Value[],
): Client | undefined {
  const domainsOf = ({ parameters }: Procedure) =>
    parameters.map(({ type }) => (type.kind === 'bool' ? [0, 1] : values));
  const countOf = (operation: Procedure) => domainsOf(operation).reduce((count, domain) => count * domain.length, 1);
  if (program.operations.some((operation) => countOf(operation) > MOST_INVOCATIONS)) return undefined;
  const invocations = program.operations.flatMap((operation) =>
    domainsOf(operation)
      .reduce<Value[][]>((tuples, domain) => tuples.flatMap((tuple) => domain.map((value) => [...tuple, value])), [[]])
      .map((args) => invocationOf(operation, args)),
  );
  const leaving = (left: number) => invocations.map((invocation) => [invocation, left] as const);
  const calls: ReturnType<typeof leaving>[] = [];
  return {
    threads,
    ints,
    start: prefix + ops,
    calls(state, left) {
      if (left === 0 || (left >= ops && state.threads.some(Boolean))) return [];
      return (calls[left] ??= left > ops ? [...leaving(left - 1), ...leaving(ops - 1)] : leaving(left - 1));
    },
  };
}

export interface ScenarioCall {
  readonly invocation: Invocation;
  /** The calls that must have returned before this one begins. */
  readonly after: readonly Invocation[];
}

/** The most calls that a scenario can have. */
export const LONGEST_SCENARIO = 30;

/** Makes each of the given calls once. Their invocations must be distinct objects. */
export function scenarioClient(scenario: readonly ScenarioCall[], threads: number, ints: readonly Value[]): Client {
  const bits = new Map(scenario.map(({ invocation }, position) => [invocation, 1 << position]));
  const needs = scenario.map(({ after }) => after.reduce((mask, earlier) => mask | (bits.get(earlier) ?? 0), 0));
  return {
    threads,
    ints,
    start: 0,
    calls(state, begun) {
      const returned = state.threads.reduce(
        (mask, thread) => (thread ? mask & ~bits.get(thread.invocation)! : mask),
        begun,
      );
      const calls: [Invocation, number][] = [];
      scenario.forEach(({ invocation }, position) => {
        const ready = (begun & (1 << position)) === 0 && (needs[position]! & ~returned) === 0;
        if (ready) calls.push([invocation, begun | (1 << position)]);
      });
      return calls;
    },
  };
}
