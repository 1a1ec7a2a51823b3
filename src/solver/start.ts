import { setMaxListeners } from 'node:events';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from './process.js';
import { connect, type Connection } from './connection.js';
import type { SolverName } from './solver.js';

export interface SolverOptions {
  /** Ends every process that was started. */
  readonly signal?: AbortSignal;
  readonly seed?: number;
}

const EMBEDDED_MAIN = new URL('../../dist/solver/embedded/main.js', import.meta.url);

/** Much of a solver's start-up is page faults, so it asks glibc for huge pages. Node's own settings only slow it. */
function environment(): Command['env'] {
  const GLIBC_TUNABLES = process.env.GLIBC_TUNABLES ?? 'glibc.malloc.hugetlb=1';
  return { GLIBC_TUNABLES, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function isOnPath(command: string): boolean {
  const file = process.platform === 'win32' ? `${command}.exe` : command;
  const directories = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return directories.some((directory) => isExecutable(join(directory, file)));
}

export function resolveSolver(name: SolverName | 'auto'): SolverName {
  if (name !== 'auto') return name;
  return isOnPath('z3') ? 'z3' : 'wasm';
}

function commandOf(name: SolverName, seed: number | undefined): Command {
  if (name === 'cvc5') {
    const seeds = seed === undefined ? [] : [`--seed=${seed}`, `--sat-random-seed=${seed}`];
    return { file: 'cvc5', args: ['--lang=smt2', '--incremental', '--produce-models', ...seeds] };
  }
  const seeds = seed === undefined ? [] : [`smt.random_seed=${seed}`, `sat.random_seed=${seed}`];
  // Z3's older simplex is quicker on many small queries that mostly compare keys.
  const parameters = ['smt.arith.solver=2', ...seeds];
  if (name === 'z3') return { file: 'z3', args: ['-in', '-smt2', ...parameters] };
  return { file: process.execPath, args: [fileURLToPath(EMBEDDED_MAIN), ...parameters] };
}

/** `auto` is a `z3` on the PATH, or else the embedded one. */
export function solverStarter(name: SolverName | 'auto', { signal, seed }: SolverOptions = {}): () => Connection {
  const chosen = resolveSolver(name);
  const command = { ...commandOf(chosen, seed), env: environment() };
  if (signal) setMaxListeners(0, signal);
  return () => connect(chosen, command, signal);
}
