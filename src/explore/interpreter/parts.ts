import type { Expression } from '../../program/expression.js';
import { subexpressions } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import { expressionsOf } from '../../program/instructions.js';

/** The integers written in an expression, with their signs. The prover's `literalsOf` is about a whole program's code. */
export function literalsOf(expression: Expression): number[] {
  if (expression.kind === 'int') return [Number(expression.value)];
  const inner = subexpressions(expression).flatMap(literalsOf);
  return expression.kind === 'unary' && expression.operator === '-' ? inner.map((value) => 0 - value) : inner;
}

export function expressionsIn(procedure: Procedure): Expression[] {
  return procedure.points.flatMap((point) => expressionsOf(point.instruction));
}
