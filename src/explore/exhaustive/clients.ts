import type { OperationUsage, Usage } from '../linearizability/usage.js';
import { argumentValues, domainOf } from '../random/workload.js';
import { type Invocation, invocationOf } from '../linearizability/monitor.js';
import { PLAIN_HASH_FUNCTIONS } from '../interpreter/hash-functions.js';
import type { Value } from '../interpreter/run.js';
import type { State } from './state.js';

/** Decides which calls may begin. Its own state is one number, `progress`. */
export interface Client {
  readonly threads: number;
  /** What an arbitrary integer may be. */
  readonly ints: readonly Value[];
  /** Which of the executable's hash functions `hash` may be. */
  readonly hashes: readonly number[];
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

/** The most calls with payloads that a client can count. */
const PAYLOADS = 128;

/**
 * Makes every call that the bounds allow, except that distinct payloads are 1, 2, 3 and so on in the order of the calls. Undefined
 * if there are too many to list.
 */
export function generalClient(
  usage: Usage,
  { threads, ops, prefix }: Omit<Bounds, 'keys'>,
  values: readonly Value[],
  ints: readonly Value[],
  payloadValues: 'distinct' | 'given' = 'distinct',
): Client | undefined {
  const operations = [...usage.operations.values()];
  const payloadsOf = ({ parameters }: OperationUsage) =>
    parameters.filter(({ kind }) => kind === 'payload' && payloadValues === 'distinct');
  const width = Math.max(0, ...operations.map((operation) => payloadsOf(operation).length));
  const domainsOf = (operation: OperationUsage, stored: number) =>
    operation.parameters.map((parameter, slot) => {
      if (!payloadsOf(operation).includes(parameter)) return domainOf(operation, slot, values);
      const earlier = stored * width + payloadsOf(operation).indexOf(parameter);
      const payloads = domainOf(operation, slot, argumentValues(usage, earlier + 1));
      return payloads.length > 0 ? [payloads[earlier % payloads.length]!] : [];
    });
  const countOf = (operation: OperationUsage) =>
    domainsOf(operation, 0).reduce((count, { length }) => count * length, 1);
  if (operations.some((operation) => countOf(operation) > MOST_INVOCATIONS)) return undefined;
  const leaving = (left: number, stored: number) =>
    operations.flatMap((operation) => {
      const progress = left * PAYLOADS + stored + Math.min(1, payloadsOf(operation).length);
      return domainsOf(operation, stored)
        .reduce<Value[][]>(
          (tuples, domain) => tuples.flatMap((tuple) => domain.map((value) => [...tuple, value])),
          [[]],
        )
        .filter(operation.permits)
        .map((args) => [invocationOf(operation.operation, args), progress] as const);
    });
  const calls = new Map<number, ReturnType<typeof leaving>>();
  return {
    threads,
    ints,
    hashes: PLAIN_HASH_FUNCTIONS,
    start: (prefix + ops) * PAYLOADS,
    calls(state, progress) {
      const [left, stored] = [Math.floor(progress / PAYLOADS), progress % PAYLOADS];
      if (left === 0 || (left >= ops && state.threads.some(Boolean))) return [];
      if (!calls.has(progress))
        calls.set(progress, [...leaving(left - 1, stored), ...(left > ops ? leaving(ops - 1, stored) : [])]);
      return calls.get(progress)!;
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
    hashes: PLAIN_HASH_FUNCTIONS,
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
