import type { SearchOptions, SearchResult } from '../explore/search.js';
import type { Program } from '../program/program.js';
import type { Attempt } from '../prove/attempt.js';
import type { VerifyOptions } from './options.js';
import { attemptProof } from './proof.js';
import type { Interruption, Task } from './task.js';

/** Most proofs are over by then, and have had the cores to themselves. */
const HEAD_START_MS = 4000;
/** A search stops this much before the deadline, so that it can still say how far it came. */
const REPORTING_MS = 100;

export interface Evidence {
  /** The brief search, then the deeper one. */
  readonly searches: readonly SearchResult[];
  readonly attempt?: Attempt;
  readonly interruption?: Interruption;
}

/**
 * Searches briefly, then proves. A deeper search joins in once the proof falters or drags on. This returns as soon
 * as either settles the matter; a proof that is still running stops when the task ends.
 */
export async function gatherEvidence(program: Program, task: Task, options: VerifyOptions): Promise<Evidence> {
  const searches: SearchResult[] = [];
  let attempt: Attempt | undefined;

  async function refutes(effort: SearchOptions['effort'], signal = task.signal): Promise<boolean> {
    const { search } = await import('../explore/search.js');
    task.report(effort === 'brief' ? 'search' : 'deeper-search');
    const { threads, ops, keys, spurious } = options;
    const timeLimitMs = Math.max(1, task.millisecondsLeft - REPORTING_MS);
    const before = task.seconds;
    // A broken annotation makes the proof fail, and the deeper search is soon enough to show it.
    const audits = effort === 'deep';
    const searching = search(program, { effort, audits, threads, ops, keys, spurious, timeLimitMs, signal });
    const result = await searching.finally(() => task.record('search', task.seconds - before));
    searches.push(result);
    return result.counterexample !== undefined;
  }

  async function proves(onDoubt?: () => void): Promise<boolean> {
    attempt = await attemptProof(program, task, {
      minimise: options.printInferred || options.explain,
      onDoubt,
    });
    return attempt.proved;
  }

  async function race(): Promise<void> {
    let searchDeeper!: () => void;
    const settled = new AbortController();
    const signal = AbortSignal.any([task.signal, settled.signal]);
    const due = new Promise<void>((resolve) => (searchDeeper = resolve));
    const deeper = due.then(() => !settled.signal.aborted && refutes('deep', signal));
    const headStart = Math.min(HEAD_START_MS, task.millisecondsLeft / 2);
    const timer = setTimeout(searchDeeper, headStart);
    const proof = proves(searchDeeper);
    try {
      if (await Promise.race([proof, deeper])) return;
      searchDeeper();
      await Promise.race([proof.then((proved) => proved || deeper), deeper.then((refuted) => refuted || proof)]);
    } finally {
      clearTimeout(timer);
      settled.abort();
      searchDeeper();
      await Promise.allSettled([deeper]);
    }
  }

  try {
    if (options.search === false) await proves();
    else if (!(await refutes('brief'))) await race();
    return { searches, attempt };
  } catch (error) {
    return { searches, attempt, interruption: task.interruption(error) };
  }
}
