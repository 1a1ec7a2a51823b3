// The tries of a proof, in order. Each is made only when it is asked for.
import { abstractionOf, analyse, type Analysis } from '../encode/analysis.js';
import type { CallsPlan } from '../encode/calls/plan.js';
import { mayRace } from '../encode/calls/races.js';
import { joinCriticalSections } from '../encode/reduce/critical-sections.js';
import type { Plan, Schema } from '../encode/plan.js';
import { formulaCompiler } from '../explore/interpreter/formula.js';
import type { ClauseKind } from '../logic/horn.js';
import type { Expression } from '../program/expression.js';
import type { Point } from '../program/graph.js';
import type { Hypothesis, Program } from '../program/program.js';
import { abstractions, isSameAbstraction, type Observed } from './abstraction/abstractions.js';
import { proposeCalls } from './calls/proposal.js';
import { effortsFor, type Effort } from './effort.js';
import { withGhosts, type Ghosted, type Wishes } from './ghosts/choice.js';
import { hintsOf } from './ghosts/hints.js';
import type { Examples } from './learner/space.js';
import { cutPoints } from './plan/cuts.js';
import { propose, type Proposal } from './plan/proposal.js';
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
  readonly name: string;
  /** The part of the remaining patience that the learner may spend on it. */
  readonly share: number;
  readonly ghosted: Ghosted;
  /** Present if the try uses the proof rule over running calls. */
  readonly calls?: CallsPlan;
  /** The relations about which the learner may find more. */
  readonly examples: ReadonlyMap<Schema, Examples>;
  /** The returns that some run reached. */
  readonly reached: ReadonlySet<Point>;
  /** The candidates are so few that the samples have probably left only true ones. */
  readonly isOptimistic: boolean;
  /** Some run failed or went against the abstraction, so the program is probably wrong. */
  readonly isDoubtful: boolean;
}

export interface PlannedTry {
  readonly name: string;
  make(): Try;
}

const planned = (name: string, make: () => Omit<Try, 'name'>): PlannedTry => ({
  name,
  make: () => ({ ...make(), name }),
});

const BARE_PLAN: Plan = {
  invariants: [],
  relies: [],
  nodeHypotheses: [],
  hypotheses: [],
  outlines: [],
  detour: 2,
  nesting: 2,
  hypothesisInstances: { whereWanted: 0, elsewhere: 0 },
  extremeKeys: [],
  anchors: [],
  lookahead: [],
  retained: 0,
  thorough: false,
};

const returnsOf = ({ program }: Analysis): Point[] =>
  program.operations.flatMap(({ points }) => points.filter(({ instruction }) => instruction.kind === 'return'));

function* relyTries(ghosted: Ghosted, { failedKinds, suggestions }: Feedback): Generator<PlannedTry> {
  const { analysis } = ghosted;
  const { operations } = analysis;
  const cuts = new Set(operations.flatMap((operation) => cutPoints(analysis, operation)));
  const returns = returnsOf(analysis);
  const sampler = new Sampler(analysis, new Set([...cuts, ...returns]));
  const { quick, wide, deep } = effortsFor(analysis);
  const attempt = (name: string, observed: Observed, effort: Effort): PlannedTry =>
    planned(name, () => ({
      share: 0.5,
      ...propose(analysis, observed, cuts, effort, { flowFailed: failedKinds.has('flow'), suggestions }),
      ghosted,
      examples: new Map(),
      isOptimistic: effort === quick && !!observed.shape && !observed.shape.splices && observed.replay.agrees,
      isDoubtful: !observed.replay.agrees || observed.traces.some(({ failed }) => failed),
      reached: new Set(returns.filter((point) => observed.replay.visits.has(point))),
    }));

  sampler.extendTo(FEW * Math.max(1, Math.sqrt(operations.length / 3)));
  const [first] = abstractions(analysis, sampler);
  yield attempt('quick', first!, quick);
  if (suggestions.size > 0) yield attempt('quick', first!, quick);

  // Where a run fails, or breaks the contracts under every abstraction, no choice of candidates can help.
  const isHopeless = (): boolean => sampler.traces.some(({ failed }) => failed);
  if (isHopeless() || !first!.replay.agrees) return;
  sampler.extendTo(MANY);
  const [likeliest, ...others] = isHopeless() ? [] : abstractions(analysis, sampler);
  if (!likeliest?.replay.agrees) return;
  if (!isSameAbstraction(likeliest, first!)) yield attempt('resampled', likeliest, quick);
  yield attempt('wide', likeliest, wide);
  yield attempt('deep', likeliest, deep);
  for (const [index, observed] of others.entries()) yield attempt(`model ${index + 2}`, observed, wide);
}

function callsTry(ghosted: Ghosted, excludesRaces: boolean, prefix = ''): Omit<Try, 'name'> {
  const { analysis, positions } = ghosted;
  const compile = formulaCompiler(analysis.program, undefined);
  const {
    plan: calls,
    examples,
    samples,
  } = proposeCalls(analysis, hintsOf(ghosted, positions), compile, excludesRaces, prefix);
  return {
    share: 1,
    ghosted,
    plan: BARE_PLAN,
    calls,
    candidates: new Map(),
    examples,
    reached: samples.reached,
    isOptimistic: false,
    isDoubtful: samples.failed || ghosted.lacksEffects,
  };
}

export interface Claims {
  readonly progress?: boolean;
  readonly assumeSc?: boolean;
}

export function* tries(
  program: Program,
  { progress = false, assumeSc }: Claims,
  feedback: Feedback,
): Generator<PlannedTry> {
  const { keyed, obstacle } = abstractionOf(program);
  const isMarked = program.operations.some(({ points }) =>
    points.some(({ instruction }) => instruction.kind === 'effect'),
  );
  const excludesRaces = !assumeSc && mayRace(analyse(program));
  const wishes: Wishes = { hasAbstractState: false, provesLockOrder: progress, excludesRaces: false };
  if (!process.env.CALLS && (keyed || (!obstacle && !isMarked)))
    yield* relyTries(withGhosts(program, wishes), feedback);
  if (keyed) return;
  yield planned('calls', () => {
    const joined = joinCriticalSections(program);
    // A race is between single accesses, so with longer steps it takes a proof of its own.
    const alsoRaces = excludesRaces && joined === program;
    return callsTry(withGhosts(joined, { ...wishes, hasAbstractState: true, excludesRaces: alsoRaces }), alsoRaces);
  });
}

/** A proof that the program is safe and that no plain access races. It leaves the specification to another. */
export function raceTry(program: Program): Try {
  const unspecified = { ...program, invariants: [], hypotheses: [] };
  const ghosted = withGhosts(unspecified, {
    hasAbstractState: false,
    provesLockOrder: false,
    excludesRaces: true,
    ignoresSpecification: true,
  });
  return { ...callsTry(ghosted, true, 'races.'), name: 'races' };
}
