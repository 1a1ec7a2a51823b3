// Replaces the elements of short arrays, at literal indices, by fields and variables of their own.
import { pointee, use } from '../../program/builders.js';
import type { Field, Global, Struct, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { assignedVariables, locationOf, nodeOf, pointsOfStep } from '../../program/instructions.js';
import { elementType } from '../../program/traversal.js';
import { rewriting } from '../ghosts/editor.js';
import { assignment, mapExpressions, replacePoints } from './drafts.js';
import { lengthOf } from './bucket-loops.js';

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

export const elementsOf = <T>(array: Field, make: (name: string) => T, name = array.name): T[] =>
  Array.from({ length: Number(lengthOf(array)) }, (_, index) => make(`${name}[${index}]`));

function firstValue(target: Variable): Instruction {
  const { type } = target;
  if (type.kind === 'pointer') return assignment(target, { kind: 'null', struct: type.struct });
  return type.kind === 'thread'
    ? assignment(target, { kind: 'constant', name: 'UNLOCKED' })
    : { kind: 'havoc', target };
}

export function replaceElements(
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
  const needed = new Set(steps.flat().filter((point) => !isLocalWork(point) && !isOutOfBounds(point)));
  // Copies of a step may meet before its end, and then they stay or go together.
  for (let size = 0; size < needed.size;) {
    size = needed.size;
    for (const step of steps) if (step.some((point) => needed.has(point))) step.forEach((point) => needed.add(point));
  }
  const isBound = ({ instruction: { kind } }: Point): boolean => kind === 'begin' || kind === 'end';
  replacePoints(procedure, (point) => ({
    instructions: isBound(point) && !needed.has(point) ? [] : replaced(point.instruction),
  }));
  return isComplete;
}

const isOutOfBounds = ({ instruction }: Point): boolean =>
  instruction.kind === 'assert' && instruction.formula.kind === 'bool';
