import type { Program } from '../program/program.js';
import type { Counterexample } from './counterexample.js';
import type { Snapshot } from './run.js';

/** Up to `prefix` operations one after another, then up to `ops` more, in all, on `threads` threads. */
export interface Bounds {
  readonly threads: number;
  readonly ops: number;
  /** How many values each integer argument ranges over. */
  readonly keys: number;
  readonly prefix: number;
}

export interface SearchOptions {
  /** Each effort has a fixed amount of work, so results repeat unless time runs out first. */
  readonly effort: 'brief' | 'deep';
  /** A deep search that is given any of these goes on until it has covered them or time runs out. */
  readonly threads?: number;
  readonly ops?: number;
  readonly keys?: number;
  readonly timeLimitMs?: number;
  /** Whether a CAS may fail for no reason, where the program's graph allows it. The default is true. */
  readonly spurious?: boolean;
  /** Aborting rejects the search with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Sees the memory of every explored state. An arbitrary value that nothing has read yet is NaN. */
  readonly onState?: (snapshot: Snapshot) => void;
}

export interface SearchResult {
  /** Refutes the program. */
  readonly counterexample?: Counterexample;
  /** Breaks a written invariant or hypothesis, which refutes nothing. */
  readonly brokenInvariant?: Counterexample;
  /** The largest bounds within which every execution was tried. */
  readonly searched: readonly Bounds[];
  /** The random executions beyond them, and the most threads, operations and keys in any. */
  readonly sampled: { readonly executions: number } & Omit<Bounds, 'prefix'>;
  readonly states: number;
  readonly timedOut: boolean;
}

export declare function search(program: Program, options: SearchOptions): Promise<SearchResult>;
