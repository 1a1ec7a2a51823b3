// Which variables and memory an execution depends on. The rest, such as statistics and most ghosts, cannot matter to a
// search. It shares nothing with program/analysis/relevance.ts, so that a mistake there cannot hide a bug from both.

import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { GhostTarget, Instruction } from '../../program/graph.js';
import { expressionsOf, locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { elementType, subexpressions } from '../../program/traversal.js';
import { writtenFlowModel } from './formula.js';
import type { Slot } from './heap.js';

export type Storage = Slot | Variable;

export interface Relevance {
  /** What decides a branch, a result, an address or an error, directly or not. States that agree on it are one. */
  readonly decisive: ReadonlySet<Storage>;
  /** What the written claims read, directly or not. */
  readonly claimed: ReadonlySet<Storage>;
}

export function storageOf(target: GhostTarget): Storage {
  return target.kind === 'variable' ? target.variable : locationOf(target);
}

export function relevanceOf(program: Program): Relevance {
  const { initializer, operations, invariants, hypotheses } = program;
  const instructions = [initializer, ...operations].flatMap(({ points }) => points.map((point) => point.instruction));
  const sources = new Map<Storage, Expression[]>();
  for (const [target, values] of instructions.flatMap(assignmentsOf)) {
    if (!sources.has(target)) sources.set(target, []);
    sources.get(target)!.push(...values);
  }
  const claims = [
    ...invariants.flatMap((invariant) => invariant.claims.map(({ formula }) => formula)),
    ...hypotheses.flatMap(({ premises, conclusion }) => [...premises, conclusion]),
    ...instructions.flatMap((instruction) => (instruction.kind === 'loop' ? expressionsOf(instruction) : [])),
  ];
  const closure = (roots: readonly Expression[]): Set<Storage> => {
    const found = new Set<Storage>();
    const visit = (part: Expression): void => {
      if (part.kind === 'variable' || part.kind === 'global' || part.kind === 'field') found.add(storageOf(part));
      [...subexpressions(part), ...definitionOf(part, program)].forEach(visit);
    };
    roots.forEach(visit);
    for (const storage of found) sources.get(storage)?.forEach(visit);
    return found;
  };
  const claimed = closure(claims);
  const decisive = closure(instructions.flatMap(decidingExpressions));
  for (const storage of claimed) if (!storage.ghost) decisive.add(storage);
  return { decisive, claimed };
}

function assignmentsOf(instruction: Instruction): [Storage, readonly Expression[]][] {
  switch (instruction.kind) {
    case 'assign':
      return instruction.targets.map((target, position) => [target, [instruction.values[position]!]]);
    case 'read':
      return [[instruction.target, [instruction.place]]];
    case 'write':
      return [[locationOf(instruction.place), [instruction.value]]];
    case 'ghost':
      return [[storageOf(instruction.ghost), expressionsOf(instruction)]];
    default:
      return [];
  }
}

function decidingExpressions(instruction: Instruction): readonly Expression[] {
  switch (instruction.kind) {
    case 'ghost':
    case 'effect':
    case 'loop':
      return [];
    case 'assign':
      return instruction.values.flatMap(addressesIn);
    case 'read':
      return addressesIn(instruction.place);
    case 'write': {
      // A pointer publishes its node.
      const links = elementType(locationOf(instruction.place).type).kind === 'pointer';
      return links ? [instruction.place] : expressionsOf(instruction).flatMap(addressesIn);
    }
    default:
      return expressionsOf(instruction);
  }
}

/** The nodes and indices that evaluating the expression goes through, and the conditions under which it does. */
function addressesIn(expression: Expression): readonly Expression[] {
  if (expression.kind === 'field') return [expression.node];
  if (expression.kind === 'element') return [...addressesIn(expression.array), expression.index];
  return subexpressions(expression).flatMap(addressesIn).length > 0 ? [expression] : [];
}

/** What a variable of the specification, or an atom about flow, stands for. */
function definitionOf(part: Expression, program: Program): Expression[] {
  const { specification } = program;
  if (part.kind === 'state')
    return 'abstraction' in specification ? [specification.abstraction?.values.get(part.variable) ?? []].flat() : [];
  const model = ['flows', 'has-flow', 'flow-range', 'member'].includes(part.kind) && writtenFlowModel(program);
  return model ? [model.root, model.contains.formula, ...model.outflow.map(({ holds }) => holds.formula)] : [];
}
