import type { Analysis } from '../../encode/analysis.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import { printExpression } from '../../program/print.js';
import type { FlowModel } from '../../program/program.js';
import { plausibleModels } from './flow-models.js';
import { lookupTest } from './lookups.js';
import { type Replay, replay } from '../samples/contract-replay.js';
import { type Shape, shapeOf } from './shape.js';
import type { Sampler, Trace } from '../samples/traces.js';

const MOST_MODELS = 3;
const MOST_AWKWARD = 12;

/** What is known of a program under one abstraction before any query. */
export interface Evidence {
  readonly model?: FlowModel;
  readonly shape?: Shape;
  readonly traces: readonly Trace[];
  readonly replay: Replay;
  readonly compile: FormulaCompiler;
}

/** The abstractions that agree with the runs, likeliest first; failing that, the one that agrees for longest. */
export function* abstractions(analysis: Analysis, sampler: Sampler): Generator<Evidence> {
  const { program } = analysis;
  const traces = [...sampler.traces];
  const evidence = (model: FlowModel | undefined, compile = sampler.compilerFor(model), known?: Replay): Evidence => ({
    model,
    traces,
    compile,
    shape: model && shapeOf(analysis, model, traces, compile),
    replay: known ?? replay(analysis, sampler, compile, false),
  });
  if (program.specification.kind !== 'set') return yield evidence(undefined);
  const models = [...plausibleModels(analysis, program.specification.written, traces)];
  const answersLookups = models.length > 1 ? lookupTest(program, traces) : () => true;

  // A model can fit the runs by accident. One in which each node gets its own key is likelier to be the intended one.
  const awkward: Evidence[] = [];
  let orderly = 0;
  for (const model of models) {
    if (orderly === MOST_MODELS || awkward.length === MOST_AWKWARD) break;
    const compile = sampler.compilerFor(model);
    const result = answersLookups(compile) ? replay(analysis, sampler, compile, true) : undefined;
    if (!result?.agrees) continue;
    const agreeing = evidence(model, compile, result);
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
    ...replay(analysis, sampler, sampler.compilerFor(model), true),
  }));
  yield evidence(scored.sort((a, b) => b.agreed - a.agreed)[0]?.model);
}

function describe({ model }: Evidence): string {
  const edges = model?.outflow.map(({ field, holds }) => `${field.name} ${printExpression(holds.formula)}`);
  return model ? [printExpression(model.root), printExpression(model.contains.formula), ...edges!].join('\n') : '';
}

export const isSameAbstraction = (first: Evidence, second: Evidence): boolean => describe(first) === describe(second);
