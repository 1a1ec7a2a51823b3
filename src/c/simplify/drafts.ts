// The structure of a graph under construction: its order, its loop heads, its steps and its live variables.
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { assignedVariables, usedVariables } from '../../program/instructions.js';
import type { Draft } from '../../program/lower/builder.js';
import { mapSubexpressions } from '../../program/traversal.js';
import { reachable } from '../lower/code.js';

export const SKIP: Instruction = { kind: 'skip' };

export const draftsOf = (entry: Draft): Draft[] => reachable(entry, ({ successors }) => successors);

/** Drops what does nothing, and leaves a `loop` just where an edge leads back. */
export function tidy(entry: Draft): Draft[] {
  bypassSkips(draftsOf(entry));
  const drafts = draftsOf(entry);
  const order = new Map(drafts.map((draft, at) => [draft, at]));
  const heads = new Set(
    drafts.flatMap((draft) => draft.successors.filter((next) => order.get(next)! <= order.get(draft)!)),
  );
  for (const draft of drafts) {
    const { instruction, successors } = draft;
    if (instruction.kind === 'loop' && !heads.has(draft)) draft.instruction = SKIP;
    if (successors.length > 1 && successors.every((next) => next === successors[0]))
      [draft.instruction, successors.length] = [SKIP, 1];
    if (instruction.kind === 'begin') dropIfLocal(draft);
  }
  for (const head of heads) {
    if (head.instruction.kind === 'loop') continue;
    head.successors.splice(0, Infinity, { ...head, successors: [...head.successors] });
    Object.assign(head, { instruction: { kind: 'loop', invariants: [] }, implicit: false });
  }
  bypassSkips(draftsOf(entry));
  return draftsOf(entry);
}

function bypassSkips(drafts: readonly Draft[]): void {
  for (const { successors } of drafts.toReversed())
    successors.forEach((next, at) => {
      while (next.instruction.kind === 'skip') next = next.successors[0]!;
      successors[at] = next;
    });
}

function dropIfLocal(begin: Draft): void {
  const step = reachable(begin, ({ instruction, successors }) => (instruction.kind === 'end' ? [] : successors));
  if (
    step.some(
      ({ instruction }) => 'place' in instruction || instruction.kind === 'free' || instruction.kind === 'condition',
    )
  )
    return;
  for (const draft of step) if (draft === begin || draft.instruction.kind === 'end') draft.instruction = SKIP;
}

export const isRemovable = ({ instruction, implicit }: Draft): boolean =>
  instruction.kind === 'assign' || instruction.kind === 'havoc' || (instruction.kind === 'read' && !!implicit);

/** The variables that are live after each point. A use counts only if what it computes is itself needed. */
export function liveAfter(drafts: readonly Draft[]): Map<Draft, Set<Variable>> {
  const before = new Map(drafts.map((draft) => [draft, new Set<Variable>()]));
  const after = new Map<Draft, Set<Variable>>();
  for (let changed = true; changed;) {
    changed = false;
    for (const draft of drafts.toReversed()) {
      const [first, second] = draft.successors;
      const out =
        first && !second ? before.get(first)! : new Set(draft.successors.flatMap((next) => [...before.get(next)!]));
      after.set(draft, out);
      const live = new Set(out);
      for (const variable of assignedVariables(draft.instruction)) live.delete(variable);
      for (const variable of usedVariables(needed(draft, out))) live.add(variable);
      changed ||= live.size > before.get(draft)!.size;
      before.set(draft, live);
    }
  }
  return after;
}

/** The instruction without the assignments that nothing reads. */
export function needed(draft: Draft, live: ReadonlySet<Variable>): Instruction {
  const { instruction } = draft;
  if (!isRemovable(draft)) return instruction;
  if (instruction.kind !== 'assign')
    return assignedVariables(instruction).some((target) => live.has(target)) ? instruction : SKIP;
  return keepAssignments(instruction, (target) => live.has(target));
}

export function keepAssignments(
  instruction: Instruction & { kind: 'assign' },
  keep: (target: Variable, value: Expression) => boolean,
): Instruction {
  const { targets, values } = instruction;
  const kept = targets.map((target, at) => keep(target, values[at]!));
  if (!kept.includes(false)) return instruction;
  return kept.includes(true)
    ? { kind: 'assign', targets: targets.filter((_, at) => kept[at]), values: values.filter((_, at) => kept[at]) }
    : SKIP;
}

/** Rebuilds an instruction with `map` applied to what it evaluates, and `rename` to what it assigns. */
export function mapInstruction(
  instruction: Instruction,
  map: (expression: Expression) => Expression,
  rename = (variable: Variable): Variable => variable,
): Instruction {
  const inside = (place: Place): Place =>
    (place.kind === 'element'
      ? { ...place, array: inside(place.array), index: map(place.index) }
      : mapSubexpressions(place, map)) as Place;
  return {
    ...instruction,
    ...('target' in instruction && { target: rename(instruction.target) }),
    ...('targets' in instruction && { targets: instruction.targets.map(rename) }),
    ...('place' in instruction && { place: inside(instruction.place) }),
    ...('on' in instruction && { on: inside(instruction.on) }),
    ...('value' in instruction && { value: map(instruction.value) }),
    ...('values' in instruction && { values: instruction.values.map(map) }),
    ...('node' in instruction && { node: map(instruction.node) }),
    ...('condition' in instruction && { condition: map(instruction.condition) }),
    ...('formula' in instruction && { formula: map(instruction.formula) }),
  } as Instruction;
}
