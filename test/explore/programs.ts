import { readdirSync, readFileSync } from 'node:fs';
import { search } from '../../src/explore/search.js';
import { compiled } from '../program/listing.js';

export const fixturesIn = (folder) =>
  readdirSync(`fixtures/${folder}`).map((file) => `${folder}/${file.replace('.hind', '')}`);

export const fixture = (name, options = {}) => compiled(readFileSync(`fixtures/${name}.hind`, 'utf8'), options);

/** What `verify` would find: a brief search, then a deep one. */
export async function refutation(program, options = {}) {
  const brief = await search(program, { effort: 'brief', ...options });
  return brief.counterexample ?? (await search(program, { effort: 'deep', ...options })).counterexample;
}

/** A register with the given body for `get`, on line 8, and whatever else is given. */
export const register = (get, { init = 'R = malloc; R->value = 0;', rest = '' } = {}) =>
  compiled(`struct Cell { int value; bool flag; thread_t lock; Cell* next; }
Cell* R;
spec { int n = 0; void set(int v) { n = v; } int get() { return n; } }
def @abstraction { n == R->value }
void __init__() { ${init} }
void set(int v) { R->value = v; }
int get() {
  ${get}
}
${rest}`);
