import type { Point, Procedure } from '../graph.js';
import { assignedVariables } from '../instructions.js';
import { liveAssignments } from '../analysis/liveness.js';
import type { Draft } from './builder.js';

type Header = Pick<Procedure, 'name' | 'span' | 'parameters'>;

/** Numbers the reachable drafts, without the `skip`s and the implicit ones that are idle. */
export function finishProcedure(header: Header, entry: Draft): Procedure {
  const drafts = reversePostorder(entry);
  const procedure = assemble(header, drafts);
  const live = liveAssignments(procedure);
  const heads = new Set(
    procedure.points.flatMap((point) => point.successors.flatMap(({ id }) => (id <= point.id ? [id] : []))),
  );
  drafts.forEach((draft, id) => {
    if (draft.implicit && !live.has(id) && !heads.has(id)) draft.instruction = { kind: 'skip' };
  });
  return assemble(header, reversePostorder(entry));
}

function assemble(header: Header, drafts: readonly Draft[]): Procedure {
  const points = new Map<Draft, Point & { successors: Point[] }>();
  for (const draft of drafts) {
    const { instruction, span, calls } = draft;
    points.set(draft, { id: points.size, instruction, span, calls, successors: [] });
  }
  for (const [draft, point] of points) point.successors = draft.successors.flatMap((next) => points.get(next) ?? []);
  const assigned = drafts.flatMap((draft) => assignedVariables(draft.instruction));
  return { ...header, variables: [...new Set([...header.parameters, ...assigned])], points: [...points.values()] };
}

/** Visits last successors first, so that the order follows the source. Reroutes edges past `skip`s on the way. */
function reversePostorder(entry: Draft): Draft[] {
  const postorder: Draft[] = [];
  const seen = new Set([entry]);
  const stack = [{ draft: entry, remaining: entry.successors.length }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const successor = top.draft.successors[--top.remaining];
    if (!successor) {
      postorder.push(top.draft);
      stack.pop();
      continue;
    }
    const next = pastSkips(successor);
    top.draft.successors[top.remaining] = next;
    if (seen.has(next)) continue;
    seen.add(next);
    stack.push({ draft: next, remaining: next.successors.length });
  }
  return postorder.reverse();
}

function pastSkips(start: Draft): Draft {
  const skipped: Draft[] = [];
  let draft = start;
  while (draft.instruction.kind === 'skip') {
    const [next] = draft.successors;
    if (!next) throw new Error('Lowering left a reachable point without a successor.');
    skipped.push(draft);
    draft = next;
  }
  for (const skip of skipped) skip.successors[0] = draft;
  return draft;
}
