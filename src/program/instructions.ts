import type { Field, Global, Variable } from './declarations.js';
import type { Expression, Place } from './expression.js';
import { variablesOf } from './traversal.js';
import type { Instruction, Point } from './graph.js';

/** Every expression, place and formula that the instruction mentions. */
export function expressionsOf(instruction: Instruction): readonly Expression[] {
  switch (instruction.kind) {
    case 'loop':
      return instruction.invariants.map((claim) => claim.formula);
    case 'assign':
    case 'return':
      return instruction.values;
    case 'read':
    case 'lock':
    case 'unlock':
      return [instruction.place];
    case 'write':
      return [instruction.place, instruction.value];
    case 'branch':
      return [instruction.condition];
    case 'assume':
    case 'assert':
      return [instruction.formula];
    case 'skip':
    case 'begin':
    case 'end':
    case 'havoc':
    case 'allocate':
    case 'stub':
    case 'choose':
      return [];
  }
}

export function usedVariables(instruction: Instruction): readonly Variable[] {
  return expressionsOf(instruction).flatMap((expression) => [...variablesOf(expression)]);
}

export function assignedVariables(instruction: Instruction): readonly Variable[] {
  if (instruction.kind === 'assign') return instruction.targets;
  return 'target' in instruction ? [instruction.target] : [];
}

export const locationOf = (place: Place): Field | Global => (place.kind === 'field' ? place.field : place.global);

/** The points from a `begin` up to its `end`s. */
export function pointsOfStep(begin: Point): Point[] {
  const points = new Set([begin]);
  for (const point of points)
    if (point.instruction.kind !== 'end') point.successors.forEach((next) => points.add(next));
  return [...points];
}

/** The instructions of the step that starts at a `begin`. */
export const stepBody = (begin: Point): Instruction[] => pointsOfStep(begin).map(({ instruction }) => instruction);
