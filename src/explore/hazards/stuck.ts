import { ChoiceEnumerator } from '../exhaustive/choice-enumerator.js';
import { Fingerprinter } from '../exhaustive/fingerprint.js';
import { FingerprintSet } from '../exhaustive/fingerprint-set.js';
import { HALTED, type State } from '../exhaustive/state.js';
import type { System } from '../exhaustive/system.js';
import { Fault } from '../interpreter/fault.js';

/** Past this, the running calls have too many schedules to tell, as when they count their retries. */
const WORK_PER_CHECK = 40_000;
const MOST_REMEMBERED = 1_000_000;

/** A move that returns, or after which nothing can be concluded. */
const ESCAPE = 'escape';

/**
 * Tells whether a state is stuck: the specification lets some running call finish, and no schedule of the running calls
 * finishes any. Those schedules have no spurious CAS failure and no spurious wake-up. In doubt, it is not stuck.
 */
export class StuckCheck {
  /** Its share of the system's work. */
  work = 0;
  private readonly fingerprinter: Fingerprinter;
  private notStuck = new FingerprintSet();

  constructor(
    private readonly system: System,
    /** Whether to ask about every state, and not only where threads are seen to wait or to go round. */
    readonly everywhere: boolean,
  ) {
    this.fingerprinter = new Fingerprinter(system.executable);
  }

  faultAt(state: State): Fault | undefined {
    const { system } = this;
    if (!this.shouldFinish(state)) return undefined;
    const before = system.work;
    const stuck = system.plainly(() => this.isClosed(state));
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

  /** A depth-first search that lets each thread run for as long as it gets somewhere new. */
  private isClosed(start: State): boolean {
    const { system, fingerprinter } = this;
    const until = system.work + WORK_PER_CHECK;
    const seen = new FingerprintSet();
    const path: { high: number; low: number; moves: ReturnType<StuckCheck['movesFrom']> }[] = [];
    const enter = (state: State, first: number): boolean => {
      fingerprinter.hash(state, 0, -1);
      system.machine.work += fingerprinter.size >> 1;
      const { high, low } = fingerprinter;
      if (seen.add(high, low)) path.push({ high, low, moves: this.movesFrom(state, first) });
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

  private *movesFrom(state: State, first: number): Generator<[State, number] | typeof ESCAPE, void> {
    const { system } = this;
    const choices = new ChoiceEnumerator();
    for (let offset = 0; offset < state.threads.length; offset++) {
      const index = (first + offset) % state.threads.length;
      if (!state.threads[index]) continue;
      // An `assume` that fails discards the execution; it does not make the thread wait.
      if (state.threads[index].point === HALTED) yield ESCAPE;
      let [assumed, goesOn] = [false, false];
      do {
        const outcome = system.move(state, index, undefined, choices);
        // Only a few of the integers are ever tried.
        if (system.guessedInteger || outcome === 'abandoned' || outcome instanceof Fault || system.results)
          yield ESCAPE;
        else if (outcome === 'blocked' && system.machine.blockedBy === 'assume') assumed = true;
        else {
          goesOn = true;
          if (outcome !== 'blocked') yield [outcome, index];
        }
      } while (choices.turn());
      if (assumed && !goesOn) yield ESCAPE;
    }
  }
}
