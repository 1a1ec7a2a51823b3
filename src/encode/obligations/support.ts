import type { Expression } from '../../program/expression.js';
import type { KeyPredicate } from '../../program/program.js';
import type { Span } from '../../syntax/span.js';
import type { Analysis } from '../analysis.js';
import type { Point } from '../../program/graph.js';
import { expressionsOf, pointsOfStep } from '../../program/instructions.js';
import { locationsOf, partsOf, pointee } from '../../program/builders.js';
import type { OutlineSchema, Plan } from '../plan.js';
import { Unsupported } from '../unsupported.js';

const PLAIN = [
  'bool',
  'int',
  'null',
  'constant',
  'variable',
  'global',
  'field',
  'element',
  'hash',
  'unary',
  'binary',
  'conditional',
];

const isSelf = (part: Expression): boolean => part.kind === 'constant' && part.name === 'SELF';
const isPlain = (part: Expression): boolean => PLAIN.includes(part.kind) && !isSelf(part);

function refuse(
  expressions: readonly Expression[],
  isBad: (part: Expression) => boolean,
  message: string,
  span?: Span,
): void {
  if (expressions.flatMap(partsOf).some(isBad)) throw new Unsupported(message, span);
}

function checkGhostCode(points: readonly Point[], mutable: Analysis['mutable']): void {
  const inSteps = new Set(points.filter(({ instruction }) => instruction.kind === 'begin').flatMap(pointsOfStep));
  for (const { instruction } of points.filter((point) => !inSteps.has(point)))
    if (instruction.kind === 'ghost' && [...locationsOf(expressionsOf(instruction))].some((at) => mutable.has(at)))
      throw new Error('ghost code touches shared memory outside a step');
}

/** Checks the side conditions under which the clauses mean what they should. */
export function checkSupported({ program, mutable }: Analysis, plan: Plan): void {
  const { specification } = program;
  const cuts = new Set(plan.outlines.map(({ point }) => point));
  const isPlaced = ({ procedure, point }: OutlineSchema): boolean =>
    point.id > 0 && procedure.points[point.id] === point;
  const loops = program.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'loop'),
  );
  if (!plan.outlines.every(isPlaced) || !loops.every((loop) => cuts.has(loop)))
    throw new Error('the plan misplaces a cut point');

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
  refuse(plan.chain ? [plan.chain.rule.frozen] : [], (part) => !isPlain(part), 'a chain depends on ghost state');

  if (specification.kind === 'user') {
    const { abstraction, helping, state, span } = specification;
    if (!abstraction && state.length > 0)
      throw new Unsupported('the prover needs a def @abstraction that says how the heap represents the state', span);
    const formulas = [
      ...(abstraction?.values.values() ?? []),
      ...(helping ? [helping.slot, ...helping.args, ...helping.results] : []),
    ];
    return refuse(formulas, (part) => !isPlain(part), 'an abstraction may read only the heap', abstraction?.span);
  }

  const model = plan.flowModel;
  if (!model) throw new Unsupported('found no way in which the heap represents a set; write @outflow and @contains');
  const predicates: KeyPredicate[] = [model.contains, ...model.outflow.map(({ holds }) => holds)];
  const struct = pointee(model.root);
  refuse([model.root], (part) => !isPlain(part), 'the root must be a place in the heap');
  for (const { node, formula, span } of predicates) {
    refuse([formula], (part) => !isPlain(part), '@outflow and @contains may read only the heap', span);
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
