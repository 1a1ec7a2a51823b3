// The commands and their flags, as `--help` shows them.
import { DEFAULT_TIMEOUT, SOLVERS } from '../api/options.js';

const flag = (describe: string) => ({ type: 'boolean', describe }) as const;
const text = (describe: string) => ({ type: 'string', requiresArg: true, describe }) as const;
// Read as text, because yargs takes an empty number for 0, and adds a repeated 1 to the value before it.
const number = (describe: string) => ({ ...text(describe), numeric: true }) as const;
const list = (alias: string, describe: string) => ({ ...text(describe), alias, repeats: true }) as const;

export interface Flag {
  readonly type: 'boolean' | 'string';
  readonly numeric?: boolean;
  readonly repeats?: boolean;
}

export const COMMON = {
  json: flag('Print one JSON object per file, one a line'),
  solver: text(`One of ${SOLVERS.join(', ')}; auto is a z3 on the PATH, or else wasm, the embedded one`),
  timeout: number(
    `Seconds to allow for each file [default: ${DEFAULT_TIMEOUT}, but a failing proof is given up within 60]`,
  ),
  jobs: number('Solver processes to run at once [default: the cores, up to 4]'),
  seed: number("The solver's random seed"),
  stats: flag('Show where the time went'),
  color: flag('Colour the output; --no-color never does [default: on a terminal]'),
};

const PROGRAM = {
  define: list('D', 'NAME=VALUE overrides a constant, or in C defines a macro'),
  'include-dir': list('I', 'Where to look for the includes of a C file'),
  progress: flag('Also rule out deadlock, and refute an execution that gets stuck'),
  'assume-sc': flag('In C, assume sequential consistency where it is not proved'),
  spurious: flag('A CAS may fail for no reason; turn off with --no-spurious'),
  infer: flag('Ignore the written invariants, @contains and @outflow'),
  search: flag('Search for bugs; --no-search runs the prover alone'),
  cache: flag('Keep what was inferred for explain and emit; turn off with --no-cache'),
};
const PROOF_ONLY = { ...PROGRAM, search: { ...PROGRAM.search, hidden: true } };

export const COMMANDS = {
  verify: {
    operands: 'FILE...',
    summary: 'Search for a bug, then for a proof',
    options: {
      ...PROGRAM,
      watch: flag('Verify again whenever a file is saved'),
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
      smt: flag('Show the SMT-LIB of --vc last [default: unless on a terminal]'),
      ...PROOF_ONLY,
    },
  },
  emit: {
    operands: 'FILE --out DIR',
    summary: 'Write the proof as SMT-LIB files',
    options: {
      out: text('The directory to write'),
      format: text('vcs: a file per condition [default]; horn: the unsolved system and its model'),
      ...PROOF_ONLY,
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

export type CommandName = keyof typeof COMMANDS;

export const flagsOf = (command: CommandName): Record<string, Flag> => ({ ...COMMANDS[command].options, ...COMMON });
