// Rebuilds the graph of a procedure that belongs to a private copy of a program.
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { GhostTarget, Instruction, Point, Procedure } from '../../program/graph.js';
import type { Draft } from '../../program/lower/builder.js';
import { finishProcedure } from '../../program/lower/finish.js';

export const SKIP: Instruction = { kind: 'skip' };

export const assignment = (target: Variable, value: Expression): Instruction => ({
  kind: 'assign',
  targets: [target],
  values: [value],
});

export const draftAt = ({ span, calls }: Point, instruction: Instruction, ...successors: Draft[]): Draft => ({
  instruction,
  span,
  calls,
  successors,
});

/** The instructions one after another, of which the last has these successors. */
export function sequence(point: Point, instructions: readonly Instruction[], successors: readonly Draft[]): Draft {
  const last = draftAt(point, instructions.at(-1) ?? SKIP, ...successors);
  return instructions.slice(0, -1).reduceRight((next, instruction) => draftAt(point, instruction, next), last);
}

export function install(procedure: Procedure, entry: Draft): void {
  Object.assign(procedure, finishProcedure(procedure, entry));
}

/** What stands for a point. Unless it names others, it goes on to the same points. */
export interface Replacement {
  readonly instructions: readonly Instruction[];
  readonly successors?: readonly Point[];
}

export function replacePoints(procedure: Procedure, replace: (point: Point) => Replacement): void {
  const labels = procedure.points.map((point) => draftAt(point, SKIP));
  for (const point of procedure.points) {
    const { instructions, successors = point.successors } = replace(point);
    labels[point.id]!.successors.push(
      sequence(
        point,
        instructions,
        successors.map(({ id }) => labels[id]!),
      ),
    );
  }
  install(procedure, labels[0]!);
}

/** The instruction with each expression mapped. `map` must take a place to a place. */
export function mapExpressions(instruction: Instruction, map: (expression: Expression) => Expression): Instruction {
  switch (instruction.kind) {
    case 'loop':
      return {
        ...instruction,
        invariants: instruction.invariants.map((claim) => ({ ...claim, formula: map(claim.formula) })),
      };
    case 'assign':
    case 'return':
      return { ...instruction, values: instruction.values.map(map) };
    case 'read':
    case 'lock':
    case 'unlock':
      return { ...instruction, place: map(instruction.place) as Place };
    case 'write':
      return { ...instruction, place: map(instruction.place) as Place, value: map(instruction.value) };
    case 'free':
      return { ...instruction, node: map(instruction.node) };
    case 'condition':
      return { ...instruction, on: map(instruction.on) as Place };
    case 'ghost': {
      const { when, ghost, value } = instruction;
      return {
        ...instruction,
        when: map(when),
        ghost: ghost.kind === 'variable' ? ghost : (map(ghost) as GhostTarget),
        value: map(value),
      };
    }
    case 'effect':
      return { ...instruction, when: map(instruction.when) };
    case 'branch':
      return { ...instruction, condition: map(instruction.condition) };
    case 'assume':
    case 'assert':
      return { ...instruction, formula: map(instruction.formula) };
    case 'skip':
    case 'begin':
    case 'end':
    case 'havoc':
    case 'allocate':
    case 'stub':
    case 'choose':
      return instruction;
  }
}
