import { ClaimAuditor } from '../interpreter/audit.js';
import type { Counterexample } from './counterexample.js';
import type { Executable } from '../interpreter/executable.js';
import type { Finding } from '../exhaustive/exploration.js';
import { Fault } from '../interpreter/fault.js';
import { explainHistory } from '../linearizability/history.js';
import type { Chooser } from '../interpreter/machine.js';
import { narrate } from './narrate.js';
import { Recorder } from './recorder.js';
import type { Value } from '../interpreter/run.js';
import { specificationOf } from '../linearizability/specification.js';
import { System } from '../exhaustive/system.js';

/**
 * Runs a trace again from `__init__` on a new machine, and judges its history by a second method. A trace that does not
 * end in its fault is a bug in the search, and an error.
 */
export function replay(executable: Executable, { trace, fault }: Finding, spurious: boolean): Counterexample {
  const { program } = executable;
  const system = new System(executable, spurious);
  const recorder = new Recorder(system.machine, program.initializer);
  system.machine.ints = trace.ints;
  system.machine.inertStubs = trace.inertStubs;
  system.machine.observer = recorder;
  if (!fault.refutes) system.machine.auditor = new ClaimAuditor(executable);

  let outcome = system.start(trace.threads, scripted(trace.choices));
  if (!(outcome instanceof Fault)) recorder.finishInitializer();
  for (const { thread, call, choices } of trace.moves) {
    if (typeof outcome === 'string' || outcome instanceof Fault) break;
    if (Boolean(call) === Boolean(outcome.threads[thread])) throw new Error('a replayed thread is out of step');
    recorder.beginMove(thread + 1, call);
    outcome = system.move(outcome, thread, call, scripted(choices));
    if (!(outcome instanceof Fault) || outcome.kind === 'not-linearizable') recorder.endMove(system.results);
  }
  if (!(outcome instanceof Fault) || outcome.refutes !== fault.refutes)
    throw new Error('a replayed execution does not fail');

  const recording = recorder.finish(outcome);
  if (outcome.kind !== 'not-linearizable') return narrate(program, recording, outcome, []);
  const explanation = explainHistory(specificationOf(program), recording.calls);
  if (!explanation) throw new Error('a replayed history is linearizable');
  return narrate(program, recording, outcome, explanation);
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
