import type { Field, Variable } from '../../program/declarations.js';
import { pointee } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { elementType, someSubexpression } from '../../program/traversal.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { assignedVariables, expressionsOf, locationOf, nodeOf, stepBody } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import type { Executable } from './executable.js';
import type { Slot } from './heap.js';
import { storageOf } from './relevance.js';

// What can be told of a program's steps without running them. It is apart from program/analysis/ownership.ts on purpose:
// that is a guess, which the prover's clauses check, while nothing checks this, and the search is a test of the prover.

/** Whether the point begins a step that may change memory. */
export function beginsWrite(point: Point): boolean {
  return (
    point.instruction.kind === 'begin' &&
    stepBody(point).some(({ kind }) => ['write', 'lock', 'unlock', 'stub', 'free'].includes(kind))
  );
}

/** The fields that an operation may change, or free, in a published node. */
export function mutableFields(program: Program): Set<Field> {
  const mutable = new Set<Field>();
  for (const operation of program.operations) {
    const fresh = freshVariables(operation);
    for (const { id, instruction } of operation.points) {
      if (instruction.kind === 'stub') mutable.add(instruction.field);
      if (instruction.kind === 'free') pointee(instruction.node)?.fields.forEach((field) => mutable.add(field));
      if (instruction.kind === 'read' || !('place' in instruction)) continue;
      const [node, location] = [nodeOf(instruction.place), locationOf(instruction.place)];
      if ('struct' in location && !isAmong(node, fresh[id]!)) mutable.add(location);
    }
  }
  return mutable;
}

/**
 * The variables that must point to private nodes for no other thread to notice the step or bear on it, or undefined if
 * that is not enough.
 */
export function privacyConditions(
  begin: Point,
  mutable: ReadonlySet<Field>,
  { relevance: { decisive }, freed, accessesPlainly }: Executable,
): Variable[] | undefined {
  const body = stepBody(begin).filter(
    (instruction) =>
      instruction.kind !== 'effect' && (instruction.kind !== 'ghost' || decisive.has(storageOf(instruction.ghost))),
  );
  const assigned = new Set(body.flatMap(assignedVariables));
  const holders = new Set<Variable>();
  const matters = (slot: Slot) => accessesPlainly || decisive.has(slot);
  const isShared = (part: Expression, written: boolean): boolean => {
    if (part.kind === 'global') return !part.global.constant && matters(part.global);
    if (part.kind !== 'field') return !LOCAL_KINDS.includes(part.kind);
    if (!matters(part.field) && !freed.has(part.field.struct)) return false;
    if (!written && !mutable.has(part.field) && !part.field.ghost) return false;
    if (part.field.struct.local) return false;
    if (part.node.kind !== 'variable' || assigned.has(part.node.variable)) return true;
    holders.add(part.node.variable);
    return false;
  };
  const shared = body.some(
    (instruction) =>
      instruction.kind === 'stub' ||
      instruction.kind === 'free' ||
      instruction.kind === 'condition' ||
      expressionsOf(instruction).some((whole) =>
        someSubexpression(whole, (part) => isShared(part, instruction.kind === 'write')),
      ),
  );
  return shared ? undefined : [...holders];
}

const LOCAL_KINDS: readonly Expression['kind'][] = [
  'bool',
  'int',
  'null',
  'constant',
  'variable',
  'unary',
  'binary',
  'conditional',
  'element',
  'hash',
];

/** For each point, the variables that on every path hold a node which the thread has had no chance to publish. */
function freshVariables({ points }: Procedure): ReadonlySet<Variable>[] {
  const fresh: ReadonlySet<Variable>[] = [new Set()];
  const pending = new Set(points.slice(0, 1));
  for (const point of pending) {
    pending.delete(point);
    const after = freshAfter(point.instruction, fresh[point.id]!);
    for (const successor of point.successors) {
      const known = fresh[successor.id];
      const met = known ? new Set([...known].filter((variable) => after.has(variable))) : after;
      if (met.size === known?.size) continue;
      fresh[successor.id] = met;
      pending.add(successor);
    }
  }
  return fresh;
}

function freshAfter(instruction: Instruction, before: ReadonlySet<Variable>): ReadonlySet<Variable> {
  if (instruction.kind === 'allocate') return new Set(before).add(instruction.target);
  if (before.size === 0) return before;
  if (instruction.kind === 'write') {
    const { place } = instruction;
    const publishes = elementType(locationOf(place).type).kind === 'pointer' && !isAmong(nodeOf(place), before);
    return publishes ? new Set() : before;
  }
  const after = new Set(before);
  assignedVariables(instruction).forEach((target, position) => {
    if (instruction.kind === 'assign' && isAmong(instruction.values[position]!, before)) after.add(target);
    else after.delete(target);
  });
  return after;
}

function isAmong(expression: Expression | undefined, variables: ReadonlySet<Variable>): boolean {
  return expression?.kind === 'variable' && variables.has(expression.variable);
}
