import type { Finding, Move, State } from '../exhaustive/state.js';
import { isState, type Outcome, System } from '../exhaustive/system.js';
import { lookOnlyFor } from '../hazards/checks.js';
import { movesToStandstill, waitingThreads } from '../hazards/waiting.js';
import type { Executable } from '../interpreter/executable.js';
import { Fault } from '../interpreter/fault.js';
import type { Observer } from '../interpreter/effects.js';
import type { Chooser } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';
import type { Counterexample } from './counterexample.js';
import { narrate } from './narrate.js';
import { Recorder } from './recorder.js';

const INITIALIZER_TAIL = 80;

/**
 * Runs a trace again from `__init__` on a new machine, and judges its history by a second method. A trace that does not
 * end in its fault is a bug in the search, and an error.
 */
export function replay(executable: Executable, { trace, fault }: Finding, spurious: boolean): Counterexample {
  const system = new System(executable, spurious);
  const { machine } = system;
  const recorder = new Recorder(machine, executable.program.initializer);
  machine.ints = trace.ints;
  machine.inertStubs = trace.inertStubs;
  lookOnlyFor(system, fault.class);

  const play = (start: Outcome, moves: readonly Move[]): Outcome => {
    let outcome = start;
    for (const { thread, call, choices } of moves) {
      if (!isState(outcome)) break;
      if (Boolean(call) === Boolean(outcome.threads[thread])) throw new Error('a replayed thread is out of step');
      recorder.beginMove(thread + 1, call, outcome);
      outcome = system.move(outcome, thread, call, scripted(choices));
      if (!(outcome instanceof Fault) || outcome.kind === 'not-linearizable') recorder.endMove(system.results);
    }
    return outcome;
  };

  const stuckFault = (state: State): Outcome => {
    const { entering } = trace;
    if (entering) recorder.beginMove(entering.thread + 1, entering.call, state);
    const start = entering ? system.enter(state, entering.thread, entering.call) : state;
    const stuck = start && system.stuck?.faultAt(start);
    const end = stuck && play(start, movesToStandstill(system, start));
    if (!end || !isState(end)) return state;
    const pending = waitingThreads(system, end);
    machine.load(end.memory);
    return new Fault('stuck', pending.at(-1)!.point.span, stuck.message, { pending });
  };

  const initializerLength = (): number => {
    const trial = new System(executable, spurious);
    let instructions = 0;
    trial.machine.ints = trace.ints;
    trial.machine.observer = { reach: () => instructions++, effect() {} };
    trial.start(trace.threads, scripted(trace.choices));
    return instructions;
  };

  // The steps of `__init__` are told only if it is at fault, and then only the last ones.
  if (trace.moves.length === 0 && !trace.entering)
    machine.observer = skipping(initializerLength() - INITIALIZER_TAIL, recorder);
  let outcome = system.start(trace.threads, scripted(trace.choices));
  machine.observer = recorder;
  outcome = play(outcome, trace.moves);
  if (isState(outcome)) outcome = stuckFault(outcome);
  if (!(outcome instanceof Fault) || outcome.class !== fault.class)
    throw new Error('a replayed execution does not fail');
  return narrate(executable, recorder.finish(outcome), outcome);
}

/** An observer that misses the first instructions. */
function skipping(instructions: number, observer: Observer): Observer {
  let seen = 0;
  return {
    reach: (point) => ++seen > instructions && observer.reach(point),
    effect: (effect) => seen > instructions && observer.effect(effect),
  };
}

function scripted(choices: readonly Value[]): Chooser {
  const remaining = [...choices];
  return {
    choose(options) {
      const choice = remaining.shift();
      if (choice === undefined || !options.includes(choice)) throw new Error('a replayed choice is not possible');
      return choice;
    },
  };
}
