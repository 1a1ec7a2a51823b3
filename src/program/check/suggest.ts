import { distance } from 'fastest-levenshtein';
import type { Name } from '../../syntax/tree.js';
import { ProgramProblem } from '../problem.js';

const LONGEST_COMPARED = 100;

/** `; did you mean ...?` if a known name is near enough to be the intended one, else nothing. */
export function suggestion(text: string, known: Iterable<string>): string {
  const best = nearest(text, known);
  return best === undefined ? '' : `; did you mean \`${best}\`?`;
}

export function nearest(text: string, known: Iterable<string>): string | undefined {
  const written = essence(text);
  if (written.length > LONGEST_COMPARED) return undefined;
  let best: string | undefined;
  let least = Math.min(written.length, Math.max(3, written.length / 3 + 1));
  for (const candidate of known) {
    if (candidate === text) continue;
    const edits = distance(written, essence(candidate));
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

function essence(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

export function unknownName(what: string, { text, span }: Name, known: Iterable<string>): ProgramProblem {
  return new ProgramProblem('unknown-name', `unknown ${what} \`${text}\`${suggestion(text, known)}`, span);
}
