import { createRequire } from 'node:module';
import yargs, { type Argv } from 'yargs';
import type { AnyOptions } from '../api/options.js';
import { OptionError, validateOptions, validatePath } from '../api/validate.js';
import { suggestion } from '../program/check/suggest.js';
import { type CommandName, COMMANDS, COMMON, type Flag, flagsOf } from './commands.js';

export const STANDARD_INPUT = '-';

export interface Invocation {
  readonly command: CommandName;
  /** Programs, or for `check` directories. */
  readonly paths: readonly string[];
  readonly options: AnyOptions;
  readonly json: boolean;
  readonly stats: boolean;
  readonly html?: string;
  readonly color?: boolean;
  readonly watch?: boolean;
  readonly cache?: boolean;
}

export type Request =
  | { readonly kind: 'run'; readonly invocation: Invocation }
  | { readonly kind: 'print'; readonly text: string }
  | { readonly kind: 'misuse'; readonly problem: string; readonly paths: readonly string[]; readonly json: boolean };

const EXIT_CODES = 'Exit codes: 0 verified, 1 refuted, 2 unknown, 3 bad input, 4 error.';

function parser(wantsHelp: boolean): Argv {
  const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
  const root = yargs()
    .scriptName('hindsight')
    .locale('en')
    .parserConfiguration({
      'parse-positional-numbers': false,
      'dot-notation': false,
      'camel-case-expansion': false,
    })
    .usage(
      'Usage: $0 COMMAND\n\nProves a concurrent data structure linearizable, or shows an execution that breaks it.',
    )
    .version(version)
    .alias('help', 'h')
    .epilogue(EXIT_CODES)
    .strictOptions()
    .showHelpOnFail(false)
    .wrap(null);
  // The types of yargs 17 lack this method.
  (root as Argv & { usageConfiguration(settings: object): void }).usageConfiguration({ 'hide-types': true });
  // Otherwise yargs would take a file named `help` as a request for it, and exit with 0.
  if (!wantsHelp) root.help(false);
  for (const [name, { operands, summary, options }] of Object.entries(COMMANDS))
    root.command(name, summary, (command) =>
      command
        .usage(`Usage: $0 ${name} ${operands}\n\n${summary}.`)
        .options({ ...options, ...COMMON })
        .epilogue(EXIT_CODES),
    );
  return root;
}

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
const kebabCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const SHORT_FLAGS: Readonly<Record<string, string>> = { defines: '-D', includePaths: '-I' };

/** The words before a `--`. */
const flagWords = (words: readonly string[]): readonly string[] =>
  words.includes('--') ? words.slice(0, words.indexOf('--')) : words;

/** Compilers take `-DN=1` and `-Idir`, which yargs would read as a row of letters. */
function spellOut(words: readonly string[]): string[] {
  const flags = flagWords(words).map((word) =>
    word.replace(/^-D(?=.)/s, '--define=').replace(/^-I(?=.)/s, '--include-dir='),
  );
  return [...flags, ...words.slice(flags.length)];
}

/** yargs reads any value but `true` as false. */
function badSwitch(words: readonly string[], flags: Record<string, Flag>): string | undefined {
  for (const word of flagWords(words)) {
    const [, name = '', value] = /^--([^=]+)=(.*)$/s.exec(word) ?? [];
    if (flags[name]?.type === 'boolean' && value !== 'true' && value !== 'false')
      return `--${name} takes no value but true or false, not '${value}'; write --${name} or --no-${name}`;
  }
  return undefined;
}

function withSuggestion(failure: string, flags: Record<string, Flag>): string {
  const [, name] = /^Unknown arguments?: ([^,]+)/.exec(failure) ?? [];
  return (
    failure +
    (name
      ? suggestion(
          `--${name}`,
          Object.keys(flags).map((flag) => `--${flag}`),
        )
      : '')
  );
}

/** As for a C compiler, a name alone is 1. */
function definition(text: string): [name: string, value: string] {
  const at = text.indexOf('=');
  return at < 0 ? [text, '1'] : [text.slice(0, at), text.slice(at + 1)];
}

function problemWith({ command, paths, options, html, watch }: Invocation): string | undefined {
  const fromInput = paths.filter((path) => path === STANDARD_INPUT).length;
  if (paths.length === 0) return `${command} needs ${command === 'check' ? 'a directory' : 'a file'}`;
  if ((command === 'emit' || command === 'explain') && paths.length > 1) return `${command} takes one file`;
  if (command === 'emit' && options.out === undefined) return 'emit needs --out DIR';
  if (fromInput > 1) return 'standard input can be read only once';
  if (fromInput > 0 && watch) return '--watch needs a file, not standard input';
  if (html !== undefined && paths.length > 1) return '--html takes one program';
  if (html === '') return '--html must not be empty';
  if (options.solverCommand !== undefined && options.solver) return 'give either --solver or --solver-command';
  try {
    validateOptions(command, options);
    for (const path of paths) validatePath('path', path);
    return undefined;
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    if (error.option === 'path') return 'a file URL must name a local file';
    return `${SHORT_FLAGS[error.option] ?? `--${kebabCase(error.option)}`} ${error.requirement}`;
  }
}

type Values = Omit<AnyOptions, 'cache'> &
  Partial<Omit<Invocation, 'options'>> & { define?: string[]; includeDir?: string[] };

export function readArguments(args: readonly string[]): Request {
  let failure: string | undefined;
  let printed = '';
  const words = spellOut(args[0] === 'help' ? [...args.slice(1), '--help'] : args);
  const parsed = parser(words.includes('--help') || words.includes('-h')).parseSync(words, {}, (error, _, output) => {
    failure = error?.message.replace(/\s*\n\s*/g, ' ');
    printed = output;
  });
  const [name, ...paths] = parsed._.map(String);
  const json = [parsed.json].flat().at(-1) === true;
  const misuse = (problem: string): Request => ({ kind: 'misuse', problem, paths, json });
  if (!failure && printed) return { kind: 'print', text: printed };

  const names = Object.keys(COMMANDS).join(', ');
  const late = words.find((word) => Object.hasOwn(COMMANDS, word));
  if (late && late !== name && words[0]?.startsWith('-'))
    return misuse(`flags go after the command, as in: hindsight ${late} ${words[0]}`);
  if (name === undefined) return misuse(`a command is needed: one of ${names}`);
  if (!Object.hasOwn(COMMANDS, name)) return misuse(`there is no command '${name}'; the commands are ${names}`);
  const command = name as CommandName;
  const flags = flagsOf(command);
  failure = failure ? withSuggestion(failure, flags) : badSwitch(words, flags);
  if (failure) return misuse(failure);

  const values: Record<string, unknown> = {};
  for (const [option, { type, numeric, repeats }] of Object.entries(flags)) {
    if (parsed[option] === undefined) continue;
    const given = [parsed[option]].flat();
    // yargs lets any option be negated.
    if (given.some((value) => typeof value !== type || (numeric && String(value).trim() === '')))
      return misuse(`--${option} needs a value`);
    values[camelCase(option)] = repeats ? given : numeric ? Number(given.at(-1)) : given.at(-1);
  }
  const { json: _, stats = false, html, color, watch, cache, define, includeDir, ...rest } = values as Values;
  const options = { ...rest, defines: define && Object.fromEntries(define.map(definition)), includePaths: includeDir };
  const invocation = { command, paths, options, json, stats, html, color, watch, cache };
  const problem = problemWith(invocation);
  return problem ? misuse(problem) : { kind: 'run', invocation };
}
