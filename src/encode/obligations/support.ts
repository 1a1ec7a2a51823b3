import { MOST_LEVELS, towersOf } from '../../program/analysis/towers.js';
import type { Expression } from '../../program/expression.js';
import type { FlowModel, KeyPredicate } from '../../program/program.js';
import type { Span } from '../../syntax/span.js';
import { type Analysis, isPlain } from '../analysis.js';
import type { Point, Procedure } from '../../program/graph.js';
import { expressionsOf, pointsOfStep } from '../../program/instructions.js';
import { locationsOf, partsOf, pointee } from '../../program/builders.js';
import type { OutlineSchema, Plan } from '../plan.js';
import { Unsupported } from '../unsupported.js';

const isSelf = (part: Expression): boolean => part.kind === 'constant' && part.name === 'SELF';
const isBeyondHeap = (part: Expression): boolean => !isPlain(part) || isSelf(part);

function refuse(
  expressions: readonly Expression[],
  isBad: (part: Expression) => boolean,
  message: string,
  span?: Span,
): void {
  if (expressions.flatMap(partsOf).some(isBad)) throw new Unsupported(message, span);
}

/** A write is checked where its step ends, so a rewriting that lost a `begin` or an `end` would hide it. */
function checkSteps({ points }: Procedure): void {
  const inside = new Map([[points[0]!, false]]);
  for (const [{ instruction, successors }, isInside] of inside) {
    const { kind } = instruction;
    const staysInside = kind === 'begin' || (isInside && kind !== 'end');
    const isMisplaced = isInside ? kind === 'begin' || kind === 'return' : kind === 'end';
    if (isMisplaced || successors.some((next) => inside.get(next) === !staysInside))
      throw new Error('the beginnings and ends of steps do not pair up');
    for (const next of successors) inside.set(next, staysInside);
  }
}

function checkGhostCode(points: readonly Point[], mutable: Analysis['mutable']): void {
  const inSteps = new Set(points.filter(({ instruction }) => instruction.kind === 'begin').flatMap(pointsOfStep));
  for (const { instruction } of points.filter((point) => !inSteps.has(point)))
    if (instruction.kind === 'ghost' && [...locationsOf(expressionsOf(instruction))].some((at) => mutable.has(at)))
      throw new Error('ghost code touches shared memory outside a step');
}

/** Checks the side conditions under which the clauses mean what they should. */
export function checkSupported(
  analysis: Analysis,
  plan: Plan,
  cuts: ReadonlySet<Point> = new Set(plan.outlines.map(({ point }) => point)),
): void {
  const { program, abstraction, mutable } = analysis;
  const isPlaced = ({ procedure, point }: OutlineSchema): boolean =>
    point.id > 0 && procedure.points[point.id] === point;
  const loops = program.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'loop'),
  );
  if (!plan.outlines.every(isPlaced) || !loops.every((loop) => cuts.has(loop)))
    throw new Error('the plan misplaces a cut point');

  program.operations.forEach(checkSteps);
  for (const { points } of program.operations) checkGhostCode(points, mutable);
  if (program.globals.some((global) => global.constant && mutable.has(global)))
    throw new Error('an operation writes a constant global');
  const quantified = program.invariants.find(({ integers }) => integers?.length);
  if (quantified)
    throw new Unsupported('this proof rule does not support an invariant over integers', quantified.claims[0]?.span);

  const isPersonal = (part: Expression): boolean => isSelf(part) || part.kind === 'past';
  for (const { formula, span } of program.invariants.flatMap(({ claims }) => claims))
    refuse([formula], isPersonal, 'a node invariant holds for all threads, so it cannot mention SELF or past', span);
  refuse(
    plan.invariants.flatMap(({ observations }) => observations),
    isPersonal,
    'an invariant mentions SELF or past',
  );
  refuse(plan.chain ? [plan.chain.rule.frozen] : [], isBeyondHeap, 'a chain depends on ghost state');

  const proved = plan.hypotheses.filter(({ written }) => written).map(({ hypothesis }) => hypothesis);
  if (!program.hypotheses.every((hypothesis) => proved.includes(hypothesis)))
    throw new Error('the plan leaves out a written hypothesis');

  if (abstraction.obstacle) throw abstraction.obstacle;
  if (abstraction.keyed) checkFlowModel(analysis, abstraction.keyed.written, plan.flowModel);
  else refuse(abstraction.formulas, isBeyondHeap, 'an abstraction may read only the heap');
}

function checkFlowModel(
  { program, mutable, abstraction }: Analysis,
  written: Partial<FlowModel>,
  model?: FlowModel,
): void {
  const { collection, map } = abstraction.keyed!;
  const [tower] = towersOf(program);
  if (!model?.outflow.length && tower)
    throw new Unsupported(
      `the prover needs \`${tower.name}\` to have at most ${MOST_LEVELS} elements, and annotations to name them by number; try a smaller size with -D`,
      tower.struct.span,
    );
  if (!model || (map && !model.value))
    throw new Unsupported(
      `found no way in which the heap represents ${collection ? collection.name : 'a set; write @outflow and @contains'}`,
    );
  if ((['root', 'outflow', 'contains'] as const).some((part) => written[part] && written[part] !== model[part]))
    throw new Error('the plan departs from the written flow model');
  checkFlow(mutable, model);
  for (const level of model.levels ?? []) {
    checkFlow(mutable, level);
    const isFixed = [...locationsOf([level.contains.formula])].every((location) => !mutable.has(location));
    const isAlone = model.levels!.filter(({ outflow }) => outflow[0]?.field === level.outflow[0]?.field).length === 1;
    if (level.root !== model.root || level.outflow.length !== 1 || level.value || !isFixed || !isAlone)
      throw new Error('the plan has a level that is no list of fixed keys');
  }
}

function checkFlow(mutable: Analysis['mutable'], model: FlowModel): void {
  const predicates: KeyPredicate[] = [
    model.contains,
    ...(model.value ? [model.value] : []),
    ...model.outflow.map(({ holds }) => holds),
  ];
  const struct = pointee(model.root);
  refuse([model.root], isBeyondHeap, 'the root must be a place in the heap');
  for (const { node, formula, span } of predicates) {
    refuse([formula], isBeyondHeap, '@outflow and @contains may read only the heap', span);
    if (node.type.kind !== 'pointer' || node.type.struct !== struct)
      throw new Unsupported('flow reaches only the nodes of one struct', span);
  }
  // Otherwise a write could change the successor of a node that it does not write.
  const isRemote = (part: Expression): boolean =>
    part.kind === 'global'
      ? mutable.has(part.global)
      : part.kind === 'field' && mutable.has(part.field) && part.node.kind !== 'variable';
  for (const { field, holds } of model.outflow) {
    refuse([holds.formula], isRemote, '@outflow may depend on changing fields only of its own node', holds.span);
    if (field.type.kind !== 'pointer' || field.type.struct !== struct)
      throw new Unsupported('flow reaches only the nodes of one struct', holds.span);
  }
}
