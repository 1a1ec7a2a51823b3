import type { Manifest } from '../emit/manifest.js';
import type { ConditionDetail, ConditionSummary, Explanation } from '../explain/explanation.js';
import type { Counterexample } from '../explore/trace/counterexample.js';
import type { SearchResult } from '../explore/search.js';
import type { Answer, ProofPhase, Reason } from '../prove/attempt.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Source, Span } from '../syntax/span.js';

export type Verdict = 'verified' | 'refuted' | 'unknown' | 'bad-input' | 'error';

export const EXIT_CODES: Readonly<Record<Verdict, number>> = {
  verified: 0,
  refuted: 1,
  unknown: 2,
  'bad-input': 3,
  error: 4,
};

/** A diagnostic of any stage. One about the run as a whole, such as a timeout, has no span. */
export interface Message extends Omit<Diagnostic, 'span'> {
  readonly span?: Span;
  /** On the first failure of a proof: its likeliest cause. The notes have it in words, with something to try. */
  readonly reason?: Reason;
  /** The execution that a warning is about. */
  readonly counterexample?: Counterexample;
}

/** What can go wrong around a program, as opposed to in it. */
export type RunCode =
  | 'usage'
  | 'timeout'
  | 'solver-failure'
  | 'out-of-memory'
  | 'disturbed'
  | 'internal'
  | 'disagreement'
  | 'no-condition'
  | 'output'
  | 'kept-file'
  | 'manifest'
  | 'changed-source'
  | 'incomplete'
  | 'narrowed-claim'
  | 'missing-file'
  | 'edited-file'
  | 'unlisted-file';

export const runError = (code: RunCode, message: string): Message => ({ code, severity: 'error', message });
export const runWarning = (code: RunCode, message: string): Message => ({ code, severity: 'warning', message });

/** One clause of the proof. */
export interface Obligation {
  readonly id: string;
  readonly kind: string;
  /** The included file that it arises in, unless that is the program itself. */
  readonly sourceFile?: string;
  readonly line: number;
  readonly column: number;
  /** Completes "could not prove that ...". */
  readonly description: string;
  /** `unsat` means that it holds. Absent if the solver was not asked. */
  readonly answer?: Answer;
  /** Inference did not get to it, so that it fails says nothing. */
  readonly unreached?: boolean;
}

export type Phase = 'start-up' | 'search' | ProofPhase | 'explaining';

export interface Stats {
  readonly solver: string;
  readonly clauses: number;
  readonly queries: number;
  /** Sent to solvers. */
  readonly bytes: number;
  /** Visited by the search. */
  readonly states: number;
  readonly seconds: number;
  /** In seconds. The deeper search overlaps the proof, so they can add up to more than the whole. */
  readonly phases: Readonly<Partial<Record<Phase, number>>>;
}

/** Unless it is written, the names of the operations chose it. */
export type SpecificationName = NonNullable<Manifest['specification']>;

/** What `verified` means for this program and these options. All of it is absent if the program has an error. */
export interface Claim {
  readonly specification?: SpecificationName;
  /** Each completes "Assumes that ...". */
  readonly assumptions?: readonly string[];
  /** What stands behind freedom from deadlock, if that is claimed: a proof about locks, and a search for the rest. */
  readonly progress?: 'locks' | 'locks-and-search';
  /** The written invariants, `@contains` and `@outflow` are no part of it. */
  readonly annotationsIgnored?: boolean;
}

/** What every command reports. */
export interface Result extends Claim {
  /** The program's path; for `check`, the directory's until the program is found. */
  readonly file: string;
  readonly verdict: Verdict;
  readonly diagnostics: readonly Message[];
  readonly stats: Stats;
  /** Absent if the file could not be read. */
  readonly source?: Source;
  /** The files that a C program includes. */
  readonly included?: readonly Source[];
  /** The C functions that neither an operation nor the set-up reaches. */
  readonly leftOut?: readonly string[];
  readonly obligations: readonly Obligation[];
  /** What was thrown, if the verdict is `error`. */
  readonly cause?: unknown;
}

export interface VerifyResult extends Result {
  /** A refutation, or with `unknown` an execution that breaks a written invariant or has a data race. */
  readonly counterexample?: Counterexample;
  /** How far the search went, if the verdict is `unknown`. */
  readonly search?: SearchResult;
  /** The inferred ghosts and `def` blocks, if they were asked for and the verdict is `verified`. */
  readonly inferred?: string;
  /** The proof or the failed attempt, if it was asked for and the program is not refuted. */
  readonly explanation?: Explanation;
}

export interface ExplainResult extends Result {
  /** The whole proof, unless a line or a condition was asked for. */
  readonly explanation?: Explanation;
  readonly atLine?: { readonly line: number; readonly conditions: readonly ConditionSummary[] };
  readonly condition?: ConditionDetail;
}

export interface EmitResult extends Result {
  /** Absent if nothing was written. */
  readonly written?: { readonly directory: string; readonly files: readonly string[] };
}

export interface CheckResult extends Result {
  readonly directory: string;
}

export type AnyResult = VerifyResult & EmitResult & ExplainResult & Partial<CheckResult>;

export const NO_STATS: Stats = { solver: 'none', clauses: 0, queries: 0, bytes: 0, states: 0, seconds: 0, phases: {} };
