import { search } from '#built/explore/search.js';
import { InvariantMonitor } from './invariant.js';

async function proveWithin(program, { prove, starter, timeout, progress, assumeSc }) {
  const finished = new AbortController();
  const limit = AbortSignal.timeout(timeout * 1000);
  const signal = AbortSignal.any([finished.signal, limit]);
  try {
    const attempt = await prove(program, {
      startSolver: starter(signal),
      jobs: 1,
      signal,
      progress,
      assumeSc,
      patience: timeout / 2,
    });
    return { prover: attempt.proved ? 'proved' : 'not proved', attempt };
  } catch (error) {
    if (limit.aborted) return { prover: 'timed out' };
    throw error;
  } finally {
    finished.abort();
  }
}

/** The proof under `progress` speaks only of locks, so an execution in which a thread spins or awaits a signal agrees with it. */
function isDeadlock({ steps, explanation }, { operations }) {
  const locks = operations.flatMap(({ points }) => points.filter(({ instruction }) => instruction.kind === 'lock'));
  const waitsForLock = ({ line }) => locks.some(({ span }) => span.start.line === line);
  return steps.filter(({ pending }) => pending).every(waitsForLock) && !/\bspin|\bsignal/.test(explanation.join());
}

function outcomeOf({ prover, counterexample, disagreement }) {
  if (disagreement) return 'disagreement';
  if (prover === 'proved') return counterexample ? 'refuted' : 'verified';
  if (prover === 'timed out') return 'timed out';
  return counterexample ? 'refuted' : 'unknown';
}

/**
 * Runs the explorer and the prover apart on one program. They disagree if it is proved although an execution fails,
 * breaks an annotation, races, deadlocks under `progress`, or reaches a state outside the proved invariant.
 */
export async function runTrial(program, options) {
  const { prover, attempt } = await proveWithin(program, options);
  const monitor = attempt?.proved ? new InvariantMonitor(attempt) : undefined;
  monitor?.sample();
  const { progress, assumeSc, spurious } = options;
  const common = { progress, spurious };
  const searches = [await search(program, { ...common, effort: 'brief' })];
  // Only a proved mutant can disagree, so the others get less time.
  const timeLimitMs = (options.searchTime * 1000) / (monitor ? 1 : 3);
  if (!searches[0].counterexample) searches.push(await search(program, { ...common, effort: 'deep', timeLimitMs }));
  const found = (kind) => searches.find((each) => each[kind])?.[kind];

  const stuck = progress ? found('stuck') : undefined;
  const counterexample = found('counterexample') ?? stuck;
  const { failure } =
    found('counterexample') ??
    found('brokenInvariant') ??
    found('faultySpecification') ??
    (assumeSc ? undefined : found('race')) ??
    (stuck && isDeadlock(stuck, program) ? stuck : {});
  const explorer = failure && `line ${failure.line}: ${failure.message}`;
  const disagreement = monitor && (explorer ?? (monitor.broken && `a reachable state breaks ${monitor.broken}`));
  const outcome = outcomeOf({ prover, counterexample, disagreement });
  return { outcome, prover, explorer, disagreement, statesChecked: monitor?.states ?? 0 };
}
