// Takes calls out of an execution and keeps the schedule of the others. It is cheap, so it suits long traces.

import type { Finding, Move, Trace } from '../exhaustive/state.js';
import { isState, type Outcome, type System } from '../exhaustive/system.js';
import { Fault, type FaultClass } from '../interpreter/fault.js';
import type { Chooser } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';

const MOST_EXTRA_MOVES = 100;

/** The moves without those of some calls, which are known by their position among the calls. */
export function withoutCalls(moves: readonly Move[], dropped: readonly number[]): Move[] {
  const callOf: number[] = [];
  let calls = 0;
  return moves.filter(({ thread, call }) => !dropped.includes(call ? (callOf[thread] = calls++) : callOf[thread]!));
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
