// Propagates constants and copies, and leads each path past the tests whose outcome it has already settled.
import type { Expression } from '../../program/expression.js';
import type { Draft } from '../../program/lower/builder.js';
import { keepAssignments, mapInstruction, SKIP } from './drafts.js';
import { after, assuming, resolved, rewritten, shared, type Facts } from './facts.js';

/** The most instructions that are copied to bring a path to its test. */
const LONGEST_DETOUR = 12;

/** The facts along each edge out of a point; none for an edge that is never taken. */
function leaving({ instruction, successors }: Draft, facts: Facts): (Facts | undefined)[] {
  if (instruction.kind !== 'branch') return successors.map(() => after(instruction, facts));
  const condition = resolved(instruction.condition, facts);
  return [true, false].map((outcome) =>
    condition.kind !== 'bool'
      ? assuming(facts, instruction.condition, outcome)
      : condition.value === outcome
        ? facts
        : undefined,
  );
}

export function factsAt(drafts: readonly Draft[]): Map<Draft, Facts> {
  // A loop's head only ever loses facts, which ends the iteration.
  const atHeads = new Map<Draft, Facts>();
  for (;;) {
    let changed = false;
    const known = new Map<Draft, Facts>([[drafts[0]!, new Map()]]);
    const passed = new Set<Draft>();
    for (const draft of drafts) {
      passed.add(draft);
      const [arriving, returning] = [known.get(draft), atHeads.get(draft)];
      const facts = arriving && returning ? shared(arriving, returning) : (arriving ?? returning);
      if (!facts) continue;
      known.set(draft, facts);
      leaving(draft, facts).forEach((out, at) => {
        const next = draft.successors[at]!;
        if (!out) return;
        const before = known.get(next);
        const merged = before ? shared(before, out) : out;
        if (!passed.has(next)) known.set(next, merged);
        else if (merged.size !== before?.size) [changed] = [true, atHeads.set(next, merged)];
      });
    }
    if (!changed) return known;
  }
}

export function propagate(drafts: readonly Draft[]): void {
  const known = factsAt(drafts);
  for (const [draft, facts] of known) {
    const edges = leaving(draft, facts);
    let instruction = mapInstruction(draft.instruction, (expression) => rewritten(expression, facts));
    if (instruction.kind === 'assign')
      instruction = keepAssignments(
        instruction,
        (target, value) => value.kind !== 'variable' || value.variable !== target,
      );
    const { successors } = draft;
    if (edges.includes(undefined)) {
      successors.splice(edges.indexOf(undefined), 1);
      instruction = SKIP;
    } else if (instruction.kind === 'branch' && instruction.condition.kind === 'unary') {
      successors.reverse();
      instruction = { kind: 'branch', condition: instruction.condition.operand };
    }
    const isIdle =
      'formula' in instruction
        ? instruction.formula.kind === 'bool' && instruction.formula.value
        : instruction.kind === 'free' && instruction.node.kind === 'null';
    draft.instruction = isIdle ? SKIP : instruction;
  }
}

export function thread(drafts: readonly Draft[]): void {
  const arrivals = new Map<Draft, number>();
  for (const next of drafts.flatMap(({ successors }) => successors)) arrivals.set(next, (arrivals.get(next) ?? 0) + 1);
  for (const [draft, facts] of factsAt(drafts)) {
    if (!draft.successors.some((next) => arrivals.get(next)! > 1)) continue;
    leaving(draft, facts).forEach((out, at) => {
      const next = draft.successors[at]!;
      if (out && arrivals.get(next)! > 1) draft.successors[at] = shortcut(next, out, LONGEST_DETOUR) ?? next;
    });
  }
}

/** A copy of the way to the next test or `return`, if the facts decide that. */
function shortcut(draft: Draft, facts: Facts, budget: number): Draft | undefined {
  const { instruction, successors } = draft;
  if (instruction.kind === 'branch') {
    const condition = resolved(instruction.condition, facts);
    return condition.kind === 'bool' ? successors[condition.value ? 0 : 1] : undefined;
  }
  if (instruction.kind === 'return') {
    const isLiteral = ({ kind }: Expression): boolean => kind === 'bool' || kind === 'int';
    const isDecided = instruction.values.some((value) => !isLiteral(value) && isLiteral(resolved(value, facts)));
    return isDecided ? { ...draft, successors: [] } : undefined;
  }
  const rest =
    budget > 0 &&
    (instruction.kind === 'assign' || instruction.kind === 'end') &&
    shortcut(successors[0]!, after(instruction, facts), budget - 1);
  return rest ? { ...draft, successors: [rest] } : undefined;
}
