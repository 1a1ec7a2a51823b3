import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { EagerMachine } from './eager-machine.js';
import { executableOf } from '../interpreter/executable.js';
import { Abandoned, BLOCKED, Fault } from '../interpreter/fault.js';
import type { Memory } from '../interpreter/heap.js';
import { Random } from './random.js';
import type { Snapshot, Value } from '../interpreter/run.js';

const MOST_MOVES = 400;
/** A thread that no simulation uses. */
const NEWCOMER = 99;

/** Runs one call from a snapshot of a simulation while all other threads stand still. It gives up if the call waits. */
export function isolatedRunner(
  program: Program,
): (from: Snapshot, operation: Procedure, args: readonly Value[]) => Value[] | undefined {
  const executable = executableOf(program);
  const { routines } = executable;
  const machine = new EagerMachine(executable, new Random(1));
  return (from, operation, args) => {
    const routine = routines.get(operation)!;
    machine.load(from as Memory);
    machine.self = NEWCOMER;
    machine.locals = routine.frame(args);
    try {
      for (let [point, moves] = [0, 0]; point !== BLOCKED && moves < MOST_MOVES; moves++) {
        if (routine.kinds[point] === 'return') return routine.results(machine, point);
        point = machine.execute(routine, point);
      }
    } catch (error) {
      if (!(error instanceof Fault || error instanceof Abandoned)) throw error;
    }
    return undefined;
  };
}
