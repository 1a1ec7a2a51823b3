import type { Point } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { EagerMachine } from '../interpreter/eager-machine.js';
import { type Executable, executableOf } from '../interpreter/executable.js';
import { Abandoned, Fault } from '../interpreter/fault.js';
import { emptyMemory, type Memory } from '../interpreter/heap.js';
import { BLOCKED } from '../interpreter/machine.js';
import { Random } from './random.js';
import type { Routine } from '../interpreter/routine.js';
import type { Run, RunEvent, Value } from '../interpreter/run.js';
import { Scheduler } from './scheduler.js';
import { arbitraryInts, argumentValues, Workload } from './workload.js';

export { MAX, MIN } from '../interpreter/values.js';

export interface SimulationOptions {
  readonly seed: number;
  readonly threads: number;
  /** In all, over every thread. */
  readonly operations: number;
  /** A set's keys are 1 to `keys`; other integer arguments are 0 to `keys`. */
  readonly keys: number;
  readonly watch: ReadonlySet<Point>;
}

/** One random execution, the same for the same options. It has no snapshot if `__init__` does not finish. */
export function simulate(program: Program, options: SimulationOptions): Run {
  return simulator(program)(options);
}

/** Compiles the program once for many runs. */
export function simulator(program: Program): (options: SimulationOptions) => Run {
  const executable = executableOf(program);
  return (options) => new Simulation(executable, options).run();
}

const MOVES_PER_OPERATION = 150;
/** Moves for each thread, without any return, after which the threads count as spinning for good. */
const PATIENCE = 50;
const INITIALIZER_ATTEMPTS = 20;

interface Activation {
  readonly routine: Routine;
  readonly since: number;
  point: number;
  locals: Value[];
  /** When it was last seen at the point where it stands. */
  seenAt: number;
}

class Simulation {
  private readonly snapshots: Memory[] = [];
  private readonly events: RunEvent[] = [];
  private readonly random: Random;
  private readonly machine: EagerMachine;
  private readonly workload: Workload;
  /** Each goes back to just after a return. */
  private readonly checkpoints: (() => void)[] = [];
  private running: (Activation | undefined)[];
  private movesLeft: number;
  private calls = 0;

  constructor(
    private readonly executable: Executable,
    private readonly options: SimulationOptions,
  ) {
    const { program } = executable;
    const values = argumentValues(program, options.keys + (program.specification.kind === 'set' ? 0 : 1));
    this.random = new Random(options.seed);
    this.machine = new EagerMachine(program, this.random);
    this.machine.ints = arbitraryInts(program, values);
    this.movesLeft = options.operations * (MOVES_PER_OPERATION + executable.size);
    this.workload = new Workload(program, values, this.random);
    this.running = Array.from({ length: options.threads }, () => undefined);
  }

  run(): Run {
    const { snapshots, events } = this;
    try {
      if (this.initialize() && this.executable.routines.size > 0) this.persevere();
    } catch (error) {
      if (error instanceof Fault) return { snapshots, events, failed: true };
      if (!(error instanceof Abandoned)) throw error;
    }
    return { snapshots, events, failed: false };
  }

  private initialize(): boolean {
    const { machine } = this;
    const { program, initializer, recalls } = this.executable;
    for (let attempt = 0; attempt < INITIALIZER_ATTEMPTS; attempt++) {
      const empty = emptyMemory(program);
      const globals = program.globals.map(({ type, index }) => machine.concrete(empty.globals[index]!, type));
      machine.load({ ...empty, globals });
      if (!machine.initialize(initializer)) continue;
      this.snapshots.push(machine.heap.save());
      if (recalls) machine.timeline = { memory: machine.heap.save(), time: 0, previous: undefined };
      return true;
    }
    return false;
  }

  /** Where threads deadlock or spin, most runs go back a few operations and try again, and some end there. */
  private persevere(): void {
    let retries = this.random.pick([0, 4, 16, 16]);
    this.saveCheckpoint();
    for (this.interleave(); retries > 0 && this.movesLeft > 0 && this.running.some(Boolean); this.interleave()) {
      retries--;
      this.checkpoints.length = Math.max(1, this.checkpoints.length - this.random.below(5));
      this.checkpoints.at(-1)!();
    }
  }

  private saveCheckpoint(): void {
    const { calls, time, machine } = this;
    const { timeline } = machine;
    const eventCount = this.events.length;
    const copy = (running: Simulation['running']) => running.map((activation) => activation && { ...activation });
    const running = copy(this.running);
    this.checkpoints.push(() => {
      this.calls = calls;
      this.running = copy(running);
      this.events.length = eventCount;
      this.snapshots.length = time + 1;
      machine.load(this.snapshots[time]!, timeline);
    });
  }

  private interleave(): void {
    const { operations, threads } = this.options;
    const scheduler = new Scheduler(threads, this.random);
    const hasWork = (index: number) => this.running[index] !== undefined || this.calls < operations;
    const fullPatience = (PATIENCE + this.executable.size + 10 * this.options.keys) * threads;
    for (let patience = fullPatience; this.movesLeft > 0 && patience > 0; this.movesLeft--, patience--) {
      const index = scheduler.next(hasWork);
      if (index < 0) return;
      const activation = (this.running[index] ??= this.call(index + 1));
      const before = this.snapshots.length;
      if (activation.routine.kinds[activation.point] === 'return') {
        this.finish(index + 1, activation);
        scheduler.returned();
        this.saveCheckpoint();
        patience = fullPatience;
      } else if (this.move(index + 1, activation)) {
        const wrote = this.snapshots.length > before && this.machine.wroteShared;
        scheduler.moved(wrote || this.executable.writes.get(activation.routine)![activation.point]!);
      } else scheduler.blocked();
    }
  }

  private get time(): number {
    return this.snapshots.length - 1;
  }

  private call(thread: number): Activation {
    if (this.calls++ >= this.options.keys && this.random.chance(0.15)) this.workload.shift();
    const operation = this.workload.operation();
    const args = this.workload.args(operation);
    const routine = this.executable.routines.get(operation)!;
    this.events.push({ kind: 'call', thread, time: this.time, operation, args });
    return { routine, since: this.machine.timeline?.time ?? 0, point: 0, locals: routine.frame(args), seenAt: -1 };
  }

  private finish(thread: number, activation: Activation): void {
    this.resume(thread, activation);
    const results = activation.routine.results(this.machine, activation.point);
    this.events.push({ kind: 'return', thread, time: this.time, results });
    this.running[thread - 1] = undefined;
  }

  /** Runs one step, one allocation, or local instructions up to the next point of interest. False if it is blocked. */
  private move(thread: number, activation: Activation): boolean {
    const { machine } = this;
    const { routine, point: start } = activation;
    const { timeline } = machine;
    this.resume(thread, activation);
    let point = machine.execute(routine, start);
    if (routine.kinds[start] !== 'begin' && routine.kinds[start] !== 'allocate') {
      while (point !== BLOCKED && !this.pausesAt(routine, point)) point = machine.execute(routine, point);
    }
    if (point === BLOCKED) {
      machine.load(this.snapshots[this.time]!, timeline);
      return false;
    }
    if (machine.heap.save() !== this.snapshots[this.time]) {
      this.snapshots.push(machine.heap.save());
      this.events.push({ kind: 'change', thread, time: this.time, point: routine.procedure.points[start]! });
    }
    activation.point = point;
    activation.locals = machine.locals;
    this.visit(thread, activation);
    return true;
  }

  private pausesAt(routine: Routine, point: number): boolean {
    const kind = routine.kinds[point];
    if (kind === 'begin' || kind === 'allocate' || kind === 'loop' || kind === 'return') return true;
    return this.options.watch.has(routine.procedure.points[point]!);
  }

  private resume(thread: number, activation: Activation): void {
    this.machine.self = thread;
    this.machine.since = activation.since;
    this.machine.locals = activation.locals.slice();
    if (activation.seenAt !== this.time) this.visit(thread, activation);
  }

  private visit(thread: number, activation: Activation): void {
    const { points, variables } = activation.routine.procedure;
    const point = points[activation.point]!;
    activation.seenAt = this.time;
    if (!this.options.watch.has(point)) return;
    // Nothing so far depends on a local that has not been read, so any value of it gives a reachable state.
    const locals = activation.locals.includes(NaN)
      ? activation.locals.map((value, slot) => this.machine.concrete(value, variables[slot]!.type))
      : activation.locals;
    this.events.push({ kind: 'visit', thread, time: this.time, point, locals });
  }
}
