import type { EmitFormat } from '../emit/manifest.js';
import type { ProofPhase } from '../prove/attempt.js';
import type { SolverName } from '../solver/solver.js';

/** A path, or a program's text with the name to report it under. */
export type Input = string | { readonly file: string; readonly text: string };

export interface Progress {
  readonly phase: 'search' | 'deeper-search' | ProofPhase | 'explaining' | 'solving';
  /** Both are 0 if the phase has no known length. */
  readonly done: number;
  readonly total: number;
}

export interface ParseOptions {
  /** Whether a CAS may fail for no reason. The default is true. */
  readonly spurious?: boolean;
  /** Ignore the written invariants, `@contains` and `@outflow`. */
  readonly infer?: boolean;
}

export interface RunOptions {
  /** The default, `auto`, is a `z3` on the PATH, or else the embedded one. */
  readonly solver?: SolverName | 'auto';
  /** In seconds. */
  readonly timeout?: number;
  /** How many solver processes run at once. */
  readonly jobs?: number;
  /** The solver's random seed. */
  readonly seed?: number;
  /** Aborting ends the solver processes and rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface VerifyOptions extends ParseOptions, RunOptions {
  /** False leaves the prover alone, so that nothing is `refuted`. */
  readonly search?: boolean;
  readonly threads?: number;
  readonly ops?: number;
  readonly keys?: number;
  /** Minimise the proof, and return what was inferred as `def` blocks. */
  readonly printInferred?: boolean;
  /** Minimise the proof, and return it as `explain` does. */
  readonly explain?: boolean;
}

export interface ExplainOptions extends ParseOptions, RunOptions {
  /** List the conditions of this line, in place of the whole proof. */
  readonly line?: number;
  /** Show the condition with this id, in place of the whole proof. */
  readonly vc?: string;
  /** False leaves out the SMT-LIB of that condition. */
  readonly smt?: boolean;
}

export interface EmitOptions extends ParseOptions, RunOptions {
  /** The directory to write. */
  readonly out: string;
  readonly format?: EmitFormat;
}

export interface CheckOptions extends RunOptions {
  /** Runs once for each condition, with its file in place of `{}` or else last. No shell is involved. */
  readonly solverCommand?: string;
  /** Where the program is, if not at the path in the manifest. */
  readonly source?: string;
}

export const DEFAULT_TIMEOUT = 600;
export const SOLVERS = ['auto', 'wasm', 'z3', 'cvc5'] as const;
const FORMATS = ['vcs', 'horn'] as const;

const RANGES = {
  jobs: [1, 256],
  seed: [0, 2 ** 31 - 1],
  threads: [1, 16],
  ops: [1, 64],
  keys: [1, 64],
  line: [1, 2 ** 31 - 1],
} as const;

/** An option has a value that makes no sense. */
export class OptionError extends Error {
  constructor(
    readonly option: string,
    readonly requirement: string,
  ) {
    super(`${option} ${requirement}`);
  }
}

export function validateOptions(options: VerifyOptions & Partial<EmitOptions> & CheckOptions & ExplainOptions): void {
  for (const [name, [least, most]] of Object.entries(RANGES)) {
    const value = options[name as keyof typeof RANGES];
    if (value !== undefined && !(Number.isInteger(value) && value >= least && value <= most))
      throw new OptionError(name, `must be a whole number from ${least} to ${most}`);
  }
  const { timeout = DEFAULT_TIMEOUT, solver = 'auto', format = 'vcs' } = options;
  if (typeof timeout !== 'number' || !(timeout > 0))
    throw new OptionError('timeout', 'must be a positive number of seconds');
  if (!SOLVERS.includes(solver)) throw new OptionError('solver', `must be one of ${SOLVERS.join(', ')}`);
  if (!FORMATS.includes(format)) throw new OptionError('format', `must be one of ${FORMATS.join(', ')}`);
  for (const name of ['out', 'source', 'solverCommand', 'vc'] as const)
    if (options[name]?.trim() === '') throw new OptionError(name, 'must not be empty');
}

export const nameOf = (input: Input): string => (typeof input === 'string' ? input : input.file);
