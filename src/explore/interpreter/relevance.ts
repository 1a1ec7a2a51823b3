import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { GhostTarget } from '../../program/graph.js';
import { expressionsOf, locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { subexpressions } from '../../program/traversal.js';
import type { Slot } from './heap.js';

// Which ghosts a search has to keep track of.

export type Ghost = Slot | Variable;

export function ghostOf(target: GhostTarget): Ghost {
  return target.kind === 'variable' ? target.variable : locationOf(target);
}

/** The ghosts that an execution can depend on: those that an `assert` or `assume` reads, directly or not. */
export function decisiveGhosts(program: Program): Set<Ghost> {
  const read = instructionsOf(program).flatMap((instruction) =>
    ['ghost', 'effect', 'loop'].includes(instruction.kind) ? [] : expressionsOf(instruction),
  );
  return ghostsBehind(read, program);
}

/** The ghosts that written invariants and hypotheses depend on. */
export function claimedGhosts(program: Program): Set<Ghost> {
  const claims = [
    ...program.invariants.flatMap(({ claims }) => claims.map(({ formula }) => formula)),
    ...program.hypotheses.flatMap(({ premises, conclusion }) => [...premises, conclusion]),
    ...instructionsOf(program).flatMap((instruction) =>
      instruction.kind === 'loop' ? expressionsOf(instruction) : [],
    ),
  ];
  return ghostsBehind(claims, program);
}

function instructionsOf({ initializer, operations }: Program) {
  return [initializer, ...operations].flatMap(({ points }) => points.map(({ instruction }) => instruction));
}

function ghostsBehind(expressions: readonly Expression[], program: Program): Set<Ghost> {
  const ghosts = new Set<Ghost>();
  const visit = (part: Expression): void => {
    const named = part.kind === 'variable' || part.kind === 'global' || part.kind === 'field';
    if (named && ghostOf(part).ghost) ghosts.add(ghostOf(part));
    subexpressions(part).forEach(visit);
  };
  expressions.forEach(visit);
  const assignments = instructionsOf(program).filter((instruction) => instruction.kind === 'ghost');
  for (const ghost of ghosts) {
    for (const assignment of assignments)
      if (ghostOf(assignment.ghost) === ghost) expressionsOf(assignment).forEach(visit);
  }
  return ghosts;
}
