import type { Analysis } from '../encode/analysis.js';
import type { ClauseKind } from '../logic/horn.js';
import type { Expression } from '../program/expression.js';
import type { Point } from '../program/graph.js';
import type { Hypothesis } from '../program/program.js';
import { abstractions, type Observed, isSameAbstraction } from './abstraction/abstractions.js';
import { cutPoints } from './plan/cuts.js';
import { type Effort, effortsFor } from './effort.js';
import { type Proposal, propose } from './plan/proposal.js';
import { Sampler } from './samples/traces.js';

/** How many operations are sampled for the first try, and for later ones. */
const FEW = 240;
const MANY = 2500;

/** What earlier tries have shown. It is read afresh for each new one. */
export interface Feedback {
  readonly failedKinds: Set<ClauseKind>;
  readonly suggestions: Map<Hypothesis, readonly Expression[]>;
}

export const noFeedback = (): Feedback => ({ failedKinds: new Set(), suggestions: new Map() });

export interface Try extends Proposal {
  /** The returns that some run reached. */
  readonly reached: ReadonlySet<Point>;
  /** The candidates are so few that the samples have probably left only true ones. */
  readonly isOptimistic: boolean;
  /** Some run failed or went against the abstraction, so the program is probably wrong. */
  readonly isDoubtful: boolean;
}

/** The tries in order: few candidates first, then more, with more samples. Each is made only when it is asked for. */
export function* tries(analysis: Analysis, { failedKinds, suggestions }: Feedback): Generator<Try> {
  const { program, operations } = analysis;
  const cuts = new Set(operations.flatMap((operation) => cutPoints(analysis, operation)));
  const returns = program.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'return'),
  );
  const sampler = new Sampler(analysis, new Set([...cuts, ...returns]));
  const { quick, wide, deep } = effortsFor(analysis);
  const attempt = (observed: Observed, effort: Effort): Try => ({
    ...propose(analysis, observed, cuts, effort, { flowFailed: failedKinds.has('flow'), suggestions }),
    isOptimistic: effort === quick && !!observed.shape && !observed.shape.splices && observed.replay.agrees,
    isDoubtful: !observed.replay.agrees || observed.traces.some(({ failed }) => failed),
    reached: new Set(returns.filter((point) => observed.replay.visits.has(point))),
  });

  sampler.extendTo(FEW * Math.max(1, Math.sqrt(operations.length / 3)));
  const [first] = abstractions(analysis, sampler);
  yield attempt(first!, quick);
  if (suggestions.size > 0) yield attempt(first!, quick);

  // Where a run fails, or breaks the contracts under every abstraction, no choice of candidates can help.
  const isHopeless = (): boolean => sampler.traces.some(({ failed }) => failed);
  if (isHopeless() || !first!.replay.agrees) return;
  sampler.extendTo(MANY);
  const [likeliest, ...others] = isHopeless() ? [] : abstractions(analysis, sampler);
  if (!likeliest?.replay.agrees) return;
  if (!isSameAbstraction(likeliest, first!)) yield attempt(likeliest, quick);
  for (const effort of [wide, deep]) yield attempt(likeliest, effort);
  for (const observed of others) yield attempt(observed, wide);
}
