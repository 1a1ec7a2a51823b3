import { readFileSync } from 'node:fs';

export const BUGGY = 'fixtures/tutorial/buggy.hind';
export const FIXED = 'fixtures/tutorial/fixed.hind';

/** The number of the first line of a file that contains the text. */
export function lineOf(file, text) {
  const index = readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`${file} has no ${text}`);
  return index + 1;
}
