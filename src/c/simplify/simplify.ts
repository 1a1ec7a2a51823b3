// Brings a translated graph near to what a person would have written: the prover's work grows with its variables.
import { use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import { assignedVariables, expressionsOf, usedVariables } from '../../program/instructions.js';
import type { Draft } from '../../program/lower/builder.js';
import { substitute } from '../../program/traversal.js';
import { keyOf } from './algebra.js';
import { keepAssignments, liveAfter, mapInstruction, needed, tidy } from './drafts.js';
import { propagate, thread } from './propagate.js';

const MOST_ROUNDS = 12;

export function simplify(entry: Draft, parameters: readonly Variable[]): void {
  let previous = '';
  for (let round = 0; round < MOST_ROUNDS; round++) {
    removeDead(tidy(entry));
    coalesce(tidy(entry), parameters);
    propagate(tidy(entry));
    removeDead(tidy(entry));
    const drafts = tidy(entry);
    const summary = drafts.map(({ instruction }) => instruction.kind + expressionsOf(instruction).map(keyOf)).join();
    if (summary === previous || round === MOST_ROUNDS - 1) return;
    previous = summary;
    thread(drafts);
  }
}

function removeDead(drafts: readonly Draft[]): void {
  for (const [draft, live] of liveAfter(drafts)) draft.instruction = needed(draft, live);
}

/** Makes one variable of two where one is copied to the other, they never differ while both are live, and no name is lost. */
function coalesce(drafts: readonly Draft[], parameters: readonly Variable[]): void {
  const clashes = new Map<Variable, Set<Variable>>();
  const clashesOf = (variable: Variable): Set<Variable> =>
    clashes.get(variable) ?? clashes.set(variable, new Set()).get(variable)!;
  const copies: [Variable, Variable][] = [];
  const live = liveAfter(drafts);
  for (const draft of drafts) {
    const { instruction } = draft;
    const targets = assignedVariables(instruction);
    targets.forEach((target, at) => {
      const value = instruction.kind === 'assign' ? instruction.values[at] : undefined;
      const source = value?.kind === 'variable' ? value.variable : undefined;
      if (source) copies.push([target, source]);
      for (const other of [...targets, ...[...live.get(draft)!].filter((one) => one !== source)]) {
        clashesOf(target).add(other);
        clashesOf(other).add(target);
      }
    });
  }

  const uses = new Map<Variable, number>();
  for (const variable of drafts.flatMap(({ instruction }) => usedVariables(instruction)))
    uses.set(variable, (uses.get(variable) ?? 0) + 1);
  // A variable that is only passed on, as a helper's parameter may be, has no name worth keeping.
  const isNameless = (variable: Variable): boolean => variable.temporary || uses.get(variable) === 1;

  const merged = new Map<Variable, Variable>();
  const find = (variable: Variable): Variable => {
    while (merged.has(variable)) variable = merged.get(variable)!;
    return variable;
  };
  for (const copy of copies) {
    const [target, source] = copy.map(find) as [Variable, Variable];
    const [kept, lost] = isNameless(source) && !target.temporary ? [target, source] : [source, target];
    if (
      kept === lost ||
      parameters.includes(source) ||
      !(lost.temporary || (lost === source && isNameless(lost)) || lost.name === kept.name)
    )
      continue;
    if ([...clashesOf(lost)].some((other) => find(other) === kept)) continue;
    merged.set(lost, kept);
    uses.set(kept, (uses.get(kept) ?? 0) + (uses.get(lost) ?? 0) - 1);
    for (const other of clashesOf(lost)) clashesOf(kept).add(other);
  }

  const values = new Map([...merged.keys()].map((variable) => [variable, use(find(variable))]));
  for (const draft of drafts) {
    const renamed = mapInstruction(draft.instruction, (expression) => substitute(expression, values), find);
    draft.instruction =
      renamed.kind === 'assign'
        ? keepAssignments(renamed, (target, value) => value.kind !== 'variable' || value.variable !== target)
        : renamed;
  }
}
