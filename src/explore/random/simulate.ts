import type { Point } from '../../program/graph.js';
import { usedVariables } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { EagerMachine } from './eager-machine.js';
import { type Executable, executableOf } from '../interpreter/executable.js';
import { Abandoned, BLOCKED, Fault } from '../interpreter/fault.js';
import type { Memory } from '../interpreter/heap.js';
import { Machine } from '../interpreter/machine.js';
import { Random } from './random.js';
import type { Routine } from '../interpreter/routine.js';
import type { Run, RunEvent, Value } from '../interpreter/run.js';
import { Scheduler } from './scheduler.js';
import { sampleArguments } from './sample-arguments.js';
import { arbitraryInts, Workload } from './workload.js';

export { MAX, MIN } from '../interpreter/values.js';

export interface SimulationOptions {
  readonly seed: number;
  readonly threads: number;
  /** In all, over every thread. */
  readonly operations: number;
  /** How many values an integer argument ranges over; payloads are mostly distinct. */
  readonly keys: number;
  /** A thread that stands at one of these is visited on arrival, and again if memory changes before it goes on. */
  readonly watch: ReadonlySet<Point>;
  /**
   * Threads are switched only where they stand at one of these points, outside steps, or have returned. Each arrival is
   * a `visit`. A stretch from one to the next that blocks leaves no trace.
   */
  readonly yieldsAt?: ReadonlySet<Point>;
  /** Each execution of one of these instructions is a `pass`. */
  readonly passes?: ReadonlySet<Point>;
  /** By default a freed node just stays. */
  readonly reusesAddresses?: boolean;
}

/** One random execution, the same for the same options. It has no snapshot if `__init__` does not finish. */
export function simulate(program: Program, options: SimulationOptions): Run {
  return simulator(program)(options);
}

/** Compiles the program once for many runs. */
export function simulator(program: Program): (options: SimulationOptions) => Run {
  const executable = executableOf(program, 'all');
  // Filling a large table takes longer than a whole run, so one machine does it for all.
  const isLarge =
    executable.lengths.some((length) => length > LARGE_ARRAY) &&
    program.initializer.points.some(({ instruction }) => instruction.kind === 'loop');
  const starter = isLarge ? new Machine(executable, { choose: (options) => options[0]! }) : undefined;
  return (options) => new Simulation(executable, options, starter).run();
}

const MOVES_PER_OPERATION = 150;
/** Moves for each thread, without any return, after which the threads count as spinning for good. */
const PATIENCE = 50;
const LONGEST_STRETCH = 2_000;
const LARGE_ARRAY = 64;
const INITIALIZER_ATTEMPTS = 20;
/** With `yieldsAt`, most runs switch often, so that the threads meet at every pair of points. */
const SWITCH_CHANCES = [0.1, 0.5, 0.8, 1, 1];

/** Some also hold one thread back, so that what it has read goes stale. */
const LAGS = [0, 0, 6, 15, 30];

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
    private readonly starter: Machine | undefined,
  ) {
    const { usage } = executable;
    const { passes, yieldsAt, reusesAddresses = false } = options;
    this.random = new Random(options.seed);
    this.machine = new EagerMachine(executable, this.random);
    const varies = !usage.needsPlainKeys && (usage.collects || yieldsAt !== undefined);
    const { values, payloads } = sampleArguments(usage, options, varies, this.random);
    this.machine.ints = arbitraryInts(usage, values);
    this.machine.reusesAddresses = reusesAddresses;
    if (passes) this.machine.observer = { reach: (point) => passes.has(point) && this.pass(point), effect() {} };
    this.movesLeft = options.operations * (MOVES_PER_OPERATION + executable.size);
    this.workload = new Workload(usage, values, payloads, this.random);
    this.running = Array.from({ length: options.threads }, () => undefined);
  }

  run(): Run {
    const { snapshots, events } = this;
    try {
      if (this.initialize() && this.executable.routines.size > 0) this.persevere();
    } catch (error) {
      if (error instanceof Fault) return { snapshots, events, failed: true, fault: error };
      if (!(error instanceof Abandoned)) throw error;
    }
    return { snapshots, events, failed: false };
  }

  private initialize(): boolean {
    const { machine, starter } = this;
    const { recalls } = this.executable;
    if (starter)
      Object.assign(starter, {
        chooser: machine.chooser,
        ints: machine.ints,
        reusesAddresses: machine.reusesAddresses,
      });
    for (let attempt = 0; attempt < INITIALIZER_ATTEMPTS; attempt++) {
      if (!(starter ?? machine).initialize()) continue;
      if (starter) machine.adopt(starter.heap.save());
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
    this.checkpoints.push(this.checkpoint());
  }

  /** Gives a function that comes back to the present. */
  private checkpoint(): () => void {
    const { calls, time, machine } = this;
    const { timeline } = machine;
    const eventCount = this.events.length;
    const copy = (running: Simulation['running']) => running.map((activation) => activation && { ...activation });
    const running = copy(this.running);
    return () => {
      this.calls = calls;
      this.running = copy(running);
      this.events.length = eventCount;
      this.snapshots.length = time + 1;
      machine.load(this.snapshots[time]!, timeline);
    };
  }

  private interleave(): void {
    const { operations, threads, yieldsAt } = this.options;
    const scheduler = new Scheduler(
      threads,
      this.random,
      Infinity,
      yieldsAt && SWITCH_CHANCES,
      yieldsAt && this.random.pick(LAGS),
    );
    const hasWork = (index: number) => this.running[index] !== undefined || this.calls < operations;
    const fullPatience = (PATIENCE + this.executable.size + 10 * this.options.keys) * threads;
    for (let patience = fullPatience; this.movesLeft > 0 && patience > 0; this.movesLeft--, patience--) {
      const index = scheduler.next(hasWork);
      if (index < 0) return;
      const before = this.snapshots.length;
      const moved = yieldsAt ? this.runToYield(index + 1, yieldsAt) : this.advance(index + 1);
      const activation = this.running[index];
      if (!moved) scheduler.blocked();
      else if (activation) {
        const wrote = this.snapshots.length > before && this.machine.wroteShared;
        scheduler.moved(wrote || this.executable.writes.get(activation.routine)![activation.point]!);
      } else {
        scheduler.returned();
        this.saveCheckpoint();
        patience = fullPatience;
      }
    }
  }

  /** False if the thread is blocked on the way, or does not arrive. */
  private runToYield(thread: number, yieldsAt: ReadonlySet<Point>): boolean {
    const undo = this.checkpoint();
    for (let moves = LONGEST_STRETCH + this.executable.size; moves > 0 && this.advance(thread); moves--) {
      const activation = this.running[thread - 1];
      if (!activation || yieldsAt.has(activation.routine.procedure.points[activation.point]!)) return true;
    }
    undo();
    return false;
  }

  /** Makes a move or returns, after a call if the thread is idle. False if it can do neither. */
  private advance(thread: number): boolean {
    const resumed = this.running[thread - 1];
    const activation = (this.running[thread - 1] ??= this.call(thread));
    if (!activation) return false;
    if (!resumed && this.options.yieldsAt?.has(activation.routine.procedure.points[0]!))
      this.visit(thread, activation, true);
    else if (activation.routine.kinds[activation.point] !== 'return') return this.move(thread, activation);
    else this.finish(thread, activation);
    return true;
  }

  private get time(): number {
    return this.snapshots.length - 1;
  }

  private call(thread: number): Activation | undefined {
    if (this.calls >= this.options.keys && this.random.chance(0.15)) this.workload.shift();
    const { operations } = this.executable.usage;
    const others = this.running.flatMap((other) => (other ? [operations.get(other.routine.procedure)!] : []));
    // The last idle thread had better not join the others in what they may all be waiting in.
    const isLast = others.length > 0 && others.length === this.running.length - 1 && operations.size > 1;
    const drawn = this.workload.draw(
      (usage) =>
        (usage.role === undefined || others.every(({ role }) => role !== usage.role)) &&
        !(usage.awaits && isLast && others.every((other) => other === usage)),
    );
    if (!drawn) return undefined;
    this.calls++;
    const { operation, args } = drawn;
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
    const eventCount = this.events.length;
    let point = machine.execute(routine, start);
    if (routine.kinds[start] !== 'begin' && routine.kinds[start] !== 'allocate') {
      while (point !== BLOCKED && !this.pausesAt(routine, point)) point = machine.execute(routine, point);
    }
    if (point === BLOCKED) {
      this.events.length = eventCount;
      machine.load(this.snapshots[this.time]!, timeline);
      return false;
    }
    if (machine.heap.save() !== this.snapshots[this.time]) {
      this.snapshots.push(machine.heap.save());
      this.events.push({ kind: 'change', thread, time: this.time, point: routine.procedure.points[start]! });
    }
    activation.point = point;
    activation.locals = machine.locals;
    this.visit(thread, activation, true);
    return true;
  }

  private pausesAt(routine: Routine, point: number): boolean {
    const kind = routine.kinds[point];
    if (kind === 'begin' || kind === 'allocate' || kind === 'loop' || kind === 'return') return true;
    const { watch, yieldsAt } = this.options;
    return watch.has(routine.procedure.points[point]!) || yieldsAt?.has(routine.procedure.points[point]!) === true;
  }

  private resume(thread: number, activation: Activation): void {
    this.machine.self = thread;
    this.machine.since = activation.since;
    this.machine.locals = activation.locals.slice();
    if (activation.seenAt !== this.time) this.visit(thread, activation, false);
  }

  private visit(thread: number, activation: Activation, arrives: boolean): void {
    const point = activation.routine.procedure.points[activation.point]!;
    activation.seenAt = this.time;
    if (!this.options.watch.has(point) && !(arrives && this.options.yieldsAt?.has(point))) return;
    const locals = this.concrete(activation.locals, activation.routine);
    this.events.push({ kind: 'visit', thread, time: this.time, point, locals });
  }

  private pass(point: Point): void {
    const { machine } = this;
    const routine = this.running[machine.self - 1]?.routine;
    if (!routine) return;
    for (const variable of usedVariables(point.instruction)) machine.variable(routine.slotOf(variable), variable);
    const locals = this.concrete(machine.locals.slice(), routine);
    this.events.push({ kind: 'pass', thread: machine.self, time: this.time, point, locals });
  }

  /** Nothing so far depends on a local that has not been read, so any value of it gives a reachable state. */
  private concrete(locals: readonly Value[], { procedure }: Routine): readonly Value[] {
    if (!locals.includes(NaN)) return locals;
    return locals.map((value, slot) => this.machine.concrete(value, procedure.variables[slot]!.type));
  }
}
