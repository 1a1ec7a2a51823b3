import type { Procedure } from '../../program/graph.js';
import { liveVariables } from '../../program/analysis/liveness.js';
import type { Executable } from '../interpreter/executable.js';
import { Abandoned, Fault } from '../interpreter/fault.js';
import { BLOCKED, type ChoiceKind, type Chooser, Machine } from '../interpreter/machine.js';
import { type Invocation, Monitor } from '../linearizability/monitor.js';
import type { Routine } from '../interpreter/routine.js';
import type { Value } from '../interpreter/run.js';
import { specificationOf } from '../linearizability/specification.js';
import { type Plan, type State, STUCK, type Thread } from './state.js';
import { mutableFields, privacyConditions } from '../interpreter/steps.js';

/** A move stops at a loop head after this many, so that state hashing sees a loop that spins on private state. */
const LOOPS_PER_MOVE = 16;
const CHOICES_PER_MOVE = 64;
const WORK_PER_MOVE = 12;

/** A move gives the next state, or a fault, or says that it cannot be made or cannot be followed. */
export type Outcome = State | Fault | 'blocked' | 'abandoned';

/** The program as a transition system whose histories are checked as they grow. */
export class System implements Chooser {
  readonly machine: Machine;
  /** Those made in the last move. */
  choices: Value[] = [];
  /** The last move had a CAS fail for no reason. */
  failedSpuriously = false;
  /** The last move changed shared memory. */
  wrote = false;
  /** What the last move returned, if it ended its operation. */
  results: readonly Value[] | undefined = undefined;
  private chooser: Chooser | undefined = undefined;
  private readonly monitor: Monitor;
  private readonly plans: ReadonlyMap<Procedure, Plan>;

  constructor(
    readonly executable: Executable,
    /** Whether a CAS may fail for no reason. */
    public spurious: boolean,
  ) {
    this.machine = new Machine(executable, this);
    this.monitor = new Monitor(specificationOf(executable.program));
    this.plans = plansOf(executable);
  }

  get work(): number {
    return this.machine.work + this.monitor.work;
  }

  start(threads: number, chooser: Chooser): Outcome {
    const { machine } = this;
    const { program, recalls } = this.executable;
    this.prepare(chooser);
    try {
      if (!machine.initialize()) return 'blocked';
      const memory = machine.heap.save();
      const timeline = recalls || program.hypotheses.length > 0 ? { memory, time: 0, previous: undefined } : undefined;
      const idle = Array.from({ length: threads }, () => undefined);
      return { memory, timeline, threads: idle, knowledge: this.monitor.start(threads) };
    } catch (error) {
      return outcomeOf(error);
    }
  }

  /**
   * A call is one move with its first step, and a return with its last. That makes each call as short as it can be,
   * which only leaves fewer orders to explain the history.
   */
  move(state: State, index: number, call: Invocation | undefined, chooser: Chooser): Outcome {
    this.prepare(chooser);
    try {
      return call ? this.begin(state, index, call) : this.resume(state, index);
    } catch (error) {
      return outcomeOf(error);
    }
  }

  choose(options: readonly Value[], kind: ChoiceKind): Value {
    if (this.choices.length >= CHOICES_PER_MOVE + this.executable.size)
      throw new Abandoned('a step makes too many choices');
    const choice =
      kind === 'spurious' && !this.spurious
        ? this.chooser!.choose(options.slice(0, 1), 'successor')
        : this.chooser!.choose(options, kind);
    if (kind === 'spurious' && choice !== options[0]) this.failedSpuriously = true;
    this.choices.push(choice);
    return choice;
  }

  private prepare(chooser: Chooser): void {
    this.chooser = chooser;
    this.choices = [];
    this.failedSpuriously = this.wrote = false;
    this.results = undefined;
    this.machine.work += WORK_PER_MOVE;
  }

  private begin(state: State, index: number, invocation: Invocation): Outcome {
    const plan = this.plans.get(invocation.operation)!;
    if (plan.role !== undefined && state.threads.some((other) => other?.plan.role === plan.role)) return 'blocked';
    const locals = (this.machine.locals = plan.routine.frame(invocation.args));
    const thread = { invocation, plan, point: 0, locals, since: state.timeline?.time ?? 0 };
    return this.advance(state, index, thread, this.monitor.call(state.knowledge, index, invocation));
  }

  private resume(state: State, index: number): Outcome {
    const thread = state.threads[index];
    if (!thread || thread.point === STUCK) return 'blocked';
    this.machine.locals = thread.locals.slice();
    return this.advance(state, index, thread, state.knowledge);
  }

  private advance(state: State, index: number, thread: Thread, before: State['knowledge']): Outcome {
    const { machine } = this;
    const { invocation, plan, since } = thread;
    machine.load(state.memory, state.timeline);
    machine.self = index + 1;
    machine.since = since;
    const point = this.run(plan, thread.point);
    // A thread that gets stuck having changed nothing might as well not have moved.
    if (point === BLOCKED && !this.wrote) return 'blocked';
    const threads = state.threads.slice();
    let knowledge = before;
    if (point !== BLOCKED && plan.routine.kinds[point] === 'return') {
      this.results = plan.routine.results(machine, point);
      const after = this.monitor.return(before, index, this.results);
      if (!after)
        return new Fault(
          'not-linearizable',
          plan.routine.procedure.points[point]!.span,
          'no order of the calls explains their results',
        );
      knowledge = after;
      threads[index] = undefined;
    } else
      threads[index] = { invocation, plan, point: point === BLOCKED ? STUCK : point, locals: machine.locals, since };
    return { memory: machine.heap.save(), timeline: machine.timeline, threads, knowledge };
  }

  /** Runs up to the second step that others can notice, or to a return. */
  private run({ routine, visible }: Plan, start: number): number {
    let stepped = false;
    let loops = 0;
    let point = start;
    while (point !== BLOCKED) {
      const kind = routine.kinds[point];
      if (kind === 'return') break;
      if (kind === 'loop' && ++loops > (this.choices.length > 1 ? 1 : LOOPS_PER_MOVE)) break;
      const conditions = visible[point]!;
      const noticeable = conditions !== false && (conditions === true || !this.arePrivate(conditions));
      if (noticeable && stepped) break;
      point = this.machine.execute(routine, point);
      if (!noticeable) continue;
      stepped = true;
      this.wrote = kind === 'begin' && point !== BLOCKED && this.machine.wroteShared;
    }
    return point;
  }

  private arePrivate(slots: readonly number[]): boolean {
    const { heap, locals } = this.machine;
    for (const slot of slots) {
      const node = heap.nodes[locals[slot]!];
      if (node && (node.published || node.generation > 0 || node.freed)) return false;
    }
    return true;
  }
}

function outcomeOf(error: unknown): Outcome {
  if (error instanceof Fault) return error;
  if (error instanceof Abandoned) return 'abandoned';
  throw error;
}

function plansOf({ program, routines, writes, usage, ghosts, freed }: Executable): Map<Procedure, Plan> {
  const mutable = mutableFields(program);
  const planOf = (routine: Routine): Plan => {
    const visible = routine.procedure.points.map((point) => {
      const { instruction } = point;
      // A loop invariant must hold however long the thread stands at the loop's head.
      if (instruction.kind === 'loop') return instruction.invariants.length > 0;
      // Which addresses it may give depends on what other threads have freed.
      if (instruction.kind === 'allocate')
        return instruction.target.type.kind === 'pointer' && freed.has(instruction.target.type.struct);
      return instruction.kind === 'begin' && (privacyConditions(point, mutable, ghosts)?.map(routine.slotOf) ?? true);
    });
    const live = liveVariables(routine.procedure);
    const slots: number[][] = [];
    return {
      routine,
      role: usage.operations.get(routine.procedure)!.role,
      visible,
      writes: writes.get(routine)!,
      live: (point) =>
        (slots[point] ??= [...live[point]!]
          .filter((variable) => !variable.ghost || ghosts.has(variable))
          .map(routine.slotOf)),
    };
  };
  return new Map([...routines].map(([procedure, routine]) => [procedure, planOf(routine)]));
}
