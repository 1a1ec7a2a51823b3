import type { Variable } from './declarations.js';
import type { Expression } from './expression.js';
import { variablesOf } from './expressions.js';
import type { Instruction } from './graph.js';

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
