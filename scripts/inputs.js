import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSource } from '../dist/syntax/source.js';
import { compile } from '../dist/program/compile.js';

const VERIFIED_FIXTURES = fileURLToPath(new URL('../fixtures/verified', import.meta.url));

/** A mistake in a script's command line or input files. */
export class InputError extends Error {}

/** The given files, and the programs directly inside the given directories. With none, the verified fixtures. */
export function programFiles(paths) {
  return (paths.length ? paths.map(String) : [VERIFIED_FIXTURES]).flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new InputError(`${path}: no such file or directory`);
    if (!stats.isDirectory()) return [path];
    const names = readdirSync(path).filter((name) => /\.(hind|pl)$/.test(name));
    if (!names.length) throw new InputError(`${path}: holds no .hind or .pl file`);
    return names.sort().map((name) => join(path, name));
  });
}

export function loadProgram(file) {
  const read = readSource(file);
  const { program, diagnostics } = read.source ? compile(read.source, { spurious: true, infer: false }) : read;
  if (program) return program;
  const { span, message } = diagnostics.find(({ severity }) => severity === 'error');
  throw new InputError(`${file}:${span.start.line}:${span.start.column}: ${message}`);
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
