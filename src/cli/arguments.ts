import { createRequire } from 'node:module';
import yargs, { type Argv } from 'yargs';
import { DEFAULT_TIMEOUT, SOLVERS, validateOptions } from '../api/options.js';
import { type CheckOptions, type EmitOptions, type ExplainOptions, OptionError, type VerifyOptions } from '../index.js';

export type CommandName = keyof typeof COMMANDS;

export interface Invocation {
  readonly command: CommandName;
  /** Programs, or for `check` directories. */
  readonly paths: readonly string[];
  readonly options: VerifyOptions & Partial<EmitOptions> & CheckOptions & ExplainOptions;
  readonly json: boolean;
  readonly stats: boolean;
  readonly html?: string;
  readonly color?: boolean;
}

export type Request =
  | { readonly kind: 'run'; readonly invocation: Invocation }
  | { readonly kind: 'print'; readonly text: string }
  | { readonly kind: 'misuse'; readonly problem: string; readonly paths: readonly string[]; readonly json: boolean };

const flag = (describe: string) => ({ type: 'boolean', describe }) as const;
const text = (describe: string) => ({ type: 'string', requiresArg: true, describe }) as const;
// Read as text, because yargs takes an empty number for 0, and adds a repeated 1 to the value before it.
const number = (describe: string) => ({ ...text(describe), numeric: true }) as const;

const COMMON = {
  json: flag('Print one JSON object per file, one a line'),
  solver: text(`One of ${SOLVERS.join(', ')}; auto is a z3 on the PATH, or else wasm, the embedded one`),
  timeout: number(`Seconds to allow for each file [default: ${DEFAULT_TIMEOUT}]`),
  jobs: number('Solver processes to run at once [default: the cores, up to 4]'),
  seed: number("The solver's random seed"),
  stats: flag('Show where the time went'),
  color: flag('Colour the output; --no-color never does [default: on a terminal]'),
};

const PROGRAM = {
  spurious: flag('A CAS may fail for no reason; turn off with --no-spurious'),
  infer: flag('Ignore the written invariants, @contains and @outflow'),
  search: flag('Search for bugs; --no-search runs the prover alone'),
};

const COMMANDS = {
  verify: {
    operands: 'FILE...',
    summary: 'Search for a bug, then for a proof',
    options: {
      ...PROGRAM,
      threads: number('Threads to search with'),
      ops: number('Concurrent operations to search with, in all'),
      keys: number('Distinct keys to search with'),
      html: text('Also write the result to this file, as a web page'),
      'print-inferred': flag('Print what was inferred, as def blocks'),
    },
  },
  explain: {
    operands: 'FILE [--line N] [--vc ID]',
    summary: "Show the proof, or one condition, in the program's own terms",
    options: {
      line: number('List the conditions of this line'),
      vc: text('Show this condition, with a countermodel if it fails'),
      smt: flag('Show the SMT-LIB of --vc; turn off with --no-smt'),
      ...PROGRAM,
      search: { ...PROGRAM.search, hidden: true },
    },
  },
  emit: {
    operands: 'FILE --out DIR',
    summary: 'Write the proof as SMT-LIB files',
    options: {
      out: text('The directory to write'),
      format: text('vcs: a file per condition [default]; horn: the unsolved system and its model'),
      ...PROGRAM,
      search: { ...PROGRAM.search, hidden: true },
    },
  },
  check: {
    operands: 'DIR...',
    summary: 'Solve emitted files again',
    options: {
      'solver-command': text('Any SMT-LIB solver; it gets each file in place of {} or last'),
      source: text('The program, if it has moved'),
    },
  },
} as const;

const EXIT_CODES = 'Exit codes: 0 verified, 1 refuted, 2 unknown, 3 bad input, 4 error.';

function parser(wantsHelp: boolean): Argv {
  const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
  const root = yargs()
    .scriptName('hindsight')
    .locale('en')
    .parserConfiguration({
      'duplicate-arguments-array': false,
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

function problemWith({ command, paths, options, html }: Invocation): string | undefined {
  if (paths.length === 0) return `${command} needs ${command === 'check' ? 'a directory' : 'a file'}`;
  if ((command === 'emit' || command === 'explain') && paths.length > 1) return `${command} takes one file`;
  if (command === 'emit' && options.out === undefined) return 'emit needs --out DIR';
  if (html !== undefined && paths.length > 1) return '--html takes one program';
  if (html === '') return '--html must not be empty';
  if (options.solverCommand !== undefined && options.solver) return 'give either --solver or --solver-command';
  try {
    validateOptions(options);
    return undefined;
  } catch (error) {
    if (error instanceof OptionError) return `--${kebabCase(error.option)} ${error.requirement}`;
    throw error;
  }
}

export function readArguments(args: readonly string[]): Request {
  let failure: string | undefined;
  let printed = '';
  const words = args[0] === 'help' ? [...args.slice(1), '--help'] : args;
  const parsed = parser(words.includes('--help') || words.includes('-h')).parseSync(words, {}, (error, _, output) => {
    failure = error?.message.replace(/\s*\n\s*/g, ' ');
    printed = output;
  });
  const [name, ...paths] = parsed._.map(String);
  const json = parsed.json === true;
  const misuse = (problem: string): Request => ({ kind: 'misuse', problem, paths, json });
  if (!failure && printed) return { kind: 'print', text: printed };

  const names = Object.keys(COMMANDS).join(', ');
  if (name === undefined) return misuse(`a command is needed: one of ${names}`);
  if (!Object.hasOwn(COMMANDS, name)) return misuse(`there is no command '${name}'; the commands are ${names}`);
  if (failure) return misuse(failure);

  const command = name as CommandName;
  const values: Record<string, unknown> = {};
  for (const [option, declaration] of Object.entries({ ...COMMANDS[command].options, ...COMMON })) {
    const value = parsed[option];
    if (value === undefined) continue;
    const isNumber = 'numeric' in declaration;
    // yargs lets any option be negated.
    if (typeof value !== declaration.type || (isNumber && value === '')) return misuse(`--${option} needs a value`);
    values[camelCase(option)] = isNumber ? Number(value) : value;
  }
  const { stats, html, color, ...options } = values as Invocation['options'] &
    Partial<Pick<Invocation, 'stats' | 'html' | 'color'>>;
  const invocation = { command, paths, options, json, stats: stats === true, html, color };
  const problem = problemWith(invocation);
  return problem ? misuse(problem) : { kind: 'run', invocation };
}
