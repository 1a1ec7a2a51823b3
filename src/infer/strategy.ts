import type { Analysis } from '../encode/analysis.js';
import { formulaCompiler } from '../explore/formula.js';
import type { Run } from '../explore/run.js';
import type { Point } from '../program/graph.js';
import { printExpression } from '../program/print.js';
import type { FlowModel } from '../program/program.js';
import { cutPoints } from './cuts.js';
import { plausibleModels } from './flow-models.js';
import { type Evidence, type Proposal, propose } from './proposal.js';
import { replay, sampleRuns } from './samples.js';
import { shapeOf } from './shape.js';

const RUNS = Number(process.env.RUNS ?? 40);
const MORE_RUNS = 400;
const WIDEST = 2;
const MOST_MODELS = 3;

/** The flow models that agree with the runs; failing that, the one that agrees for longest. */
function* modelsFor(analysis: Analysis, runs: readonly Run[]): Generator<FlowModel | undefined> {
  const { specification } = analysis.program;
  let best: { model?: FlowModel; agreed: number } = { agreed: -1 };
  let found = 0;
  if (specification.kind === 'set')
    for (const model of plausibleModels(analysis, specification.written)) {
      const { agrees, agreed } = replay(analysis, model, runs, undefined, true);
      if (agrees) yield model;
      if (agrees && ++found === MOST_MODELS) return;
      if (agreed > best.agreed) best = { model, agreed };
    }
  if (found === 0) yield best.model;
}

export interface Try extends Proposal {
  /** The returns that some run reached. */
  readonly reached: ReadonlySet<Point>;
}

/** The tries in order: few candidates first, then more, with more samples. Each is made only when it is asked for. */
export function* tries(analysis: Analysis): Generator<Try> {
  const { program, operations } = analysis;
  const cuts = new Set(operations.flatMap((operation) => cutPoints(analysis, operation)));
  const returns = program.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'return'),
  );
  const watch = new Set([...cuts, ...returns]);
  const evidenceFor = (model: FlowModel | undefined, runs: readonly Run[]): Evidence => {
    const compile = formulaCompiler(program, model);
    const shape = model && shapeOf(analysis, model, runs, compile);
    return { model, runs, compile, cuts, shape, replay: replay(analysis, model, runs, compile) };
  };
  const attempt = (evidence: Evidence, width: number): Try => ({
    ...propose(analysis, evidence, width),
    reached: new Set(returns.filter((point) => evidence.replay.visits.has(point))),
  });

  const few = sampleRuns(analysis, watch, 1, RUNS);
  const [first] = modelsFor(analysis, few);
  yield attempt(evidenceFor(first, few), Number(process.env.WIDTH ?? 0));

  const many = [...few, ...sampleRuns(analysis, watch, 1 + RUNS, MORE_RUNS)];
  // If a run breaks the contracts under every abstraction, no choice of candidates can help.
  const options = [...modelsFor(analysis, many)]
    .map((model) => evidenceFor(model, many))
    .filter(({ replay }) => replay.agrees);
  const isFirst = ({ model }: Evidence): boolean => JSON.stringify(describe(model)) === JSON.stringify(describe(first));
  for (let width = 0; width <= WIDEST; width++)
    for (const [index, evidence] of options.entries())
      if (width === 0 ? !isFirst(evidence) && index === 0 : width === 1 || index === 0) yield attempt(evidence, width);
}

const describe = (model?: FlowModel): unknown =>
  model && [
    printExpression(model.root),
    printExpression(model.contains.formula),
    model.outflow.map(({ field, holds }) => [field.name, printExpression(holds.formula)]),
  ];
