// Turns the short arrays of a skip list or tree into a field or variable for each element, so that each can carry a flow.
import { bodyOf, predecessorsOf } from '../../program/analysis/loops.js';
import { numberClasses } from '../../program/analysis/numbers.js';
import { MOST_LEVELS, towersOf } from '../../program/analysis/towers.js';
import { partsOf, pointee, use } from '../../program/builders.js';
import type { Field, Global, Struct, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { assignedVariables, expressionsOf, locationOf, nodeOf, pointsOfStep } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { elementType, variablesOf } from '../../program/traversal.js';
import { type Mutable, rewriting } from '../ghosts/editor.js';
import { assignment, mapExpressions, replacePoints } from './drafts.js';
import { type Policy, specialise } from './specialise.js';
import { lengthOf } from './table.js';
import { withSources } from './unrolling.js';

const MOST_POINTS = 6000;

const isArray = ({ type }: Field): boolean => type.kind === 'array';

/** Unrolls the loops over levels. Other loops are not copied for what is merely remembered, such as a node's height. */
function policyFor(program: Program, procedure: Procedure, split: ReadonlySet<Field | Global>): Policy {
  const { points } = procedure;
  const elements = points
    .flatMap(({ instruction }) => expressionsOf(instruction))
    .flatMap(partsOf)
    .filter((part) => part.kind === 'element');
  const indices = withSources(
    procedure,
    elements.flatMap(({ index }) => [...variablesOf(index)]),
  );
  const classOf = numberClasses(program);
  const isLevel = (variable: Variable): boolean => [...indices].some((index) => classOf(index).has(variable));
  const assignmentsTo = (variable: Variable): Point[] =>
    points.filter(({ instruction }) => assignedVariables(instruction).includes(variable));
  const countsAt = ({ instruction: step }: Point): Variable[] =>
    step.kind === 'assign'
      ? step.targets.filter(
          (target, index) =>
            isLevel(target) && step.values[index]!.kind === 'binary' && variablesOf(step.values[index]!).has(target),
        )
      : [];
  const counters = new Set(points.flatMap(countsAt));
  const predecessors = predecessorsOf(procedure);
  const bodies = new Map(
    points.filter(({ instruction }) => instruction.kind === 'loop').map((head) => [head, bodyOf(head, predecessors)]),
  );
  const innermost = (point: Point): Point | undefined => [...bodies].findLast(([, body]) => body.has(point))?.[0];
  const counted = new Set(points.filter((point) => countsAt(point).length > 0).map(innermost));
  const height = Math.max(...[...split].map((array) => Number(lengthOf(array))));
  const levels = new Set(procedure.variables.filter(isLevel));
  const isPosition = (variable: Variable): boolean => {
    const [only, ...others] = assignmentsTo(variable).map(({ instruction }) => instruction);
    const value = only?.kind === 'assign' && others.length === 0 && only.values[only.targets.indexOf(variable)];
    return counters.has(variable) || (!!value && [...variablesOf(value)].every(isPosition));
  };
  const positions = new Set([...indices].filter(isPosition));
  return {
    keeps: (variable, point) =>
      bodies.has(point) && !counted.has(point)
        ? positions.has(variable)
        : levels.has(variable) || variable.type.kind === 'bool',
    unrolls: (head) =>
      counted.has(head) && (procedure === program.initializer || expressionsOf(head.instruction).length === 0),
    likelyValues: (variable, point) =>
      counters.has(variable) && indices.has(variable) && countsAt(point).length === 0
        ? Array.from({ length: height + 1 }, (_, level) => BigInt(level))
        : [],
    split,
    mostPoints: MOST_POINTS,
  };
}

/** For each variable that stands for a local array, the one that its declaration assigns. */
function declarationsOf(
  { points }: Procedure,
  isLocal: (variable: Variable) => boolean,
): Map<Variable, Variable> | undefined {
  const declarations = new Map<Variable, Variable>();
  for (const { instruction: step } of points)
    for (const [index, target] of assignedVariables(step).entries()) {
      if (!isLocal(target)) continue;
      const value = step.kind === 'assign' ? step.values[index] : undefined;
      const declaration =
        step.kind === 'allocate' ? target : value?.kind === 'variable' && declarations.get(value.variable);
      if (!declaration || (declarations.get(target) ?? declaration) !== declaration) return undefined;
      declarations.set(target, declaration);
    }
  return declarations;
}

const elementsOf = <T>(array: Field, make: (name: string) => T, name = array.name): T[] =>
  Array.from({ length: Number(lengthOf(array)) }, (_, index) => make(`${name}[${index}]`));

function firstValue(target: Variable): Instruction {
  const { type } = target;
  if (type.kind === 'pointer') return assignment(target, { kind: 'null', struct: type.struct });
  return type.kind === 'thread'
    ? assignment(target, { kind: 'constant', name: 'UNLOCKED' })
    : { kind: 'havoc', target };
}

function replaceElements(
  procedure: Procedure,
  fields: ReadonlyMap<Field | Global, readonly Field[]>,
  locals: readonly Struct[],
): boolean {
  const isLocal = (variable: Variable): boolean => locals.includes(pointee(use(variable))!);
  const declarations = declarationsOf(procedure, isLocal);
  if (!declarations) return false;
  const variables = new Map(
    [...new Set(declarations.values())].map((declaration) => {
      const array = pointee(use(declaration))!.fields[0]!;
      const type = elementType(array.type);
      return [declaration, elementsOf(array, (name): Variable => ({ name, type, temporary: false }), declaration.name)];
    }),
  );
  let isComplete = true;
  const scalar = rewriting((part): Expression | undefined => {
    if (part.kind === 'variable' && isLocal(part.variable)) isComplete = false;
    if (part.kind !== 'element' || part.array.kind !== 'field') return undefined;
    const { node, field } = part.array;
    const elements = fields.get(field) ?? (node.kind === 'variable' && variables.get(declarations.get(node.variable)!));
    const element = elements && part.index.kind === 'int' ? elements[Number(part.index.value)] : undefined;
    if (elements && !element) isComplete = false;
    return element && ('struct' in element ? { kind: 'field', node: scalar(node), field: element } : use(element));
  });

  function replaced(instruction: Instruction): Instruction[] {
    if (instruction.kind === 'allocate') return variables.get(instruction.target)?.map(firstValue) ?? [instruction];
    if (instruction.kind === 'assign') {
      const kept = [...instruction.targets.keys()].filter((index) => !isLocal(instruction.targets[index]!));
      const [targets, values] = [
        kept.map((index) => instruction.targets[index]!),
        kept.map((index) => scalar(instruction.values[index]!)),
      ];
      return kept.length > 0 ? [{ kind: 'assign', targets, values }] : [];
    }
    const mapped = mapExpressions(instruction, scalar);
    const place: Expression | false = 'place' in mapped && (mapped.place as Expression);
    if (mapped.kind === 'ghost' || mapped.kind === 'stub') isComplete = false;
    if (!place || place.kind !== 'variable') return [mapped];
    if (mapped.kind === 'read') return [assignment(mapped.target, place)];
    isComplete &&= mapped.kind === 'write';
    return mapped.kind === 'write' ? [assignment(place.variable, mapped.value)] : [];
  }

  const isLocalWork = ({ instruction: step }: Point): boolean =>
    'place' in step
      ? locals.includes((locationOf(step.place) as Field).struct) && !!nodeOf(step.place)
      : ['begin', 'end', 'assign', 'branch'].includes(step.kind) ||
        (step.kind === 'assume' && step.formula.kind === 'bool');
  const steps = procedure.points.filter(({ instruction }) => instruction.kind === 'begin').map(pointsOfStep);
  const needless = new Set(
    steps.filter((step) => step.every((point) => isLocalWork(point) || isOutOfBounds(point))).flat(),
  );
  const isBound = ({ instruction: { kind } }: Point): boolean => kind === 'begin' || kind === 'end';
  replacePoints(procedure, (point) => ({
    instructions: needless.has(point) && isBound(point) ? [] : replaced(point.instruction),
  }));
  return isComplete;
}

const isOutOfBounds = ({ instruction }: Point): boolean =>
  instruction.kind === 'assert' && instruction.formula.kind === 'bool';

/** False, with the program half rewritten, if a tower is too tall or some element cannot be told from the others. */
export function flattenTowers(program: Program): boolean {
  const towers = towersOf(program);
  if (towers.some((tower) => lengthOf(tower) > MOST_LEVELS)) return false;
  const isShort = (field: Field): boolean => isArray(field) && !field.ghost && lengthOf(field) <= MOST_LEVELS;
  const locals = program.structs.filter(({ local, fields }) => local && fields.length === 1 && fields.every(isShort));
  const nodes = [...new Set(towers.map(({ struct }) => struct))];
  const fields = new Map(
    nodes
      .flatMap((struct) => struct.fields.filter(isShort))
      .map((array) => [array, elementsOf(array, (name): Field => ({ ...array, name, type: elementType(array.type) }))]),
  );
  const split = new Set([...fields.keys(), ...locals.flatMap((struct) => struct.fields)]);
  const procedures = [program.initializer, ...program.operations];
  const policies = procedures.map((procedure) => policyFor(program, procedure, split));
  if (
    !procedures.every(
      (procedure, index) => specialise(procedure, policies[index]!) && replaceElements(procedure, fields, locals),
    )
  )
    return false;
  let isComplete = true;

  const scalar = rewriting((part): Expression | undefined => {
    if (part.kind !== 'element' || part.array.kind !== 'field' || !fields.has(part.array.field)) return undefined;
    const field = part.index.kind === 'int' && fields.get(part.array.field)![Number(part.index.value)];
    if (!field) isComplete = false;
    return field ? { kind: 'field', node: scalar(part.array.node), field } : undefined;
  });
  const { specification, invariants, hypotheses } = program;
  const written = specification.kind === 'set' ? specification.written : {};
  const claims = [...invariants.flatMap(({ claims }) => claims), ...hypotheses.flatMap(({ by }) => by)];
  for (const claim of [...claims, written.contains ?? [], written.outflow?.map(({ holds }) => holds) ?? []].flat())
    Object.assign(claim, { formula: scalar(claim.formula) });
  for (const hypothesis of hypotheses)
    Object.assign(hypothesis, { premises: hypothesis.premises.map(scalar), conclusion: scalar(hypothesis.conclusion) });
  for (const struct of nodes as Mutable<Struct>[]) {
    struct.fields = struct.fields.flatMap((field) => fields.get(field) ?? [field]);
    struct.fields.forEach((field, index) => Object.assign(field, { index }));
  }
  Object.assign(program, { structs: program.structs.filter((struct) => !locals.includes(struct)) });
  return isComplete;
}
