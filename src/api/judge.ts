// Decides the verdict. It is trusted: nothing else in `verify`, `explain` or `emit` says `verified` or `refuted`.
import type { SearchResult } from '../explore/search.js';
import type { Counterexample } from '../explore/trace/counterexample.js';
import { type Message, runError, type VerifyResult } from '../report/result.js';
import type { Source } from '../syntax/span.js';
import type { ProofSummary } from '../worker/summaries.js';
import type { ContestOutcome } from './contest.js';
import type { VerifyOptions } from './options.js';
import type { Conclusion } from './subject.js';

interface Located {
  readonly message: string;
  readonly line: number;
  readonly column: number;
}

/** An error that reaches from a place to the end of its line, in the program or else in a file that it includes. */
export function errorAt(program: Source, code: string, { message, line, column }: Located, included?: Source): Message {
  const text = (included ?? program).text.split('\n')[line - 1]?.replace(/\s*(\/\/.*)?$/, '') ?? '';
  const end = { line, column: Math.max(column, text.length) + 1 };
  return {
    code,
    severity: 'error',
    message,
    span: { start: { line, column }, end, ...(included && { source: included }) },
  };
}

/** The verdict of the prover alone. */
export function judgeProof({ proved, obligations, diagnostics }: ProofSummary): Conclusion<object> {
  if (proved && (obligations.length === 0 || obligations.some(({ answer }) => answer !== 'unsat')))
    throw new Error('the prover claimed a proof that it had not checked');
  return { verdict: proved ? 'verified' : 'unknown', diagnostics, obligations };
}

export type Judgement = Conclusion<Pick<VerifyResult, 'counterexample' | 'search' | 'inferred' | 'explanation'>>;

type Finding = 'counterexample' | 'brokenInvariant' | 'faultySpecification' | 'race' | 'stuck';

/** Whether a search leaves nothing for the prover to decide. */
export const isDecisive = (
  { counterexample, faultySpecification, stuck }: SearchResult,
  { progress }: VerifyOptions,
): boolean => Boolean(counterexample ?? faultySpecification ?? (progress && stuck));

const DISAGREEMENT = runError('disagreement', 'a bug in hindsight: it proved what this execution breaks');
const UNFINISHED_SEARCH = runError('timeout', 'time ran out before the search for stuck executions was done');

/** Weighs the searches against the proof. The failure of the `counterexample` is always the first diagnostic. */
export function judge(
  { source, included = [] }: { readonly source: Source; readonly included?: readonly Source[] },
  { searches, smaller, proof, interruption }: ContestOutcome,
  { progress, assumeSc, search }: VerifyOptions = {},
): Judgement {
  const states = searches.reduce((sum, each) => sum + each.states, 0);
  const found = (kind: Finding): Counterexample | undefined => searches.find((each) => each[kind])?.[kind];
  const failureOf = ({ failure }: Counterexample): Message =>
    errorAt(
      source,
      failure.kind,
      failure,
      included.find(({ file }) => file === failure.file),
    );
  const showing = (counterexample: Counterexample, verdict: Judgement['verdict'], ...others: Message[]): Judgement => {
    return { verdict, diagnostics: [failureOf(counterexample), ...others], counterexample, states };
  };
  const warningOf = (counterexample: Counterexample, note: string): Message => {
    return { ...failureOf(counterexample), severity: 'warning', notes: [{ message: note }], counterexample };
  };

  const [refutation, faultySpecification, stuck] = [
    found('counterexample'),
    found('faultySpecification'),
    found('stuck'),
  ];
  const obstacle = found('brokenInvariant') ?? (assumeSc ? undefined : found('race'));
  const broken = refutation ?? faultySpecification ?? obstacle;
  if (broken && proof?.proved) return showing(broken, 'error', DISAGREEMENT);
  if (refutation) return showing(refutation, 'refuted');
  if (faultySpecification) return showing(faultySpecification, 'bad-input');
  if (stuck && progress) return showing(stuck, 'refuted');
  if (interruption?.verdict === 'error') return { ...interruption, states };

  const warnings = stuck ? [warningOf(stuck, 'this does not affect the verdict, unless you pass --progress')] : [];
  const { verdict, diagnostics = [], obligations } = proof ? judgeProof(proof) : ({} as Partial<Judgement>);
  const searched = searches.length > 1 && !searches.some(({ timedOut }) => timedOut);
  const owesSearch = progress && search !== false && !searched;
  if (verdict === 'verified' && !owesSearch)
    return { verdict, diagnostics: [...warnings, ...diagnostics], obligations, states, searched };

  if (smaller) {
    const flags = Object.entries(smaller.defines)
      .map(([name, value]) => `-D ${name}=${value}`)
      .join(' ');
    const warning = warningOf(
      smaller.counterexample,
      `no such execution was found with the sizes as written; ${flags} reproduces this one`,
    );
    warnings.unshift({ ...warning, code: 'smaller-constants', message: `with ${flags}, ${warning.message}` });
  }
  const endings = interruption?.diagnostics ?? (verdict === 'verified' ? [UNFINISHED_SEARCH] : []);
  const rest = [...warnings, ...diagnostics, ...endings];
  const shown = obstacle
    ? showing(obstacle, 'unknown', ...rest)
    : { verdict: 'unknown' as const, diagnostics: rest, states };
  return { ...shown, obligations, search: searches.at(-1), searched };
}
