import type { Procedure } from '../../program/graph.js';
import { Abandoned } from '../interpreter/fault.js';
import { scramble } from '../random/random.js';
import type { Value } from '../interpreter/run.js';
import type { AbstractState, Specification } from './specification.js';

export interface Invocation {
  readonly operation: Procedure;
  readonly args: readonly Value[];
  /** Equal for equal calls, as is the hash. */
  readonly text: string;
  readonly hash: number;
}

export function invocationOf(operation: Procedure, args: readonly Value[]): Invocation {
  const text = `${operation.name}(${args.join()})`;
  return { operation, args, text, hash: hashText(text) };
}

/** One way to linearize the history so far: the state that it leads to, and which running calls it has placed. */
interface Possibility {
  readonly state: AbstractState;
  /** By thread: the results that a placed call must return, as text. */
  readonly owed: readonly (string | undefined)[];
  readonly text: string;
}

/** All that the future needs to know of a linearizable history. */
export class Linearizations {
  /** By thread and event; `null` where the event leaves no possibility. */
  readonly successors: Map<string, Linearizations | null>[];
  /** For each possibility, the hash of its state and then of what each thread owes. */
  private hashes: number[] | undefined = undefined;

  constructor(
    readonly running: readonly (Invocation | undefined)[],
    readonly possibilities: readonly Possibility[],
  ) {
    this.successors = [];
  }

  /** A hash that takes the threads in the given order. */
  hash(order: readonly number[]): number {
    const hashes = (this.hashes ??= this.possibilities.flatMap(({ state, owed }) => [
      hashText(state.key),
      ...owed.map((results) => (results === undefined ? 0 : hashText(results))),
    ]));
    let sum = 0;
    for (let start = 0; start < hashes.length; start += order.length + 1) {
      let hash = hashes[start]!;
      for (const thread of order) hash = (scramble(hash ^ hashes[start + 1 + thread]!) + 1) | 0;
      sum = (sum + scramble(hash)) | 0;
    }
    return sum;
  }
}

const MOST_POSSIBILITIES = 1_000;
const LARGEST_CACHE = 100_000;
/** For each possibility and thread. */
const WORK = 20;

/** Checks linearizability event by event, by keeping every order of the calls that is still possible. */
export class Monitor {
  work = 0;
  private readonly known = new Map<string, Linearizations>();
  private size = 0;

  constructor(private readonly specification: Specification) {}

  start(threads: number): Linearizations {
    const nobody = Array.from({ length: threads }, () => undefined);
    return this.intern(nobody, [possibility(this.specification.initial(), nobody)]);
  }

  withIdleThread({ running, possibilities }: Linearizations): Linearizations {
    return this.intern(
      [...running, undefined],
      possibilities.map(({ state, owed }) => possibility(state, [...owed, undefined])),
    );
  }

  call(before: Linearizations, thread: number, invocation: Invocation): Linearizations {
    const successors = (before.successors[thread] ??= new Map());
    const cached = successors.get(invocation.text);
    if (cached) return cached;
    const running = before.running.with(thread, invocation);
    const after = this.intern(running, this.placeRunningCalls(before.possibilities, running));
    successors.set(invocation.text, after);
    return after;
  }

  /** Null if no order explains the results. */
  return(before: Linearizations, thread: number, results: readonly Value[]): Linearizations | null {
    const successors = (before.successors[thread] ??= new Map());
    const text = results.length === 1 ? String(results[0]) : results.join();
    const cached = successors.get(text);
    if (cached !== undefined) return cached;
    const remaining = before.possibilities
      .filter(({ owed }) => owed[thread] === text)
      .map(({ state, owed }) => possibility(state, owed.with(thread, undefined)));
    const after = remaining.length > 0 ? this.intern(before.running.with(thread, undefined), remaining) : null;
    successors.set(text, after);
    return after;
  }

  private placeRunningCalls(start: readonly Possibility[], running: Linearizations['running']): Possibility[] {
    const found = new Map(start.map((known) => [known.text, known]));
    for (const { state, owed } of found.values()) {
      running.forEach((invocation, thread) => {
        if (!invocation || owed[thread] !== undefined) return;
        for (const transition of this.specification.apply(state, invocation.operation, invocation.args)) {
          const placed = possibility(transition.state, owed.with(thread, transition.results.join()));
          if (!found.has(placed.text)) found.set(placed.text, placed);
        }
      });
      if (found.size <= MOST_POSSIBILITIES) continue;
      this.work += WORK * running.length * found.size;
      throw new Abandoned('too many calls overlap');
    }
    return [...found.values()];
  }

  private intern(running: Linearizations['running'], possibilities: readonly Possibility[]): Linearizations {
    this.work += WORK * running.length * (1 + possibilities.length);
    const texts = possibilities.map(({ text }) => text).sort();
    const text = `${running.map((invocation) => invocation?.text).join(';')} ${texts.join(' ')}`;
    let linearizations = this.known.get(text);
    if (linearizations) return linearizations;
    if ((this.size += possibilities.length + 4) > LARGEST_CACHE) this.forget();
    this.known.set(text, (linearizations = new Linearizations(running, possibilities)));
    return linearizations;
  }

  private forget(): void {
    for (const linearizations of this.known.values()) linearizations.successors.length = 0;
    this.known.clear();
    this.size = 0;
  }
}

function possibility(state: AbstractState, owed: Possibility['owed']): Possibility {
  return { state, owed, text: `${state.key}|${owed.map((results) => results ?? '?').join(';')}` };
}

function hashText(text: string): number {
  let hash = 1;
  for (let index = 0; index < text.length; index++) hash = scramble(hash + text.charCodeAt(index));
  return hash;
}
