// From a state that is stuck, on to where each thread stays for good.

import { ChoiceEnumerator } from '../exhaustive/choice-enumerator.js';
import { Fingerprinter } from '../exhaustive/fingerprint.js';
import { FingerprintSet } from '../exhaustive/fingerprint-set.js';
import type { Move, State } from '../exhaustive/state.js';
import { isState, type System } from '../exhaustive/system.js';
import type { Pending } from '../interpreter/effects.js';
import { Lookahead } from './lookahead.js';

/** Moves that bring each thread to where it blocks, or once round the loop that it spins in. */
export function movesToStandstill(system: System, start: State): Move[] {
  const fingerprinter = new Fingerprinter(system.executable);
  const seen = new FingerprintSet();
  const isNew = (state: State) => {
    fingerprinter.hash(state, 0, -1);
    return seen.add(fingerprinter.high, fingerprinter.low);
  };
  const moves: Move[] = [];
  const lapped = new Set<number>();
  let state = start;
  isNew(state);
  for (let advanced = true; advanced;) {
    advanced = false;
    for (let thread = 0; thread < state.threads.length; thread++) {
      for (let next = firstMove(system, state, thread); next; next = firstMove(system, state, thread)) {
        const repeats = !isNew(next);
        if (repeats && lapped.has(thread)) break;
        moves.push(system.lastMove);
        state = next;
        if (repeats) lapped.add(thread);
        else advanced = true;
      }
    }
  }
  return moves;
}

/** What each running thread of a state at a standstill is doing. */
export function waitingThreads(system: System, state: State): Pending[] {
  const lookahead = new Lookahead(system.executable);
  return state.threads.flatMap((running, index): Pending[] => {
    if (!running) return [];
    const { plan, point, locals } = running;
    const { points } = plan.routine.procedure;
    const thread = index + 1;
    const last = firstMove(system, state, index)
      ? undefined
      : lookahead.run(state.memory, thread, running, points.length)?.effects.at(-1);
    return last?.effect.kind === 'waits'
      ? [{ thread, point: last.point, locals: lookahead.machine.locals, action: last.effect }]
      : [{ thread, point: points[point]!, locals, action: { kind: 'spins' } }];
  });
}

function firstMove(system: System, state: State, thread: number): State | undefined {
  const choices = new ChoiceEnumerator();
  do {
    const outcome = system.plainly(() => system.move(state, thread, undefined, choices));
    if (isState(outcome)) return outcome;
  } while (choices.turn());
  return undefined;
}
