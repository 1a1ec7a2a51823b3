import type { Analysis } from '../../encode/analysis.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import { printExpression } from '../../program/print.js';
import type { Field } from '../../program/declarations.js';
import { upperLevels } from './levels.js';
import type { FlowModel } from '../../program/program.js';
import { plausibleModels } from './flow-models.js';
import { lookupTest } from './lookups.js';
import { type Replay, replayContracts } from '../samples/contract-replay.js';
import { type Shape, shapeOf } from './shape.js';
import type { Sampler, Trace } from '../samples/traces.js';

const MOST_MODELS = 3;
const MOST_AWKWARD = 12;

/** What is known of a program under one abstraction before any query. */
export interface Observed {
  readonly model?: FlowModel;
  readonly shape?: Shape;
  /** The upper links of a skip list, lowest first. */
  readonly lanes: readonly Field[];
  readonly traces: readonly Trace[];
  readonly replay: Replay;
  readonly compile: FormulaCompiler;
}

/** The abstractions that agree with the runs, likeliest first; failing that, the one that agrees for longest. */
export function* abstractions(analysis: Analysis, sampler: Sampler): Generator<Observed> {
  const { program } = analysis;
  const traces = [...sampler.traces];
  const observed = (bottom: FlowModel | undefined, compile = sampler.compilerFor(bottom), known?: Replay): Observed => {
    const { model, lanes = [] } = bottom
      ? upperLevels(analysis, bottom, traces, (other) => sampler.compilerFor(other))
      : {};
    return {
      model,
      lanes,
      traces,
      compile: model === bottom ? compile : sampler.compilerFor(model),
      shape: model && shapeOf(analysis, model, traces, compile),
      replay: known ?? replayContracts(analysis, sampler, compile, false),
    };
  };
  const { keyed } = analysis.abstraction;
  if (!keyed) return yield observed(undefined);
  const models = [...plausibleModels(analysis, keyed.written, traces)];
  const answersLookups = models.length > 1 ? lookupTest(program, keyed.lookups, traces) : () => true;

  // A model can fit the runs by accident. One in which each node gets its own key is likelier to be the intended one.
  const awkward: Observed[] = [];
  let orderly = 0;
  for (const model of models) {
    if (orderly === MOST_MODELS || awkward.length === MOST_AWKWARD) break;
    const compile = sampler.compilerFor(model);
    const result = answersLookups(compile) ? replayContracts(analysis, sampler, compile, true) : undefined;
    if (!result?.agrees) continue;
    const agreeing = observed(model, compile, result);
    if (!agreeing.shape!.isOrdered) awkward.push(agreeing);
    else {
      orderly++;
      yield agreeing;
    }
  }
  yield* awkward.slice(0, MOST_MODELS - orderly);
  if (orderly + awkward.length > 0) return;

  const likely = models.filter((model) => answersLookups(sampler.compilerFor(model)));
  const scored = (likely.length > 0 ? likely : models).map((model) => ({
    model,
    ...replayContracts(analysis, sampler, sampler.compilerFor(model), true),
  }));
  yield observed(scored.sort((a, b) => b.agreed - a.agreed)[0]?.model);
}

function describe({ model }: Observed): string {
  const edges = model?.outflow.map(({ field, holds }) => `${field.name} ${printExpression(holds.formula)}`);
  return model
    ? [
        printExpression(model.root),
        ...[model.contains, model.value ?? model.contains].map(({ formula }) => printExpression(formula)),
        ...edges!,
      ].join('\n')
    : '';
}

export const isSameAbstraction = (first: Observed, second: Observed): boolean => describe(first) === describe(second);
