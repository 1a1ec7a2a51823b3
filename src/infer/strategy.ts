import type { Analysis } from '../encode/analysis.js';
import type { ClauseKind } from '../logic/horn.js';
import type { Expression } from '../program/expression.js';
import type { Point } from '../program/graph.js';
import { printExpression } from '../program/print.js';
import type { FlowModel, Hypothesis } from '../program/program.js';
import { cutPoints } from './cuts.js';
import { plausibleModels } from './flow-models.js';
import { lookupTest } from './lookups.js';
import { type Evidence, type Proposal, propose } from './proposal.js';
import { type Replay, replay } from './replay.js';
import { shapeOf } from './shape.js';
import { Sampler } from './traces.js';

/** How many operations are sampled for the first try, and for later ones. */
const FEW = 240;
const MANY = 2500;
const WIDEST = 2;
const MOST_MODELS = 3;
const MOST_AWKWARD = 12;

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

/** The abstractions that agree with the runs; failing that, the one that agrees for longest. */
function* abstractions(analysis: Analysis, sampler: Sampler, cuts: ReadonlySet<Point>): Generator<Evidence> {
  const { specification } = analysis.program;
  const evidence = (model: FlowModel | undefined, compile = sampler.compilerFor(model), known?: Replay): Evidence => {
    const traces = [...sampler.traces];
    const shape = model && shapeOf(analysis, model, traces, compile);
    return { model, traces, compile, cuts, shape, replay: known ?? replay(analysis, sampler, compile, false) };
  };
  if (specification.kind !== 'set') return yield evidence(undefined);
  const models = [...plausibleModels(analysis, specification.written, sampler.traces)];
  const answersLookups = models.length > 1 ? lookupTest(analysis.program, sampler.traces) : () => true;
  let best: { model?: FlowModel; agreed: number } = { agreed: -1 };
  let found = 0;
  // A model can fit the runs by accident. One in which each node gets its own key is likelier to be the intended one.
  const awkward: Evidence[] = [];
  for (const isStrict of [true, false]) {
    for (const model of models) {
      const compile = sampler.compilerFor(model);
      if (isStrict && !answersLookups(compile)) continue;
      const result = replay(analysis, sampler, compile, true);
      if (result.agrees) {
        const agreeing = evidence(model, compile, result);
        if (agreeing.shape!.isOrdered) yield agreeing;
        else awkward.push(agreeing);
        if (++found === MOST_MODELS + awkward.length || awkward.length === MOST_AWKWARD) break;
      }
      if (result.agreed > best.agreed) best = { model, agreed: result.agreed };
    }
    if (best.model) break;
  }
  yield* awkward.slice(0, Math.max(0, MOST_MODELS - found + awkward.length));
  if (found === 0) yield evidence(best.model);
}

function describe({ model }: Evidence): string {
  const edges = model?.outflow.map(({ field, holds }) => `${field.name} ${printExpression(holds.formula)}`);
  return model ? [printExpression(model.root), printExpression(model.contains.formula), ...edges!].join('\n') : '';
}

/** The tries in order: few candidates first, then more, with more samples. Each is made only when it is asked for. */
export function* tries(analysis: Analysis, { failedKinds, suggestions }: Feedback): Generator<Try> {
  const { program, operations } = analysis;
  const cuts = new Set(operations.flatMap((operation) => cutPoints(analysis, operation)));
  const returns = program.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'return'),
  );
  const sampler = new Sampler(analysis, new Set([...cuts, ...returns]));
  const attempt = (evidence: Evidence, width: number): Try => ({
    ...propose(analysis, evidence, { width, flowFailed: failedKinds.has('flow'), suggestions }),
    isOptimistic: width === 0 && !!evidence.shape && !evidence.shape.splices && evidence.replay.agrees,
    isDoubtful: !evidence.replay.agrees || evidence.traces.some(({ failed }) => failed),
    reached: new Set(returns.filter((point) => evidence.replay.visits.has(point))),
  });

  sampler.extendTo(FEW * Math.max(1, Math.sqrt(operations.length / 3)));
  const [first] = abstractions(analysis, sampler, cuts);
  yield attempt(first!, Number(process.env.WIDTH ?? 0));

  if (suggestions.size > 0) yield attempt(first!, 0);
  if (process.env.ONE) return;
  // Where a run fails, or breaks the contracts under every abstraction, no choice of candidates can help.
  const isHopeless = (): boolean => sampler.traces.some(({ failed }) => failed);
  if (isHopeless() || !first!.replay.agrees) return;
  sampler.extendTo(MANY);
  const [likeliest, ...others] = isHopeless() ? [] : abstractions(analysis, sampler, cuts);
  if (!likeliest?.replay.agrees) return;
  if (describe(likeliest) !== describe(first!)) yield attempt(likeliest, 0);
  for (let width = 1; width <= WIDEST; width++) yield attempt(likeliest, width);
  for (const evidence of others) yield attempt(evidence, 1);
}
