import type { Program } from '../program/program.js';
import { ClaimAuditor } from './interpreter/audit.js';
import type { Bounds } from './exhaustive/clients.js';
import type { Counterexample } from './trace/counterexample.js';
import { executableOf } from './interpreter/executable.js';
import { Hunt } from './portfolio.js';
import { feasibleBounds } from './exhaustive/bounds.js';
import { Minimiser } from './trace/minimise.js';
import { runPolitely } from './pausing.js';
import { replay } from './trace/replay.js';
import type { Snapshot } from './interpreter/run.js';
import { System } from './exhaustive/system.js';

export type { Bounds } from './exhaustive/clients.js';

export interface SearchOptions {
  /** Each effort has a fixed amount of work, so results repeat unless time runs out first. */
  readonly effort: 'brief' | 'deep';
  /** The search stays within those of these that are given. A deep one goes on until it has covered them. */
  readonly threads?: number;
  readonly ops?: number;
  readonly keys?: number;
  readonly timeLimitMs?: number;
  /** Whether to look for broken annotations too. The default is true. */
  readonly audits?: boolean;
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
  /** Breaks a written invariant or hypothesis, which refutes nothing. Left out if the program is refuted. */
  readonly brokenInvariant?: Counterexample;
  /** The largest bounds within which every execution was tried. */
  readonly searched: readonly Bounds[];
  /** The random executions beyond them, and the most threads, operations and keys in any. */
  readonly sampled: { readonly executions: number } & Omit<Bounds, 'prefix'>;
  readonly states: number;
  readonly timedOut: boolean;
}

const EFFORTS = { brief: { work: 200_000, seed: 1 }, deep: { work: 30_000_000, seed: 2 } };

/** How long past the time limit a trace that was found in time may still be minimised. */
const GRACE_MS = 500;

/** Looks for an execution that refutes the program. Finding none proves nothing. */
export async function search(program: Program, options: SearchOptions): Promise<SearchResult> {
  const { effort, spurious = true, signal, onState } = options;
  const bounds = feasibleBounds(options);
  const deadline = performance.now() + (options.timeLimitMs ?? Infinity);
  const executable = executableOf(program);
  const system = new System(executable, spurious);
  const hunt = new Hunt(system, {
    ...EFFORTS[effort],
    bounds,
    insist: effort === 'deep',
    audits: options.audits ?? true,
    onState: onState && ((state) => onState(state.memory)),
  });
  const finished = await runPolitely(hunt.run(), deadline, signal);
  const sampled = { executions: hunt.sampler.executions, ...hunt.sampler.reached };
  const result = { searched: hunt.searched, sampled, states: hunt.states, timedOut: !finished };

  const finding = hunt.refutation ?? hunt.brokenClaim;
  if (!finding) return result;
  if (!finding.fault.refutes) system.machine.auditor = new ClaimAuditor(executable);
  const minimiser = new Minimiser(system, finding, bounds.threads ?? Infinity);
  await runPolitely(minimiser.run(), deadline + GRACE_MS, signal);
  const replayed = replay(executable, minimiser.best, spurious);
  return finding.fault.refutes ? { counterexample: replayed, ...result } : { brokenInvariant: replayed, ...result };
}
