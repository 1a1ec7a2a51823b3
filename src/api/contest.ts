// The search and the prover, run against each other until one of them settles the matter.
import type { SearchOptions, SearchResult } from '../explore/search.js';
import type { SmallerFinding } from '../worker/job.js';
import type { ProofSummary } from '../worker/summaries.js';
import { isDecisive } from './judge.js';
import type { VerifyOptions } from './options.js';
import { DEFAULT_GIVING_UP, type Subject } from './subject.js';
import type { Interruption } from './task.js';

/** Most proofs are over by then, and have had the cores to themselves. */
const HEAD_START_MS = 4000;
/** A search stops this much before the deadline, so that it can still shorten a trace, or say how far it came. */
const REPORTING_MS = 600;

export interface ContestOutcome {
  /** The brief search, then the deeper one. */
  readonly searches: readonly SearchResult[];
  /** A bug in the program with smaller constants, which refutes nothing. */
  readonly smaller?: SmallerFinding;
  /** If there is an interruption, this may be the best try before it. */
  readonly proof?: ProofSummary;
  readonly interruption?: Interruption;
}

/**
 * Searches briefly, then proves. A deeper search joins in once the proof falters or drags on. Whichever is still
 * running when this returns stops when the task ends.
 */
export async function runContest(subject: Subject, options: VerifyOptions): Promise<ContestOutcome> {
  const { task } = subject;
  const { threads, ops, keys, spurious, progress, timeout } = options;
  const searches: SearchResult[] = [];
  let smaller: SmallerFinding | undefined;

  function request(effort: SearchOptions['effort']): SearchOptions {
    const isBounded = timeout !== undefined || progress || (threads ?? ops ?? keys) !== undefined;
    const left = Math.min(task.millisecondsLeft, isBounded ? Infinity : (DEFAULT_GIVING_UP - task.seconds) * 1000);
    const timeLimitMs = Math.max(1, left - Math.min(REPORTING_MS, left / 10));
    // A broken annotation makes the proof fail, and the deeper search is soon enough to show it.
    return { effort, audits: effort === 'deep', threads, ops, keys, spurious, progress, timeLimitMs };
  }

  async function refutes(effort: SearchOptions['effort']): Promise<boolean> {
    task.report(effort === 'deep' ? 'deeper-search' : 'search');
    const job = effort === 'deep' ? await subject.searcher() : subject.job;
    const result = await task.timed('search', job.call('search', request(effort)));
    searches.push(result);
    return isDecisive(result, options);
  }

  async function searchSmaller(): Promise<void> {
    if (subject.proof?.proved) return;
    const job = await subject.searcher();
    smaller = await task.timed('search', job.call('searchSmaller', request('deep')));
  }

  async function proves(onDoubt?: () => void): Promise<boolean> {
    const minimise = options.printInferred || options.explain;
    return (await subject.prove({ minimise, start: 'edited', onDoubt })).proved;
  }

  async function race(): Promise<void> {
    let searchDeeper!: () => void;
    let isSettled = false;
    const due = new Promise<void>((resolve) => (searchDeeper = resolve));
    const deeper = due.then(() => !isSettled && refutes('deep'));
    // A proof says nothing of spinning and signals, so under `progress` the search does all its work in any case.
    const timer = setTimeout(searchDeeper, progress ? 0 : Math.min(HEAD_START_MS, task.millisecondsLeft / 2));
    const proof = proves(searchDeeper);
    const searched = deeper.then(async (refuted) => {
      if (!refuted && !isSettled) await searchSmaller();
      return refuted;
    });
    try {
      await Promise.race([
        proof.then((proved) => {
          if (proved) return progress && deeper;
          searchDeeper();
          return searched;
        }),
        searched.then((refuted) => refuted || proof),
      ]);
    } finally {
      clearTimeout(timer);
      isSettled = true;
    }
  }

  try {
    if (options.search === false) await proves();
    else if (!(await refutes('brief'))) await race();
    return { searches, smaller, proof: subject.proof };
  } catch (error) {
    return { searches, smaller, proof: subject.proof, interruption: task.interruption(error) };
  }
}
