import type { EmitFormat } from '../emit/manifest.js';
import type { ProofPhase } from '../prove/attempt.js';
import type { SolverName } from '../solver/solver.js';
import type { Workspace } from './workspace.js';

/** A path or a `file:` URL. */
export type Path = string | URL;

/** A file, or a program's text or bytes with the name to report it under. */
export type Input = Path | { readonly file: string; readonly text: string | Uint8Array };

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
  /** Overrides constants, or in C defines macros. */
  readonly defines?: Readonly<Record<string, string | number | bigint>>;
  /** Where a C file's includes are looked for. */
  readonly includePaths?: readonly Path[];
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
  /** Aborting stops the work and rejects the call with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** Keeps solvers warm from one call to the next. */
  readonly workspace?: Workspace;
}

export interface ProofOptions extends ParseOptions, RunOptions {
  /** Also rule out deadlock. */
  readonly progress?: boolean;
  /** In C, take executions to be sequentially consistent where that is not proved. */
  readonly assumeSc?: boolean;
  /** A directory in which what was inferred is kept for `explain` and `emit`. By default there is none. */
  readonly cache?: Path | false;
}

export interface VerifyOptions extends ProofOptions {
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

export interface ExplainOptions extends ProofOptions {
  /** List the conditions of this line, in place of the whole proof. */
  readonly line?: number;
  /** Show the condition with this id, in place of the whole proof. */
  readonly vc?: string;
  /** False leaves out the SMT-LIB of that condition. */
  readonly smt?: boolean;
}

export interface EmitOptions extends ProofOptions {
  /** The directory to write. */
  readonly out: Path;
  readonly format?: EmitFormat;
}

export interface CheckOptions extends RunOptions {
  /** Runs once for each condition, with its file in place of `{}` or else last. No shell is involved. */
  readonly solverCommand?: string;
  /** Where the program is, if not at the path in the manifest. */
  readonly source?: Path;
}

export type AnyOptions = VerifyOptions & Partial<EmitOptions> & CheckOptions & ExplainOptions;

export const DEFAULT_TIMEOUT = 600;
export const SOLVERS = ['auto', 'wasm', 'z3', 'cvc5'] as const;
