import type { Status } from '../../explain/explanation.js';
import { paint, type Style, type Tint } from '../style.js';

export const STATUS_WORDS: Readonly<Record<Status, string>> = {
  proved: 'proved',
  failed: 'not proved',
  open: 'undecided',
};

const TINTS: Readonly<Record<Status, Tint>> = { proved: 'green', failed: 'red', open: 'yellow' };

export const statusWord = (status: Status, style: Style, width = 0): string =>
  paint(style, TINTS[status], STATUS_WORDS[status].padEnd(width));

/** Fills lines with the parts, which are never broken. The lines after the first start with `indent`. */
export function fill(parts: readonly string[], indent: string, width: number): string[] {
  const lines = parts.slice(0, 1);
  for (const part of parts.slice(1))
    if (lines.at(-1)!.length + 1 + part.length <= width) lines.push(`${lines.pop()} ${part}`);
    else lines.push(indent + part);
  return lines;
}

function isLoose(fact: string): boolean {
  let depth = 0;
  for (const [token] of fact.matchAll(/[()?]|==>|\|\|/g))
    if (token === '(' || token === ')') depth += token === '(' ? 1 : -1;
    else if (depth === 0) return true;
  return false;
}

/** Ready to be joined by `&&`. */
export const asOperands = (facts: readonly string[]): string[] =>
  facts.map((fact) => (facts.length > 1 && isLoose(fact) ? `(${fact})` : fact));

/** The facts as one formula between `open` and `close`, over as many lines as it takes. */
export function conjunction(open: string, facts: readonly string[], close: string, width: number): string[] {
  const [first = 'true', ...rest] = asOperands(facts);
  const parts = [open + first, ...rest.map((operand) => `&& ${operand}`)];
  parts.push(parts.pop() + close);
  return fill(parts, ' '.repeat(open.length), width);
}
