// Shorthand for the instructions that instrumentation adds.
import { truth } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import type { GhostTarget, Instruction, Purpose } from '../../program/graph.js';

export type GhostCode = Instruction & { readonly kind: 'ghost' | 'effect' };

export const assign = (target: Expression, value: Expression, when = truth(true)): GhostCode => ({
  kind: 'ghost',
  when,
  ghost: target as GhostTarget,
  value,
});

export const obligation = (kind: Purpose['kind'], description: string, formula: Expression): Instruction => ({
  kind: 'assert',
  formula,
  purpose: { kind, description },
});
