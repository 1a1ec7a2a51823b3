import { ChoiceEnumerator } from '../exhaustive/choice-enumerator.js';
import { Fingerprinter } from '../exhaustive/fingerprint.js';
import { FingerprintSet } from '../exhaustive/fingerprint-set.js';
import { HALTED, type State } from '../exhaustive/state.js';
import type { System } from '../exhaustive/system.js';
import { Fault } from '../interpreter/fault.js';
import { type Invocation, invocationOf } from '../linearizability/monitor.js';

/** Past this, the running calls have too many schedules to tell, as when they count their retries. */
const WORK_PER_CHECK = 40_000;
const MOST_REMEMBERED = 1_000_000;

/** A move that returns, or after which nothing can be concluded. */
const ESCAPE = 'escape';

/** The next state, and the thread that moved. */
type Successor = [State, number] | typeof ESCAPE;

/**
 * Tells whether a state is stuck: the specification lets some running call finish, and no schedule of the running calls
 * finishes any. Those schedules have no spurious CAS failure and no spurious wake-up. In doubt, it is not stuck.
 */
export class StuckCheck {
  /** Its share of the system's work. */
  work = 0;
  private readonly fingerprinter: Fingerprinter;
  private readonly maintenance: Invocation[];
  private notStuck = new FingerprintSet();

  constructor(
    private readonly system: System,
    /** Whether to ask about every state, and not only where threads are seen to wait or to go round. */
    readonly everywhere: boolean,
  ) {
    this.fingerprinter = new Fingerprinter(system.executable);
    this.maintenance = [...system.executable.usage.operations.values()].flatMap(({ effect, operation, parameters }) =>
      effect === 'maintenance' && parameters.length === 0 ? [invocationOf(operation, [])] : [],
    );
  }

  faultAt(state: State): Fault | undefined {
    const { system } = this;
    if (!this.shouldFinish(state)) return undefined;
    const before = system.work;
    const stuck = system.plainly(() => this.isClosed(state) && !this.isFreedByMaintenance(state));
    this.work += system.work - before;
    if (!stuck) return undefined;
    const { plan, point } = state.threads.find(Boolean)!;
    return new Fault('stuck', plan.routine.procedure.points[point]!.span, 'no running call can finish');
  }

  /** However the history is ordered, some running call has taken effect or could. */
  private shouldFinish({ threads, linearizations }: State): boolean {
    const due = threads.map((thread) => thread?.plan.finishes === true);
    if (threads.some((thread, index) => due[index] && !thread!.plan.usage.awaits)) return true;
    return (
      due.includes(true) &&
      linearizations.possibilities.every(({ state, owed }) =>
        threads.some((thread, index) => {
          if (!due[index]) return false;
          const { operation, args } = thread!.invocation;
          return owed[index] !== undefined || this.system.specification.isReady(state, operation, args);
        }),
      )
    );
  }

  private isFreedByMaintenance(state: State): boolean {
    const { system } = this;
    return (
      system.countsOnMaintenance &&
      this.maintenance.length > 0 &&
      !this.isClosed(system.withIdleThread(state), state.threads.length)
    );
  }

  /** A depth-first search that lets each thread run for as long as it gets somewhere new. The thread `maintainer` runs maintenance. */
  private isClosed(start: State, maintainer = -1): boolean {
    const { system, fingerprinter } = this;
    const until = system.work + WORK_PER_CHECK;
    const seen = new FingerprintSet();
    const path: { high: number; low: number; moves: Iterator<Successor, void> }[] = [];
    const enter = (state: State, first: number): boolean => {
      fingerprinter.hash(state, 0, maintainer);
      system.machine.work += fingerprinter.size >> 1;
      const { high, low } = fingerprinter;
      if (seen.add(high, low)) path.push({ high, low, moves: this.movesFrom(state, first, maintainer) });
      return !this.notStuck.has(high, low);
    };
    let closed = enter(start, 0);
    while (closed && path.length > 0) {
      const move = path.at(-1)!.moves.next();
      if (move.done) path.pop();
      else closed = move.value !== ESCAPE && system.work < until && enter(...move.value);
    }
    if (this.notStuck.size > MOST_REMEMBERED) this.notStuck = new FingerprintSet();
    for (const { high, low } of path) this.notStuck.add(high, low);
    return closed;
  }

  private *movesFrom(state: State, first: number, maintainer: number): Generator<Successor, void> {
    for (let offset = 0; offset < state.threads.length; offset++) {
      const index = (first + offset) % state.threads.length;
      if (state.threads[index]) yield* this.movesOf(state, index, undefined, index === maintainer);
      else if (index === maintainer) for (const call of this.maintenance) yield* this.movesOf(state, index, call, true);
    }
  }

  private *movesOf(
    state: State,
    index: number,
    call: Invocation | undefined,
    isMaintainer: boolean,
  ): Generator<Successor, void> {
    const { system } = this;
    const choices = new ChoiceEnumerator();
    // An `assume` that fails discards the execution; it does not make the thread wait.
    let [assumed, goesOn] = [state.threads[index]?.point === HALTED, false];
    do {
      const outcome = system.move(state, index, call, choices);
      const returns = system.results !== undefined && !isMaintainer;
      // Only a few of the integers are ever tried.
      if (returns || system.guessedInteger || outcome === 'abandoned' || outcome instanceof Fault) yield ESCAPE;
      else if (outcome !== 'blocked') yield [outcome, index];
      if (outcome !== 'blocked') goesOn = true;
      else if (system.machine.blockedBy === 'assume') assumed = true;
      else if (system.machine.blockedBy) goesOn = true;
    } while (choices.turn());
    if (assumed && !goesOn && !isMaintainer) yield ESCAPE;
  }
}
