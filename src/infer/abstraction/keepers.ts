// Ghosts that say which thread has a node of a set in its care although it holds no lock on it: the one that linked it
// in and has yet to finish it, or the one that took it out and has yet to free it. Another names the
// one node of which an invariant may fail in the middle of a critical section.
import type { Analysis, Operation } from '../../encode/analysis.js';
import { assign, type GhostCode } from '../../encode/ghosts/code.js';
import { ghostField, ghostGlobal } from '../../encode/ghosts/editor.js';
import { pointee, same, SELF, UNLOCKED, use } from '../../program/builders.js';
import { type Field, type Global, THREAD, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction, Point } from '../../program/graph.js';
import { assignedVariables, nodeOf } from '../../program/instructions.js';
import { sameType, typeOf } from '../../program/traversal.js';

export const CREATOR = 'creator';

const isVariable = (part: Expression | undefined, variable: Variable): boolean =>
  part?.kind === 'variable' && part.variable === variable;

/** Whether, after a point and before the variable gets another node, something is done to its node or a copy. */
function isFollowedBy(
  from: Point,
  variable: Variable,
  test: (instruction: Instruction, variable: Variable) => boolean,
): boolean {
  const pending: [Point, Variable][] = from.successors.map((next) => [next, variable]);
  for (const [{ instruction, successors }, holder] of pending) {
    if (test(instruction, holder)) return true;
    const copies =
      instruction.kind === 'assign'
        ? instruction.targets.filter((_, index) => isVariable(instruction.values[index], holder))
        : [];
    for (const held of assignedVariables(instruction).includes(holder) ? copies : [holder, ...copies])
      for (const next of successors)
        if (!pending.some(([point, other]) => point === next && other === held)) pending.push([next, held]);
  }
  return false;
}

const frees = (step: Instruction, variable: Variable): boolean =>
  step.kind === 'free' && isVariable(step.node, variable);

const raisesFlag = (step: Instruction, variable: Variable): boolean =>
  step.kind === 'write' && isVariable(nodeOf(step.place), variable) && step.value.kind === 'bool' && step.value.value;

/** The nodes that a write to a shared pointer may put in the writer's care. */
function takenAt({ ownership, liveAt }: Operation, point: Point, value: Expression): [string, Variable][] {
  const created = [...ownership.privateAt(point)].filter(
    (node) => isVariable(value, node) && isFollowedBy(point, node, raisesFlag),
  );
  const removed = liveAt(point).filter(
    (node) =>
      pointee(use(node)) === pointee(value) && !ownership.mayBeOwn(use(node)) && isFollowedBy(point, node, frees),
  );
  return [
    ...created.map((node): [string, Variable] => [CREATOR, node]),
    ...removed.map((node): [string, Variable] => ['remover', node]),
  ];
}

interface Ghosts {
  readonly declarations: (Field | Global)[];
  readonly code: [Point, GhostCode[]][];
}

/** Under one global lock, the node that its holder has flagged and has yet to unlink. */
function trackPending({ operations, mutable }: Analysis, { declarations, code }: Ghosts): void {
  const locks = [...mutable].filter(({ type }) => type.kind === 'thread');
  if (locks.length !== 1 || 'struct' in locks[0]!) return;
  const isLink = (step: Instruction): boolean => step.kind === 'write' && !!pointee(step.value);
  let pending: Global | undefined;
  for (const { sharedWrites } of operations)
    for (const point of sharedWrites.keys()) {
      const { instruction: step } = point;
      const node = step.kind === 'write' && step.value.kind === 'bool' ? nodeOf(step.place) : undefined;
      if (!node || (pending && !sameType(pending.type, typeOf(node)))) continue;
      const later = new Set(point.successors);
      const relinks = (next: Point): boolean => sharedWrites.has(next) && isLink(next.instruction);
      for (const next of later)
        if (!relinks(next) && next.instruction.kind !== 'unlock') next.successors.forEach((other) => later.add(other));
      const unlinks = [...later].filter(relinks);
      if (unlinks.length === 0) continue;
      if (!pending) declarations.push((pending = ghostGlobal('Flagged', typeOf(node))));
      const place = { kind: 'global', global: pending } as const;
      code.push([point, [assign(place, node)]]);
      for (const unlink of unlinks) code.push([unlink, [assign(place, { kind: 'null', struct: pointee(node)! })]]);
    }
}

export function trackKeepers(analysis: Analysis): Ghosts {
  const ghosts: Ghosts = { declarations: [], code: [] };
  if (!analysis.abstraction.keyed) return ghosts;
  const fields: Field[] = [];
  for (const operation of analysis.operations)
    for (const point of operation.sharedWrites.keys()) {
      const { instruction: step } = point;
      if (step.kind !== 'write' || !pointee(step.value)) continue;
      for (const [name, node] of takenAt(operation, point, step.value)) {
        const struct = pointee(use(node))!;
        let field = fields.find((known) => known.name === name && known.struct === struct);
        if (!field) fields.push((field = ghostField(struct, name, THREAD)));
        const keeper = { kind: 'field', node: use(node), field } as const;
        ghosts.code.push([point, [assign(keeper, SELF, name === CREATOR ? undefined : same(keeper, UNLOCKED))]]);
      }
    }
  ghosts.declarations.push(...fields);
  trackPending(analysis, ghosts);
  return ghosts;
}
