// Takes calls out of an execution and keeps the schedule of the others. It is cheap, so it suits long traces.

import type { Finding, Move, Trace } from '../exhaustive/state.js';
import { isState, type Outcome, type System } from '../exhaustive/system.js';
import { Fault, type FaultClass } from '../interpreter/fault.js';
import type { Chooser } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';
import type { Invocation } from '../linearizability/monitor.js';
import type { Pausing } from '../pausing.js';

const MOST_EXTRA_MOVES = 100;

/** Tries the execution without each call and each two, again and again, and tells of each shorter one that fails alike. */
export function* shrink(
  system: System,
  start: Finding,
  work: number,
  onShorter: (finding: Finding) => void,
): Pausing<void> {
  const until = system.work + work;
  let shorter: Finding | undefined = start;
  while (shorter) {
    const { trace }: Finding = shorter;
    const positions = [...trace.moves.filter(({ call }) => call).keys()];
    shorter = undefined;
    for (const kept of removals(positions)) {
      if (system.work > until) return;
      shorter = follow(system, { ...trace, moves: movesOfCalls(trace.moves, kept) }, start.fault.class);
      if (shorter) onShorter(shorter);
      yield;
      if (shorter) break;
    }
  }
}

/** The calls without each one, then without each two, since one call often undoes another. */
export function* removals<Call>(calls: readonly Call[]): Generator<Call[]> {
  for (const call of calls) yield calls.filter((other) => other !== call);
  for (const [position, first] of calls.entries()) {
    for (const second of calls.slice(position + 1)) yield calls.filter((other) => other !== first && other !== second);
  }
}

export function callsOf({ moves, entering }: Trace): Invocation[] {
  return [...moves.flatMap(({ call }) => call ?? []), ...(entering ? [entering.call] : [])];
}

/** Calls are known by their position among the calls. */
function movesOfCalls(moves: readonly Move[], kept: readonly number[]): Move[] {
  const callOf: number[] = [];
  let calls = 0;
  return moves.filter(({ thread, call }) => kept.includes(call ? (callOf[thread] = calls++) : callOf[thread]!));
}

/** Follows the moves as far as they still make sense. A call that returned in them is run to its end. */
export function follow(system: System, trace: Trace, wanted: FaultClass): Finding | undefined {
  system.machine.ints = trace.ints;
  system.machine.hashes = undefined;
  let outcome: Outcome = system.start(trace.threads, lenient(trace.choices));
  const { choices } = system;
  const moves: Move[] = [];
  for (const [position, planned] of trace.moves.entries()) {
    const { thread, returns } = planned;
    const finishes = returns || (position === trace.moves.length - 1 && wanted !== 'stuck');
    for (let extra = 0; extra <= (finishes ? MOST_EXTRA_MOVES : 0) && isState(outcome); extra++) {
      const call = extra === 0 ? planned.call : undefined;
      if (Boolean(call) === Boolean(outcome.threads[thread])) break;
      const next = system.move(outcome, thread, call, lenient(extra === 0 ? planned.choices : []));
      if (typeof next === 'string') break;
      moves.push(system.lastMove);
      outcome = next;
    }
  }
  const followed = { ...trace, choices, moves, entering: undefined };
  if (!isState(outcome))
    return outcome instanceof Fault && outcome.class === wanted ? { fault: outcome, trace: followed } : undefined;
  const { entering } = trace;
  const last = entering
    ? !outcome.threads[entering.thread] && system.enter(outcome, entering.thread, entering.call)
    : outcome;
  const fault = last && system.stuck?.faultAt(last);
  return fault ? { fault, trace: { ...followed, entering } } : undefined;
}

function lenient(choices: readonly Value[]): Chooser {
  let position = 0;
  return {
    choose(options) {
      const choice = choices[position++]!;
      return options.includes(choice) ? choice : options[0]!;
    },
  };
}
