import { boundsToSearch, covers, sampleBounds, type Stage } from './exhaustive/bounds.js';
import { type Bounds, type Client, generalClient } from './exhaustive/clients.js';
import { Exploration } from './exhaustive/exploration.js';
import type { Finding } from './exhaustive/state.js';
import type { System } from './exhaustive/system.js';
import { RaceDetector } from './hazards/races.js';
import { StuckCheck } from './hazards/stuck.js';
import { ClaimAuditor } from './interpreter/audit.js';
import type { FaultClass } from './interpreter/fault.js';
import { type Pausing, SLICE } from './pausing.js';
import { RandomSearch, type SampleBounds } from './random/random-search.js';
import { arbitraryInts, argumentValues, takesIntegers } from './random/workload.js';

/** Checking written invariants is slow, and matters less than a refutation, so it stops after this much work. */
const AUDITED_WORK = 8_000_000;
/** Likewise for stuck states, unless they are asked for. */
const STUCK_SHARE = 1 / 4;
const MOST_SPECIAL_VALUES = 6;

export interface PortfolioOptions {
  readonly work: number;
  readonly seed: number;
  readonly bounds: Partial<SampleBounds>;
  /** Go on past `work` until the bounds are covered. */
  readonly insist: boolean;
  readonly audits: boolean;
  /** A stuck execution ends the search, and is looked for thoroughly. */
  readonly progress: boolean;
}

/**
 * Looks for a fault in three ways, with equal work for each: every execution within growing bounds, which misses nothing
 * small; those with few preemptions, within larger bounds; and random executions, which reach the furthest.
 */
export class Portfolio {
  /** The first of each class. */
  readonly findings = new Map<FaultClass, Finding>();
  searched: Bounds[] = [];
  states = 0;
  readonly random: RandomSearch;
  private settled = false;

  constructor(
    private readonly system: System,
    private readonly options: PortfolioOptions,
  ) {
    this.random = new RandomSearch(system, sampleBounds(options.bounds), options.seed);
  }

  *run(): Pausing<void> {
    const { system, options } = this;
    const { executable } = system;
    const { complete, preemptive, goal } = boundsToSearch(executable.usage, options.bounds);
    system.machine.auditor = options.audits ? new ClaimAuditor(executable) : undefined;
    system.races = executable.accessesPlainly ? new RaceDetector(executable) : undefined;
    system.countsOnMaintenance = !options.progress;
    // A stub can tie any knot, which says nothing about the code that it stands for.
    system.stuck =
      options.progress || executable.stubs.length === 0 ? new StuckCheck(system, options.progress) : undefined;
    const last = goal ? [goal] : [];
    const strands = [this.climb([...complete, ...last]), this.preempt(preemptive), this.sample()];
    yield* this.alternate(strands, () => system.work < Math.min(options.work, AUDITED_WORK));
    system.machine.auditor = undefined;
    yield* this.alternate(strands, () => system.work < options.work);
    const rest = [this.climb(last), this.sample()];
    if (options.insist) yield* this.alternate(rest, () => rest.length > 1);
  }

  /** Gives each strand a turn in order, and removes those that finish. Sampling never does. */
  private *alternate(strands: Pausing<void>[], goesOn: () => boolean): Pausing<void> {
    const { system, options } = this;
    while (!this.settled && goesOn()) {
      const strand = strands.shift()!;
      if (!strand.next().done) strands.push(strand);
      if (!options.progress && system.stuck && system.stuck.work > STUCK_SHARE * options.work) system.stuck = undefined;
      yield;
    }
  }

  /** Two calls in a row on zero, a negative number and the program's own integers come first. */
  private *preempt(stages: readonly Stage[]): Pausing<void> {
    const { usage, literals } = this.system.executable;
    const values = [...new Set([0, -1, 1, ...literals])].slice(
      0,
      Math.min(MOST_SPECIAL_VALUES, this.options.bounds.keys ?? Infinity),
    );
    const bounds = { threads: 1, ops: Math.min(2, this.options.bounds.ops ?? 2), prefix: 0 };
    const client = takesIntegers(usage) && generalClient(usage, bounds, values, arbitraryInts(usage, values), 'given');
    if (client) yield* this.explore(client, this.options.work / 10);
    yield* this.climb(stages);
  }

  private *climb(stages: readonly Stage[]): Pausing<void> {
    const { usage } = this.system.executable;
    for (const stage of stages) {
      if (this.searched.some((done) => covers(done, stage))) continue;
      const values = argumentValues(usage, stage.keys || 2);
      const client = generalClient(usage, stage, values, arbitraryInts(usage, values));
      const complete = client && (yield* this.explore({ ...client, preemptions: stage.preemptions }));
      if (!complete || stage.preemptions !== undefined) continue;
      this.searched = [...this.searched.filter((done) => !covers(stage, done)), stage];
    }
  }

  /** Whether it tried every execution. */
  private *explore(client: Client, work = Infinity): Pausing<boolean> {
    const { system } = this;
    const exploration = new Exploration(system, client, 'depth');
    for (let left = work; left > 0; left -= SLICE) {
      const before = exploration.states;
      this.note(exploration.run(system.work + SLICE));
      this.states += exploration.states - before;
      if (exploration.done) return !exploration.truncated;
      yield;
    }
    return false;
  }

  private *sample(): Pausing<void> {
    const { machine } = this.system;
    for (let turn = 1, due = 0; ; turn++) {
      const before = this.system.work;
      const { auditor } = machine;
      // Random executions seldom repeat a heap, which makes auditing them dear.
      if (turn % 4 !== 0) machine.auditor = undefined;
      // A long execution overruns its turn, and the next ones make up for it.
      due += SLICE;
      const finding = this.random.run(before + due);
      machine.auditor = auditor;
      this.note(finding);
      due -= this.system.work - before;
      yield;
    }
  }

  private note(finding: Finding | undefined): void {
    if (!finding) return;
    const { system } = this;
    const { fault } = finding;
    if (!this.findings.has(fault.class)) this.findings.set(fault.class, finding);
    if (fault.class === 'brokenInvariant') system.machine.auditor = undefined;
    if (fault.class === 'race') system.races = undefined;
    if (fault.class === 'stuck') system.stuck = undefined;
    this.settled ||= fault.isError || (fault.class === 'stuck' && this.options.progress);
  }
}
