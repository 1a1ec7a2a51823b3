import { readdirSync, readFileSync } from 'node:fs';
import { compileC } from '../../src/c/compile.js';
import { search } from '../../src/explore/search.js';
import { compiled } from '../program/listing.js';

export const fixturesIn = (folder) =>
  readdirSync(`fixtures/${folder}`)
    .filter((file) => file.endsWith('.hind'))
    .map((file) => `${folder}/${file.replace('.hind', '')}`);

const textOf = (name) => readFileSync(`fixtures/${name}.hind`, 'utf8');

export const needsProgress = (name) => /^\/\/ flags: .*--progress/m.test(textOf(name));

export const fixture = (name, options = {}) => compiled(textOf(name), options);

export const brief = (program, options = {}) => search(program, { effort: 'brief', ...options });

export function compiledC(text, file = 'test.c') {
  const { program, diagnostics } = compileC({ file, text }, { spurious: true, infer: false });
  if (!program) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return program;
}

/** What `verify` would find: a brief search, then a deep one. */
export async function refutation(program, options = {}) {
  const refuting = ({ counterexample, stuck }) => counterexample ?? (options.progress ? stuck : undefined);
  return refuting(await brief(program, options)) ?? refuting(await search(program, { effort: 'deep', ...options }));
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
