// Marks the operands whose order C leaves open. Once it is known what they touch, analysis/orders.ts interleaves them.
import type { Span } from '../../syntax/span.js';
import { unsupported } from '../problem.js';
import type { Node, Operand } from './code.js';
import type { Emitter } from './emitter.js';

const touchesMemory = ({ action }: Node): boolean =>
  ['load', 'store', 'copy', 'zero', 'call', 'lock', 'unlock', 'free'].includes(action.kind);

export function unordered<const T extends readonly unknown[]>(
  e: Emitter,
  operands: { readonly [K in keyof T]: () => T[K] },
  span: Span,
): T {
  if (operands.length < 2) return operands.map((lower) => lower()) as unknown as T;
  const { escapes } = e;
  const marks: Node[] = [];
  const pieces: Node[][] = [];
  const results = operands.map((lower, index) => {
    marks.push(e.mark(index === 0 ? 'fork' : 'next', span));
    const start = e.nodes.length;
    const result = lower();
    pieces.push(e.nodes.slice(start));
    return result;
  });
  marks.push(e.mark('join', span));
  rejectUnsequenced(pieces, span);
  if (pieces.filter((piece) => piece.some(touchesMemory)).length < 2)
    for (const mark of marks) mark.action = { kind: 'skip' };
  else if (e.escapes !== escapes) throw unsupported('a jump out of one of several operands', span);
  return results as unknown as T;
}

function rejectUnsequenced(pieces: readonly Node[][], span: Span): void {
  for (const piece of pieces) {
    const assigned = new Set<Operand>(piece.flatMap(({ targets }) => targets.filter(({ temporary }) => !temporary)));
    if (assigned.size === 0) continue;
    const others = pieces.filter((other) => other !== piece).flat();
    const both = others.flatMap(({ operands, targets }) => [...operands, ...targets]).find((one) => assigned.has(one));
    if (both?.kind === 'register')
      throw unsupported(`changing \`${both.name}\` and using it with no order between the two`, span);
  }
}
