import type { Program } from '../program/program.js';
import type { FaultClass } from './interpreter/fault.js';
import type { Bounds } from './exhaustive/clients.js';
import type { Counterexample } from './trace/counterexample.js';
import { executableOf } from './interpreter/executable.js';
import { Portfolio } from './portfolio.js';
import { feasibleBounds } from './exhaustive/bounds.js';
import { Minimiser } from './trace/minimise.js';
import { runPolitely } from './pausing.js';
import { replay } from './trace/replay.js';
import { System } from './exhaustive/system.js';

export type { Bounds } from './exhaustive/clients.js';

export interface SearchOptions {
  /** Each effort has a fixed amount of work, so results repeat unless time runs out first. */
  readonly effort: 'brief' | 'medium' | 'deep';
  /** The search stays within those of these that are given. A deep one goes on until it has covered them. */
  readonly threads?: number;
  readonly ops?: number;
  readonly keys?: number;
  readonly timeLimitMs?: number;
  /** Whether to look for broken annotations too. The default is true. */
  readonly audits?: boolean;
  /** Whether a CAS may fail for no reason, where the program's graph allows it. The default is true. */
  readonly spurious?: boolean;
  /** Whether a stuck execution settles the matter. It is then looked for in every state, with at least medium effort. */
  readonly progress?: boolean;
  /** Aborting rejects the search with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface SearchResult {
  /** Refutes the program. */
  readonly counterexample?: Counterexample;
  /** Breaks a written invariant or hypothesis, which refutes nothing. This and the next three are left out if the program is refuted. */
  readonly brokenInvariant?: Counterexample;
  /** The specification lets a running call finish, and none can. */
  readonly stuck?: Counterexample;
  /** Two threads are about to access one place, and not both atomically. */
  readonly race?: Counterexample;
  /** The specification reads or pops what is not there. */
  readonly faultySpecification?: Counterexample;
  /** The largest bounds within which every execution was tried. */
  readonly searched: readonly Bounds[];
  /** The random executions beyond them, and the most threads, operations and keys in any. */
  readonly sampled: { readonly executions: number } & Omit<Bounds, 'prefix'>;
  readonly states: number;
  readonly timedOut: boolean;
}

const EFFORTS = {
  brief: { work: 200_000, seed: 1 },
  medium: { work: 2_000_000, seed: 1 },
  deep: { work: 30_000_000, seed: 2 },
};

/** How long past the time limit a trace that was found in time may still be minimised. */
const GRACE_MS = 500;

/** Looks for an execution that refutes the program. Finding none proves nothing. */
export async function search(program: Program, options: SearchOptions): Promise<SearchResult> {
  const { effort, spurious = true, progress = false, signal } = options;
  const bounds = feasibleBounds(options);
  const deadline = performance.now() + (options.timeLimitMs ?? Infinity);
  const executable = executableOf(program);
  const system = new System(executable, spurious);
  const portfolio = new Portfolio(system, {
    ...EFFORTS[effort === 'brief' && (progress || waitsForSignals(program)) ? 'medium' : effort],
    progress,
    bounds,
    insist: effort === 'deep',
    audits: options.audits ?? true,
  });
  const finished = await runPolitely(portfolio.run(), deadline, signal);
  const sampled = { executions: portfolio.random.executions, ...portfolio.random.reached };
  const result = { searched: portfolio.searched, sampled, states: portfolio.states, timedOut: !finished };

  const refutation = portfolio.findings.get('counterexample');
  const executions: Partial<Record<FaultClass, Counterexample>> = {};
  for (const finding of refutation ? [refutation] : portfolio.findings.values()) {
    const minimiser = new Minimiser(system, finding, bounds);
    await runPolitely(minimiser.run(), deadline + GRACE_MS, signal);
    executions[finding.fault.class] = replay(executable, minimiser.best, spurious);
  }
  return { ...executions, ...result };
}

/** A proof says nothing of lost wake-ups, and they take several calls to show. */
function waitsForSignals({ operations }: Program): boolean {
  return operations.some(({ points }) => points.some(({ instruction }) => instruction.kind === 'condition'));
}
