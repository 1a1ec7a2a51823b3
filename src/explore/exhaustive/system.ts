import type { Procedure } from '../../program/graph.js';
import type { RaceDetector } from '../hazards/races.js';
import type { StuckCheck } from '../hazards/stuck.js';
import type { Executable } from '../interpreter/executable.js';
import { Abandoned, BLOCKED, Fault } from '../interpreter/fault.js';
import { type ChoiceKind, type Chooser, Machine } from '../interpreter/machine.js';
import type { Value } from '../interpreter/run.js';
import { type Invocation, Monitor } from '../linearizability/monitor.js';
import { type Specification, specificationOf } from '../linearizability/specification.js';
import { plansOf } from './plans.js';
import { HALTED, type Move, type Plan, type State, type Thread } from './state.js';

/** A move stops at a loop head after this many, so that state hashing sees a loop that spins on private state. */
const LOOPS_PER_MOVE = 16;
const CHOICES_PER_MOVE = 64;
const WORK_PER_MOVE = 12;

/** A move gives the next state, or a fault, or says that it cannot be made or cannot be followed. */
export type Outcome = State | Fault | 'blocked' | 'abandoned';

export function isState(outcome: Outcome): outcome is State {
  return typeof outcome !== 'string' && !(outcome instanceof Fault);
}

/** The program as a transition system whose histories are checked as they grow. */
export class System implements Chooser {
  readonly machine: Machine;
  readonly specification: Specification;
  /** Each is there while its kind of fault is looked for. */
  races: RaceDetector | undefined = undefined;
  stuck: StuckCheck | undefined = undefined;
  /** A call that only waits for maintenance to be called is not stuck. */
  countsOnMaintenance = false;
  /** No CAS fails and no thread wakes for no reason. */
  avoidsSpurious = false;
  /** Those made in the last move. */
  choices: Value[] = [];
  /** In the last move a CAS failed, or the thread woke, for no reason. */
  wasSpurious = false;
  /** The last move chose an arbitrary integer. */
  guessedInteger = false;
  /** The last move changed shared memory. */
  wrote = false;
  /** What the last move returned, if it ended its operation. */
  results: readonly Value[] | undefined = undefined;
  private mover = -1;
  private call: Invocation | undefined = undefined;
  private chooser: Chooser | undefined = undefined;
  private readonly monitor: Monitor;
  private readonly plans: ReadonlyMap<Procedure, Plan>;

  constructor(
    readonly executable: Executable,
    /** Whether a CAS may fail for no reason. */
    private readonly spuriousCas: boolean,
  ) {
    this.machine = new Machine(executable, this);
    this.specification = specificationOf(executable.program);
    this.monitor = new Monitor(this.specification);
    this.plans = plansOf(executable);
  }

  get work(): number {
    return this.machine.work + this.monitor.work;
  }

  get lastMove(): Move {
    const { mover: thread, call, choices, wasSpurious: spurious } = this;
    return { thread, call, choices, returns: this.results !== undefined, spurious };
  }

  start(threads: number, chooser: Chooser): Outcome {
    const { machine } = this;
    const { program, recalls } = this.executable;
    this.prepare(-1, undefined, chooser);
    try {
      if (!machine.initialize()) return 'blocked';
      const memory = machine.heap.save();
      const timeline = recalls || program.hypotheses.length > 0 ? { memory, time: 0, previous: undefined } : undefined;
      const idle = Array.from({ length: threads }, () => undefined);
      return { origin: memory, memory, timeline, threads: idle, linearizations: this.monitor.start(threads) };
    } catch (error) {
      return outcomeOf(error);
    }
  }

  /**
   * A call is one move with its first step, and a return with its last. That makes each call as short as it can be,
   * which only leaves fewer orders to explain the history.
   */
  move(state: State, index: number, call: Invocation | undefined, chooser: Chooser): Outcome {
    this.prepare(index, call, chooser);
    try {
      const thread = call ? this.newThread(state, call) : state.threads[index];
      if (!thread || thread.point === HALTED) return 'blocked';
      this.machine.locals = thread.locals.slice();
      const { linearizations } = state;
      return this.advance(state, index, thread, call ? this.monitor.call(linearizations, index, call) : linearizations);
    } catch (error) {
      return outcomeOf(error);
    }
  }

  /** A call that takes no step yet, which is how far one gets whose first step is blocked. */
  enter(state: State, index: number, call: Invocation): State | undefined {
    const thread = this.newThread(state, call);
    if (!thread) return undefined;
    try {
      const linearizations = this.monitor.call(state.linearizations, index, call);
      return { ...state, threads: state.threads.with(index, thread), linearizations };
    } catch (error) {
      outcomeOf(error);
      return undefined;
    }
  }

  withIdleThread(state: State): State {
    return {
      ...state,
      threads: [...state.threads, undefined],
      linearizations: this.monitor.withIdleThread(state.linearizations),
    };
  }

  /** Whether the specification's roles let the call begin. */
  admits({ threads }: State, { operation }: Invocation): boolean {
    const { role } = this.plans.get(operation)!.usage;
    return role === undefined || threads.every((other) => other?.plan.usage.role !== role);
  }

  /** Makes moves with nothing spurious in them, that nothing watches or checks. */
  plainly<Result>(makeMoves: () => Result): Result {
    const { machine, races, avoidsSpurious } = this;
    const { auditor, observer } = machine;
    machine.auditor = machine.observer = this.races = undefined;
    this.avoidsSpurious = true;
    const result = makeMoves();
    [machine.auditor, machine.observer, this.races, this.avoidsSpurious] = [auditor, observer, races, avoidsSpurious];
    return result;
  }

  choose(options: readonly Value[], kind: ChoiceKind): Value {
    if (this.choices.length >= CHOICES_PER_MOVE + this.executable.size)
      throw new Abandoned('a step makes too many choices');
    const isSpurious = kind === 'spurious-cas' || kind === 'spurious-wake';
    const isForced = isSpurious && (this.avoidsSpurious || (kind === 'spurious-cas' && !this.spuriousCas));
    const choice = isForced
      ? this.chooser!.choose(options.slice(0, 1), 'successor')
      : this.chooser!.choose(options, kind);
    if (isSpurious && choice !== options[0]) this.wasSpurious = true;
    if (kind === 'int') this.guessedInteger = true;
    this.choices.push(choice);
    return choice;
  }

  private prepare(mover: number, call: Invocation | undefined, chooser: Chooser): void {
    this.mover = mover;
    this.call = call;
    this.chooser = chooser;
    this.choices = [];
    this.wasSpurious = this.guessedInteger = this.wrote = false;
    this.results = this.machine.blockedBy = undefined;
    this.machine.work += WORK_PER_MOVE;
  }

  private newThread(state: State, invocation: Invocation): Thread | undefined {
    if (!this.admits(state, invocation)) return undefined;
    const plan = this.plans.get(invocation.operation)!;
    return {
      invocation,
      plan,
      point: 0,
      locals: plan.routine.frame(invocation.args),
      since: state.timeline?.time ?? 0,
    };
  }

  private advance(state: State, index: number, thread: Thread, before: State['linearizations']): Outcome {
    const { machine } = this;
    const { invocation, plan, since } = thread;
    machine.load(state.memory, state.timeline);
    machine.self = index + 1;
    machine.since = since;
    // A write copies the list of nodes.
    machine.work += state.memory.nodes.length >> 6;
    const point = this.run(state, plan, thread.point);
    // A thread that halts having changed nothing might as well not have moved.
    if (point === BLOCKED && !this.wrote) return 'blocked';
    const threads = state.threads.slice();
    let linearizations = before;
    if (point !== BLOCKED && plan.routine.kinds[point] === 'return') {
      this.results = plan.routine.results(machine, point);
      const after = this.monitor.return(before, index, this.results);
      const { span } = plan.routine.procedure.points[point]!;
      if (!after) return new Fault('not-linearizable', span, 'no order of the calls explains their results');
      linearizations = after;
      threads[index] = undefined;
    } else
      threads[index] = { invocation, plan, point: point === BLOCKED ? HALTED : point, locals: machine.locals, since };
    return { origin: state.origin, memory: machine.heap.save(), timeline: machine.timeline, threads, linearizations };
  }

  /** Runs up to the second step that others can notice, or to a return. */
  private run(state: State, plan: Plan, start: number): number {
    const { machine } = this;
    const { routine, visible } = plan;
    let stepped = false;
    let loops = 0;
    let point = start;
    while (point !== BLOCKED) {
      const kind = routine.kinds[point];
      if (kind === 'return') break;
      if (kind === 'loop' && ++loops > (this.choices.length > 1 ? 1 : LOOPS_PER_MOVE)) break;
      const conditions = visible[point]!;
      const noticeable = conditions !== false && (conditions === true || !this.arePrivate(conditions));
      // A thread stands still before each plain access, so that a race shows as two threads at their steps.
      if (noticeable && (stepped || (point !== start && plan.plain[point]))) break;
      if (noticeable)
        this.races?.check(machine.heap.save(), state.threads, this.mover, { plan, point, locals: machine.locals });
      point = machine.execute(routine, point);
      if (!noticeable) continue;
      stepped = true;
      this.wrote = kind === 'begin' && point !== BLOCKED && machine.wroteShared;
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
