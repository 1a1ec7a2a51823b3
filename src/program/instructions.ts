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
    case 'free':
      return [instruction.node];
    case 'condition':
      return [instruction.on];
    case 'ghost': {
      const { when, ghost, value } = instruction;
      // An assignment that may not happen leaves the old value, and so uses it.
      return ghost.kind === 'variable' && when.kind === 'bool' && when.value ? [value] : [when, ghost, value];
    }
    case 'effect':
      return [instruction.when];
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
  if (instruction.kind === 'ghost') return instruction.ghost.kind === 'variable' ? [instruction.ghost.variable] : [];
  return 'target' in instruction ? [instruction.target] : [];
}

/** The field or global that a place is, or is an element of. */
export function locationOf(place: Place): Field | Global {
  if (place.kind === 'element') return locationOf(place.array);
  return place.kind === 'field' ? place.field : place.global;
}

/** The node that a place lies in, unless it is a global or an element of one. */
export function nodeOf(place: Place): Expression | undefined {
  if (place.kind === 'element') return nodeOf(place.array);
  return place.kind === 'field' ? place.node : undefined;
}

/** The points from a `begin` up to its `end`s. */
export function pointsOfStep(begin: Point): Point[] {
  const points = new Set([begin]);
  for (const point of points)
    if (point.instruction.kind !== 'end') point.successors.forEach((next) => points.add(next));
  return [...points];
}

/** The instructions of the step that starts at a `begin`. */
export const stepBody = (begin: Point): Instruction[] => pointsOfStep(begin).map(({ instruction }) => instruction);
