import {
  type Client,
  generalClient,
  LONGEST_SCENARIO,
  type ScenarioCall,
  scenarioClient,
} from '../exhaustive/clients.js';
import { Exploration } from '../exhaustive/exploration.js';
import { lookOnlyFor } from '../hazards/checks.js';
import type { Invocation } from '../linearizability/monitor.js';
import { type Pausing, SLICE } from '../pausing.js';
import type { Finding, Trace } from '../exhaustive/state.js';
import type { System } from '../exhaustive/system.js';
import { RandomSearch, type SampleBounds } from '../random/random-search.js';
import { sampleBounds } from '../exhaustive/bounds.js';
import { argumentValues } from '../random/workload.js';
import { numbersOf, withNumbers, withPayloadsInOrder } from './renaming.js';
import { callsOf, follow, removals, shrink } from './shrink.js';

const WORK = {
  shrinking: 4_000_000,
  otherExecutions: 2_000_000,
  perRemoval: 300_000,
  removals: 8_000_000,
  renaming: 500_000,
  fewerCalls: 3_000_000,
  schedule: 2_000_000,
};

/** Below this many calls, trying every execution is affordable. */
const SHORT = 4;
const SEED = 3;

/** Looks for a trace with fewer operations, then with fewer context switches. `best` is sound at every pause. */
export class Minimiser {
  constructor(
    private readonly system: System,
    public best: Finding,
    private readonly limits: Partial<SampleBounds>,
  ) {}

  *run(): Pausing<void> {
    const { system } = this;
    if (callsOf(this.best.trace).length === 0) return;
    lookOnlyFor(system, this.best.fault.class);
    system.machine.inertStubs = false;
    system.avoidsSpurious = false;
    yield* shrink(system, this.best, WORK.shrinking, (finding) => (this.best = finding));
    if (callsOf(this.best.trace).length > SHORT) yield* this.tryOtherExecutions();
    if (callsOf(this.best.trace).length > LONGEST_SCENARIO) return;
    system.avoidsSpurious = !isSpurious(this.best.trace);
    yield* this.removeCalls();
    yield* this.avoidLiberties();
    if (callsOf(this.best.trace).length > SHORT) yield* this.tryFewerCalls(2, 1);
    yield* this.tryFewerCalls();
    yield* this.renameNumbers();
    yield* this.tryScenario(scenarioOf(this.best.trace), WORK.schedule);
    yield* this.tryAnySchedule();
    this.renamePayloads();
  }

  /** The same bug often shows in several ways, of which some are shorter. */
  private *tryOtherExecutions(): Pausing<void> {
    const { system } = this;
    const until = system.work + WORK.otherExecutions;
    const search = new RandomSearch(system, sampleBounds(this.limits), SEED);
    const offer = (finding: Finding) => {
      if (callsOf(finding.trace).length < callsOf(this.best.trace).length) this.best = finding;
    };
    while (system.work < until && callsOf(this.best.trace).length > SHORT) {
      const finding = search.run(system.work + SLICE);
      if (finding?.fault.class === this.best.fault.class) yield* shrink(system, finding, WORK.perRemoval, offer);
      yield;
    }
  }

  /** The remaining calls keep their order, which leaves few interleavings to try. */
  private *removeCalls(): Pausing<void> {
    const until = this.system.work + WORK.removals;
    for (let shrunk = true; shrunk;) {
      shrunk = false;
      for (const smaller of removals(scenarioOf(this.best.trace))) {
        if (this.system.work > until) return;
        shrunk = yield* this.tryScenario(smaller, WORK.perRemoval);
        if (shrunk) break;
      }
    }
  }

  /** A reader may dismiss a trace that needs a spurious failure or a stub's change. Often a race does as well. */
  private *avoidLiberties(): Pausing<void> {
    const { system } = this;
    if (!system.avoidsSpurious) {
      system.avoidsSpurious = true;
      system.avoidsSpurious = (yield* this.tryAnySchedule()) || (yield* this.tryOneMoreCall());
    }
    if (system.executable.stubs.length > 0) {
      system.machine.inertStubs = true;
      system.machine.inertStubs = yield* this.tryAnySchedule();
    }
  }

  /** Where a CAS fails for no reason, a rival's call can often make it fail. */
  private *tryOneMoreCall(): Pausing<boolean> {
    const { system } = this;
    const { trace, fault } = this.best;
    if (fault.class !== 'stuck') return false;
    const values = argumentValues(system.executable.usage, 2);
    const bounds = { threads: Math.min(2, this.limits.threads ?? 2), ops: callsOf(trace).length + 1, prefix: 0 };
    const client = generalClient(system.executable.usage, bounds, values, trace.ints);
    return (
      client !== undefined && (yield* this.explore({ ...client, preemptions: 1 }, 'depth', system.work + WORK.renaming))
    );
  }

  private tryAnySchedule(): Pausing<boolean> {
    const { trace } = this.best;
    const threads = Math.min(this.limits.threads ?? Infinity, Math.max(2, trace.threads));
    const client = scenarioClient(unordered(scenarioOf(trace)), threads, trace.ints);
    return this.explore(client, 'best', this.system.work + WORK.schedule);
  }

  /** Other calls altogether may make a shorter trace. */
  private *tryFewerCalls(mostValues?: number, preemptions?: number): Pausing<void> {
    const { trace } = this.best;
    const { usage } = this.system.executable;
    const until = this.system.work + WORK.fewerCalls;
    const values = numbersOf(usage, trace).slice(0, mostValues);
    for (let ops = 1; ops < callsOf(trace).length; ops++) {
      const bounds = { threads: Math.min(ops, trace.threads), ops, prefix: 0 };
      const client = generalClient(usage, bounds, values, trace.ints);
      if (!client || (yield* this.explore({ ...client, preemptions }, 'depth', until))) return;
    }
  }

  /** Tries the plainest integers that are in the same order. A `requires` often rules out zero. */
  private *renameNumbers(): Pausing<void> {
    const { usage } = this.system.executable;
    const { trace } = this.best;
    const used = numbersOf(usage, trace);
    const values = argumentValues(usage, used.length + 1);
    for (const plain of [values.slice(0, -1), values.slice(1)]) {
      if (used.every((value, rank) => value === plain[rank])) return;
      const scenario = withNumbers(usage, scenarioOf(trace), used, plain);
      if (scenario && (yield* this.tryScenario(scenario, WORK.renaming, [...new Set([...plain, ...trace.ints])])))
        return;
    }
  }

  private renamePayloads(): void {
    const renamed = withPayloadsInOrder(this.system.executable.usage, this.best.trace);
    this.best = (renamed && follow(this.system, renamed, this.best.fault.class)) ?? this.best;
  }

  private tryScenario(scenario: readonly ScenarioCall[], work: number, ints = this.best.trace.ints): Pausing<boolean> {
    return this.explore(scenarioClient(scenario, this.best.trace.threads, ints), 'best', this.system.work + work);
  }

  private *explore(client: Client, order: 'depth' | 'best', until: number): Pausing<boolean> {
    // A trace's first choice is its hash function, if it has one.
    const hashes = [...new Set([...client.hashes, ...this.best.trace.choices.slice(0, 1)])];
    const exploration = new Exploration(this.system, { ...client, hashes }, order);
    while (!exploration.done && this.system.work < until) {
      const finding = exploration.run(this.system.work + SLICE);
      const found = finding?.fault.class === this.best.fault.class;
      if (found) this.best = finding;
      yield;
      if (found) return true;
    }
    return false;
  }
}

function isSpurious({ moves }: Trace): boolean {
  return moves.some(({ spurious }) => spurious);
}

function scenarioOf({ moves, entering }: Trace): ScenarioCall[] {
  const scenario: ScenarioCall[] = [];
  const running: Invocation[] = [];
  const returned: Invocation[] = [];
  for (const { thread, call, returns } of moves) {
    if (call) scenario.push({ invocation: (running[thread] = { ...call }), after: [...returned] });
    if (returns) returned.push(running[thread]!);
  }
  return entering ? [...scenario, { invocation: { ...entering.call }, after: returned }] : scenario;
}

function unordered(scenario: readonly ScenarioCall[]): ScenarioCall[] {
  return scenario.map(({ invocation }) => ({ invocation, after: [] }));
}
