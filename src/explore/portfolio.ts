import { ClaimAuditor } from './interpreter/audit.js';
import { type Bounds, generalClient } from './exhaustive/clients.js';
import { Exploration, type Finding } from './exhaustive/exploration.js';
import { covers, ladder, type Rung, sampleBounds } from './exhaustive/bounds.js';
import { type Pausing, SLICE } from './pausing.js';
import { type SampleBounds, Sampler } from './random/random-search.js';
import type { State } from './exhaustive/state.js';
import type { System } from './exhaustive/system.js';
import { arbitraryInts, argumentValues } from './random/workload.js';

/** Checking written invariants is slow, and matters less than a refutation, so it stops after this much work. */
const AUDITED_WORK = 8_000_000;

export interface HuntOptions {
  readonly work: number;
  readonly seed: number;
  readonly bounds: Partial<SampleBounds>;
  /** Go on past `work` until the bounds are covered. */
  readonly insist: boolean;
  readonly audits: boolean;
  readonly onState?: (state: State) => void;
}

/**
 * Looks for a fault in three ways, with equal work for each: every execution within growing bounds, which misses nothing
 * small; those with few preemptions, within larger bounds; and random executions, which reach the furthest.
 */
export class Hunt {
  refutation: Finding | undefined;
  brokenClaim: Finding | undefined;
  searched: Bounds[] = [];
  states = 0;
  readonly sampler: Sampler;

  constructor(
    private readonly system: System,
    private readonly options: HuntOptions,
  ) {
    this.sampler = new Sampler(system, sampleBounds(options.bounds), options.seed, options.onState);
  }

  *run(): Pausing<void> {
    const { system, options } = this;
    const { rungs, preemptiveRungs, goal } = ladder(system.executable.usage, options.bounds);
    system.machine.auditor = options.audits ? new ClaimAuditor(system.executable) : undefined;
    const last = goal ? [goal] : [];
    const strands = [this.climb([...rungs, ...last]), this.climb(preemptiveRungs), this.sample()];
    yield* this.alternate(strands, () => system.work < Math.min(options.work, AUDITED_WORK));
    system.machine.auditor = undefined;
    yield* this.alternate(strands, () => system.work < options.work);
    const rest = [this.climb(last), this.sample()];
    if (options.insist) yield* this.alternate(rest, () => rest.length > 1);
  }

  /** Gives each strand a turn in order, and removes those that finish. Sampling never does. */
  private *alternate(strands: Pausing<void>[], goesOn: () => boolean): Pausing<void> {
    while (!this.refutation && goesOn()) {
      const strand = strands.shift()!;
      if (!strand.next().done) strands.push(strand);
      yield;
    }
  }

  private *climb(rungs: readonly Rung[]): Pausing<void> {
    for (const rung of rungs) {
      if (this.searched.some((done) => covers(done, rung))) continue;
      const complete = yield* this.explore(rung);
      if (!complete || rung.preemptions !== undefined) continue;
      this.searched = [...this.searched.filter((done) => !covers(rung, done)), rung];
    }
  }

  /** Whether it tried every execution. */
  private *explore(rung: Rung): Pausing<boolean> {
    const { system } = this;
    const { usage } = system.executable;
    const values = argumentValues(usage, rung.keys || 2);
    const client = generalClient(usage, rung, values, arbitraryInts(usage, values));
    if (!client) return false;
    const exploration = new Exploration(
      system,
      { ...client, preemptions: rung.preemptions },
      'depth',
      this.options.onState,
    );
    for (;;) {
      const before = exploration.states;
      this.note(exploration.run(system.work + SLICE));
      this.states += exploration.states - before;
      if (exploration.done) return !exploration.truncated;
      yield;
    }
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
      const finding = this.sampler.run(before + due);
      machine.auditor = auditor;
      this.note(finding);
      due -= this.system.work - before;
      yield;
    }
  }

  private note(finding: Finding | undefined): void {
    if (!finding) return;
    if (finding.fault.refutes) this.refutation = finding;
    else this.brokenClaim = finding;
    this.system.machine.auditor = undefined;
  }
}
