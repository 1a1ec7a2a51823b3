import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { frontEndOptions } from '#built/api/input.js';
import { readArguments } from '#built/cli/arguments.js';
import { isC } from '#built/syntax/source.js';
import { readSource } from '#built/syntax/source.js';
import { compilerFor } from '#built/worker/front-end.js';

const FIXTURES = fileURLToPath(new URL('../fixtures', import.meta.url));
const COMPILERS = { c: await compilerFor('any.c'), hind: await compilerFor('any.hind') };

/** A mistake in a script's command line or input files. */
export class InputError extends Error {}

const isProgram = (name) => /\.(hind|pl|c)$/.test(name);

/** A fixture's folder is named after its verdict. */
export const verdictOf = (file) => basename(dirname(file));

/** The fixtures that have one of these verdicts. */
export const fixtures = (...verdicts) =>
  readdirSync(FIXTURES, { recursive: true, encoding: 'utf8' })
    .filter((name) => isProgram(name) && verdicts.includes(verdictOf(name)))
    .sort()
    .map((name) => join(FIXTURES, name));

/**
 * The given files, and the programs directly inside the given directories. With none, the verified fixtures.
 * @returns {string[]}
 */
export function programFiles(paths) {
  if (paths.length === 0) return fixtures('verified');
  return paths.map(String).flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new InputError(`${path}: no such file or directory`);
    if (!stats.isDirectory()) return [path];
    const names = readdirSync(path).filter(isProgram);
    if (!names.length) throw new InputError(`${path}: holds no .hind, .pl or .c file`);
    return names.sort().map((name) => join(path, name));
  });
}

/** The flags that a program asks for in a line `// flags: ...`. */
export const flagsOf = (file) =>
  /^\s*\/\/ flags: (.*)/m.exec(readFileSync(file, 'utf8'))?.[1].trim().split(/\s+/) ?? [];

/** Those flags as options of the library. */
export function optionsOf(file) {
  const request = readArguments(['verify', ...flagsOf(file), '--', file]);
  if (request.kind !== 'run')
    throw new InputError(`${file}: ${request.kind === 'misuse' ? request.problem : 'bad flags'}`);
  return request.invocation.options;
}

/** @param {import('#built/syntax/span.js').Source} source */
export const compileText = (source, options = {}) =>
  COMPILERS[isC(source.file) ? 'c' : 'hind'](source, frontEndOptions(options));

export function loadProgram(file) {
  const read = readSource(file);
  const { program, diagnostics } = read.source
    ? compileText(read.source, optionsOf(file))
    : { ...read, program: undefined };
  if (program) return program;
  const [{ span, message }] = diagnostics.filter(({ severity }) => severity === 'error');
  throw new InputError(`${span.source?.file ?? file}:${span.start.line}:${span.start.column}: ${message}`);
}

/** A yargs check that the named options are whole numbers above zero. */
export const positive =
  (...names) =>
  (options) => {
    const wrong = names.find((name) => !Number.isInteger(options[name]) || options[name] < 1);
    return wrong ? `--${wrong} must be a whole number above zero` : true;
  };

/** Runs a script whose `main` says whether all went well. */
export async function runScript(main) {
  try {
    process.exitCode = (await main()) ? 0 : 1;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
    process.exitCode = 3;
  }
}
