export type SolverName = 'wasm' | 'z3' | 'cvc5';

/** A running solver process, in incremental mode. It has been sent nothing, not even `set-logic`. */
export interface Solver {
  readonly name: string;
  /**
   * Runs SMT-LIB commands and resolves with all that they printed. Calls run in order. It rejects with a
   * `SolverError` if the process dies or prints an error, and with the abort reason once its signal fires.
   */
  send(commands: string): Promise<string>;
  /** Ends the process at once. */
  close(): Promise<void>;
}

/** Starts a process and returns at once; what is sent meanwhile waits for it. */
export type StartSolver = () => Solver;

export class SolverError extends Error {}
