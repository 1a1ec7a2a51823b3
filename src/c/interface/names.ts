import type { CFunction } from '../parse/tree.js';

/** `Stack_tryPush` has the words stack, try and push. */
export const wordsOf = (name: string): string[] =>
  name
    .split(/[\d_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/)
    .filter((word) => word !== '')
    .map((word) => word.toLowerCase());

/** The functions whose names some of these mention, directly or not. No body is parsed for this. */
export function calledBy(callers: readonly CFunction[], functions: readonly CFunction[]): Set<CFunction> {
  const byName = new Map(functions.map((one) => [one.name, one]));
  const mentioned = ({ body = [] }: CFunction): CFunction[] =>
    body.flatMap(({ text }, at) => (['.', '->'].includes(body[at - 1]?.text ?? '') ? [] : (byName.get(text) ?? [])));
  const found = new Set(callers.flatMap(mentioned));
  for (const callee of found) for (const next of mentioned(callee)) found.add(next);
  return found;
}
