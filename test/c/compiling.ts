import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileC } from '../../src/c/compile.js';
import { readSource } from '../../src/syntax/source.js';

const FIXTURES = fileURLToPath(new URL('../../fixtures/c/', import.meta.url));
const HEADERS = ['assert', 'limits', 'pthread', 'stdatomic', 'stdbool', 'stddef', 'stdint', 'stdlib', 'string'];

export const fixturesIn = (...folders) =>
  folders.flatMap((folder) => readdirSync(FIXTURES + folder).map((name) => `${folder}/${name}`));
export const fixture = (name) => readSource(FIXTURES + name).source;

/** The usual headers go on lines of their own before the text. */
export const withHeaders = (text) => ({
  file: 'test.c',
  text: `${HEADERS.map((name) => `#include <${name}.h>\n`).join('')}${text}`,
});
export const lineIn = ({ span }) => span.start.line - HEADERS.length;

export const compile = (source, options = {}) => compileC(source, { spurious: true, infer: false, ...options });

export function compiled(source, options) {
  const { program, diagnostics } = compile(source, options);
  if (!program) throw new Error(diagnostics.map(({ span, message }) => `${span.start.line}: ${message}`).join('\n'));
  return program;
}

/** A program whose one operation is `int run(int a, int b)`. Its specification is not meant to hold. */
export const running = (body, before = '') =>
  withHeaders(`${before}\nint run(int a, int b) { ${body} }\n/*@ spec { int run(int a, int b) { return 0; } } */`);
