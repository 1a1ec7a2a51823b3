import { search } from '../../dist/explore/search.js';
import { InvariantMonitor } from './invariant.js';

async function proveWithin(program, { prove, starter, timeout }) {
  const finished = new AbortController();
  const limit = AbortSignal.timeout(timeout * 1000);
  const signal = AbortSignal.any([finished.signal, limit]);
  try {
    const attempt = await prove(program, { startSolver: starter(signal), jobs: 1, signal });
    return { prover: attempt.proved ? 'proved' : 'not proved', attempt };
  } catch (error) {
    if (limit.aborted) return { prover: 'timed out' };
    throw error;
  } finally {
    finished.abort();
  }
}

function outcomeOf({ prover, counterexample, disagreement }) {
  if (disagreement) return 'disagreement';
  if (prover === 'proved') return 'verified';
  if (prover === 'timed out') return 'timed out';
  return counterexample ? 'refuted' : 'unknown';
}

/**
 * Runs the explorer and the prover apart on one program. They disagree if it is proved although an execution fails,
 * breaks an annotation, or reaches a state outside the proved invariant.
 */
export async function runTrial(program, options) {
  const { prover, attempt } = await proveWithin(program, options);
  const monitor = attempt?.proved ? new InvariantMonitor(program, attempt) : undefined;
  const onState = monitor?.observe;
  let found = await search(program, { effort: 'brief', onState });
  let { brokenInvariant } = found;
  // Only a proved mutant can disagree, so the others get less time.
  const timeLimitMs = (options.searchTime * 1000) / (monitor ? 1 : 3);
  if (!found.counterexample) found = await search(program, { effort: 'deep', timeLimitMs, onState });
  brokenInvariant ??= found.brokenInvariant;

  const { counterexample } = found;
  const failure = (counterexample ?? brokenInvariant)?.failure;
  const explorer = failure && `line ${failure.line}: ${failure.message}`;
  const disagreement = monitor && (explorer ?? (monitor.broken && `a reachable state breaks ${monitor.broken}`));
  const outcome = outcomeOf({ prover, counterexample, disagreement });
  return { outcome, prover, explorer, disagreement, statesChecked: monitor?.states ?? 0 };
}
