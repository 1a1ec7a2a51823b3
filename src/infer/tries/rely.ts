// Tries with the rule that sums up other threads in `Rely`. They share their samples.
import type { Point } from '../../program/graph.js';
import { abstractions, isSameAbstraction, type Observed } from '../abstraction/abstractions.js';
import { effortsFor, type Effort, type Efforts } from '../effort.js';
import type { Ghosted } from '../ghosts/choice.js';
import { cutPoints } from '../plan/cuts.js';
import { propose } from '../plan/proposal.js';
import { Sampler } from '../samples/traces.js';
import { Opening } from './examples.js';
import type { Feedback, Try } from './try.js';

/** How many operations are sampled for the first try, and for later ones. */
const FEW = 240;
const MANY = 2500;

export class RelyTries {
  readonly efforts: Efforts;
  /** The abstraction that a few samples suggest. */
  readonly first: Observed;
  private likely?: readonly Observed[];
  private readonly cuts: ReadonlySet<Point>;
  private readonly returns: readonly Point[];
  private readonly sampler: Sampler;

  constructor(
    readonly ghosted: Ghosted,
    readonly feedback: Feedback,
  ) {
    const { analysis, program } = ghosted;
    this.efforts = effortsFor(analysis);
    this.cuts = new Set(analysis.operations.flatMap((operation) => cutPoints(analysis, operation)));
    this.returns = program.operations.flatMap(({ points }) =>
      points.filter(({ instruction }) => instruction.kind === 'return'),
    );
    this.sampler = new Sampler(analysis, new Set([...this.cuts, ...this.returns]));
    this.sampler.extendTo(FEW * Math.max(1, Math.sqrt(program.operations.length / 3)));
    this.first = abstractions(analysis, this.sampler).next().value as Observed;
  }

  /** Those that agree with many samples, likeliest first. Where there are none, no choice of facts can help. */
  abstractions(): readonly Observed[] {
    const { sampler } = this;
    const fails = (): boolean => sampler.traces.some(({ failed }) => failed);
    if (!this.likely && !fails() && this.first.replay.agrees) sampler.extendTo(MANY);
    return (this.likely ??=
      fails() || !this.first.replay.agrees
        ? []
        : [...abstractions(this.ghosted.analysis, sampler)].filter(({ replay }) => replay.agrees));
  }

  /** Whether many samples suggest another abstraction than a few did. */
  wasMisled(): boolean {
    const [likeliest] = this.abstractions();
    return !!likeliest && !isSameAbstraction(likeliest, this.first);
  }

  make(observed: Observed, effort: Effort, learns = false, cuts = this.cuts): Omit<Try, 'name' | 'share'> {
    const { ghosted } = this;
    const { failedKinds, suggestions } = this.feedback;
    const { shape, replay, traces } = observed;
    const opening = learns ? new Opening(ghosted.analysis, observed) : undefined;
    const proposal = propose(ghosted.analysis, observed, cuts, effort, {
      flowFailed: failedKinds.has('flow'),
      suggestions,
      extend: opening?.extend,
    });
    return {
      ...proposal,
      ghosted,
      examples: opening?.examplesOf(proposal) ?? new Map(),
      isOptimistic:
        effort === this.efforts.quick && !!shape && !shape.splices && observed.lanes.length === 0 && replay.agrees,
      isDoubtful: !replay.agrees || traces.some(({ failed }) => failed),
      fault: traces.find(({ failed }) => failed)?.fault,
      reached: new Set(this.returns.filter((point) => replay.visits.has(point))),
    };
  }
}
