// Works through the tries until one succeeds, or patience runs out.
import { setImmediate } from 'node:timers/promises';
import { Unsupported } from '../encode/unsupported.js';
import { tries } from '../infer/strategy.js';
import { noFeedback, type Try } from '../infer/tries/try.js';
import type { Program } from '../program/program.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { ProveOptions } from './attempt.js';
import { solveWithCandidates } from './fixpoint.js';
import { hintedFacts, hintsFrom, readHints, type Hints } from './hints.js';
import { suggestInvariants } from './hypotheses.js';
import { learn } from './learn.js';
import { checkFacts } from './solution.js';
import { failuresOf, type Solved } from './solved.js';
import type { Stopwatch } from './stopwatch.js';

export interface Best {
  readonly solved: Solved;
  readonly hints: Hints;
}

export async function solve(proposal: Try, pool: SessionPool, watch: Stopwatch): Promise<Solved> {
  const base =
    proposal.candidates.size > 0 || proposal.examples.size === 0
      ? await solveWithCandidates(proposal, pool, watch)
      : undefined;
  const isSettled = base && (failuresOf(base).length === 0 || proposal.examples.size === 0 || proposal.isDoubtful);
  return isSettled ? base : learn(proposal, base, pool, watch);
}

async function hintedTry(
  program: Program,
  hints: Hints,
  pool: SessionPool,
  watch: Stopwatch,
  options: ProveOptions,
): Promise<Best | undefined> {
  const feedback = { ...noFeedback(), failedKinds: new Set(hints.failedKinds), isHinted: true };
  try {
    for (const { name, make } of tries(program, options, feedback)) {
      if (name !== hints.name) continue;
      const proposal = make();
      const solved = await checkFacts(proposal, hintedFacts(hints, proposal), pool, watch);
      return { solved, hints: hintsFrom(solved, hints.failedKinds) };
    }
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
  }
  return undefined;
}

/** The first try that succeeds, or else the one that came closest. `onCloser` hears of each failure that may be that. */
export async function bestTry(
  program: Program,
  pool: SessionPool,
  watch: Stopwatch,
  options: ProveOptions,
  onCloser: (best: Best) => Promise<void>,
): Promise<Best> {
  watch.enter('sampling');
  const hints = readHints(options.hints);
  const hinted = hints && (await hintedTry(program, hints, pool, watch, options));
  if (hinted && (failuresOf(hinted.solved).length === 0 || options.patience === 0)) return hinted;

  let best: Best | undefined;
  let obstacle: Unsupported | undefined;
  const feedback = noFeedback();
  for (const { make } of tries(program, options, feedback)) {
    const failedKinds = [...feedback.failedKinds];
    let solved: Solved;
    try {
      const proposal = make();
      if (proposal.isDoubtful) options.onDoubt?.();
      await setImmediate();
      solved = await solve(proposal, pool, watch);
    } catch (error) {
      // What one try cannot express must not hide what another finds.
      if (!(error instanceof Unsupported)) throw error;
      obstacle ??= error;
      continue;
    }
    const failures = failuresOf(solved);
    const isCloser = !best || failures.length <= failuresOf(best.solved).length;
    if (isCloser) best = { solved, hints: hintsFrom(solved, failedKinds) };
    if (failures.length === 0 || watch.isLate()) break;
    options.onDoubt?.();
    if (isCloser) await onCloser(best!);
    for (const { kind } of failures) feedback.failedKinds.add(kind);
    if (isCloser) await suggestInvariants(solved, pool, feedback.suggestions);
    watch.enter('sampling');
    pool.grow();
  }
  if (!best) throw obstacle;
  return best;
}
