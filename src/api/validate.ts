// No option is taken in silence under a wrong name, or with a value that it cannot have.
import { fileURLToPath } from 'node:url';
import { types } from 'node:util';
import { suggestion } from '../program/check/suggest.js';
import { type AnyOptions, type Input, type Path, SOLVERS } from './options.js';
import { resourcesOf } from './resources.js';

/** An option does not exist, or has a value that makes no sense. */
export class OptionError extends Error {
  constructor(
    readonly option: string,
    readonly requirement: string,
  ) {
    super(`${option} ${requirement}`);
  }
}

/** Says what is wrong with a value, if anything is. */
type Rule = (value: unknown) => string | undefined;

const rule =
  (requirement: string, holds: (value: unknown) => boolean): Rule =>
  (value) =>
    holds(value) ? undefined : requirement;
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);
const isRecord = (value: unknown): value is Record<string, unknown> => kindOf(value) === 'Object';

export const pathOf = (path: Path): string =>
  typeof path === 'string' && !path.startsWith('file://') ? path : fileURLToPath(String(path));

function isPath(value: unknown): value is Path {
  try {
    return (typeof value === 'string' || kindOf(value) === 'URL') && typeof pathOf(value as Path) === 'string';
  } catch {
    return false;
  }
}

const flag = rule('must be true or false', (value) => typeof value === 'boolean');
const oneOf = (...values: readonly unknown[]): Rule =>
  rule(`must be one of ${values.join(', ')}`, (value) => values.includes(value));
const whole = (least: number, most: number): Rule =>
  rule(
    `must be a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
  );
const text: Rule = (value) =>
  typeof value !== 'string' ? 'must be a string' : value.trim() ? undefined : 'must not be empty';
const path: Rule = (value) => (isPath(value) ? text(pathOf(value)) : 'must be a path or a file URL');

const defines: Rule = (value) => {
  if (!isRecord(value)) return 'must be an object from names to values';
  for (const [name, given] of Object.entries(value)) {
    if (!/^[A-Za-z_]\w*$/.test(name)) return `needs a name, and '${name}' is not one`;
    const isLine = typeof given === 'string' && !/[\r\n]/.test(given);
    if (!isLine && typeof given !== 'bigint' && !Number.isSafeInteger(given))
      return `must give ${name} a whole number or one line of text`;
  }
  return undefined;
};

const RUN = {
  solver: oneOf(...SOLVERS),
  timeout: rule('must be a positive number of seconds', (value) => typeof value === 'number' && value > 0),
  jobs: whole(1, 256),
  seed: whole(0, 2 ** 31 - 1),
  signal: rule(
    'must be an AbortSignal',
    (value) => typeof (value as AbortSignal | null)?.throwIfAborted === 'function',
  ),
  onProgress: rule('must be a function', (value) => typeof value === 'function'),
  workspace: rule('must be a Workspace that is not closed', (value) => resourcesOf(value)?.isClosed === false),
};
const PROOF = {
  ...RUN,
  spurious: flag,
  infer: flag,
  defines,
  includePaths: (value: unknown) =>
    Array.isArray(value) ? value.map(path).find(Boolean) : 'must be an array of paths',
  progress: flag,
  assumeSc: flag,
  cache: (value: unknown) => (value === false ? undefined : path(value)),
  search: flag,
};
const VERIFY = {
  ...PROOF,
  threads: whole(1, 16),
  ops: whole(1, 64),
  keys: whole(1, 64),
  printInferred: flag,
  explain: flag,
};

const RULES = {
  // So that a caller can parse with the options that it will verify with.
  parse: VERIFY,
  verify: VERIFY,
  explain: { ...PROOF, line: whole(1, 2 ** 31 - 1), vc: text, smt: flag },
  emit: { ...PROOF, out: path, format: oneOf('vcs', 'horn') },
  check: { ...RUN, solverCommand: text, source: path },
} satisfies Record<string, Partial<Record<keyof AnyOptions, Rule>>>;

export function validateOptions(command: keyof typeof RULES, options: unknown): void {
  if (!isRecord(options)) throw new OptionError('options', 'must be an object');
  const rules = new Map<string, Rule>(Object.entries(RULES[command]));
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const problem = rules.has(name)
      ? rules.get(name)!(value)
      : `is not an option of ${command}${suggestion(name, rules.keys())}`;
    if (problem) throw new OptionError(name, problem);
  }
  if (command === 'emit' && options.out === undefined) throw new OptionError('out', 'must name a directory');
}

export function validatePath(name: string, value: unknown): string {
  if (!isPath(value)) throw new OptionError(name, 'must be a path or a file URL');
  return pathOf(value);
}

/** An input whose URL, if it had one, has become a path. */
export interface NamedInput {
  readonly file: string;
  readonly text?: string | Uint8Array;
}

export function validateInput(input: Input): NamedInput {
  if (isPath(input)) return { file: pathOf(input) };
  const { file, text } = Object(input) as Record<string, unknown>;
  if (typeof file === 'string' && (typeof text === 'string' || types.isUint8Array(text))) return { file, text };
  throw new OptionError('input', 'must be a path, a file URL, or { file, text }');
}
