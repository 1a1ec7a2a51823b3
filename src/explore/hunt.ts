import { ClaimAuditor } from './audit.js';
import { type Bounds, generalClient } from './clients.js';
import { Exploration, type Finding } from './exploration.js';
import { covers, ladder, sampleBounds } from './ladder.js';
import { type Pausing, SLICE } from './pausing.js';
import { type SampleBounds, Sampler } from './sampler.js';
import type { State } from './state.js';
import type { System } from './system.js';
import { arbitraryInts, argumentValues } from './workload.js';

export interface HuntOptions {
  readonly work: number;
  readonly seed: number;
  readonly bounds: Partial<SampleBounds>;
  /** Go on past `work` until the bounds are covered. */
  readonly insist: boolean;
  readonly onState?: (state: State) => void;
}

/**
 * Looks for a fault in two ways, with equal work for each: every execution within growing bounds, which misses nothing
 * small, and random executions, which reach far sooner what needs many operations.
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
    const { rungs, goal } = ladder(system.executable.program, options.bounds);
    system.machine.auditor = new ClaimAuditor(system.executable);
    for (const bounds of rungs) yield* this.cover(bounds, options.work);
    if (goal) yield* this.cover(goal, options.insist ? Infinity : options.work);
    while (!this.refutation && system.work < options.work) yield* this.sample();
  }

  private *cover(bounds: Bounds, until: number): Pausing<void> {
    const { system } = this;
    const { program } = system.executable;
    if (this.refutation || system.work >= until || this.searched.some((done) => covers(done, bounds))) return;
    const values = argumentValues(program, bounds.keys || 2);
    const client = generalClient(program, bounds, values, arbitraryInts(program, values));
    if (!client) return;
    const exploration = new Exploration(system, client, 'depth', this.options.onState);
    const statesBefore = this.states;
    while (!this.refutation && system.work < until) {
      this.note(exploration.run(system.work + SLICE));
      this.states = statesBefore + exploration.states;
      if (exploration.done) break;
      if (!this.refutation) yield* this.sample();
    }
    if (!exploration.done || exploration.truncated) return;
    this.searched = [...this.searched.filter((done) => !covers(bounds, done)), bounds];
  }

  private *sample(): Pausing<void> {
    this.note(this.sampler.run(this.system.work + SLICE));
    yield;
  }

  private note(finding: Finding | undefined): void {
    if (!finding) return;
    if (finding.fault.refutes) this.refutation = finding;
    else this.brokenClaim = finding;
    this.system.machine.auditor = undefined;
  }
}
