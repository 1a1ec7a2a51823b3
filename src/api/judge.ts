import type { Counterexample } from '../explore/trace/counterexample.js';
import { type Message, runError, type VerifyResult } from '../report/result.js';
import type { Source } from '../syntax/span.js';
import type { Evidence } from './evidence.js';
import { type Conclusion, judgeAttempt } from './proof.js';

/** An error that reaches from a place to the end of its line. */
export function errorAt(
  source: Source,
  code: string,
  { message, line, column }: { message: string; line: number; column: number },
): Message {
  const text = source.text.split('\n')[line - 1]?.replace(/\s*(\/\/.*)?$/, '') ?? '';
  const end = { line, column: Math.max(column, text.length) + 1 };
  return { code, severity: 'error', message, span: { start: { line, column }, end } };
}

export type Judgement = Conclusion<Pick<VerifyResult, 'counterexample' | 'search' | 'inferred' | 'explanation'>>;

/** Weighs the searches against the proof. A counterexample's failure is always the first diagnostic. */
export function judge(source: Source, { searches, attempt, interruption }: Evidence): Judgement {
  const states = searches.reduce((sum, search) => sum + search.states, 0);
  const refutation = searches.find((search) => search.counterexample)?.counterexample;
  const counterexample = refutation ?? searches.find((search) => search.brokenInvariant)?.brokenInvariant;
  const failure = (found?: Counterexample): Message[] =>
    found ? [errorAt(source, found.failure.kind, found.failure)] : [];

  if (counterexample && attempt?.proved) {
    const disagreement = runError('disagreement', 'a bug in hindsight: it proved what this execution breaks');
    return { verdict: 'error', diagnostics: [...failure(counterexample), disagreement], counterexample, states };
  }
  if (refutation) return { verdict: 'refuted', diagnostics: failure(refutation), counterexample, states };
  if (interruption?.verdict === 'error') return { ...interruption, states };

  const proof = attempt && judgeAttempt(attempt);
  if (proof?.verdict === 'verified') return { ...proof, states };
  return {
    verdict: 'unknown',
    diagnostics: [...failure(counterexample), ...(proof?.diagnostics ?? []), ...(interruption?.diagnostics ?? [])],
    obligations: proof?.obligations,
    counterexample,
    search: searches.at(-1),
    states,
  };
}
