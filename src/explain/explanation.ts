// What `explain` reports. It is plain data, with formulas as text in the input language.
import type { Round } from '../prove/attempt.js';

/** `open` means that the solver gave up, or was not asked. */
export type Status = 'proved' | 'failed' | 'open';

/** One copy of some code: an operation, and the calls through which it was inlined, outermost first. */
export interface Context {
  readonly operation: string;
  readonly calls: readonly { readonly name: string; readonly line: number }[];
  /** The included file that the code lies in, unless that is the program itself. */
  readonly file?: string;
}

export interface Assertion extends Context {
  readonly line: number;
  readonly column: number;
  /** What holds at a loop head or another cut point, or what a `return` has to show. */
  readonly kind: 'loop' | 'cut' | 'return';
  /** The step before which a call rests, under the rule over running calls. */
  readonly step?: string;
  /** What a `return` gives. */
  readonly results?: string;
  readonly facts: readonly string[];
  /** What the names in the facts that are not in the source stand for. */
  readonly glossary: readonly string[];
}

export interface FactGroup {
  /** Such as "every published Node* x". */
  readonly about: string;
  readonly facts: readonly string[];
  /** Where the user wrote them. Absent if they were inferred. */
  readonly line?: number;
}

export interface WriteCheck {
  readonly line: number;
  readonly status: Status;
  readonly conditions: readonly string[];
}

/** Its facts are the inductive invariant that proves it. */
export interface HypothesisUse extends FactGroup {
  /** The name and the claim of a written hypothesis. */
  readonly written?: { readonly name: string; readonly claim: string; readonly status: Status; readonly used: boolean };
  /** The other writes change nothing that it reads. */
  readonly checkedAgainst: readonly WriteCheck[];
}

export interface GuardedCommand extends Context, WriteCheck {
  readonly column: number;
  readonly guard: readonly string[];
  readonly command: string;
  readonly glossary: readonly string[];
}

/** A step at which an operation takes effect. */
export interface EffectMark extends Context {
  readonly line: number;
  readonly column: number;
  readonly step: string;
  readonly when?: string;
  readonly written: boolean;
  /** Sample runs go against these marks, as they did against all that were tried. */
  readonly refuted?: true;
}

export interface Explanation {
  /** Only the first has `rely`, `interferences` and `lemmas`, and only the second has `effects` and `calls`. */
  readonly rule: 'rely-guarantee' | 'running-calls';
  /** How the program that was proved differs from the written one. */
  readonly reduction?: string;
  readonly outline: readonly Assertion[];
  /** How the heap represents the abstract state: the flow model of a set, or the `@abstraction`. */
  readonly abstraction: readonly FactGroup[];
  readonly effects: readonly EffectMark[];
  /** The inferred ghosts and their code, as declarations of the input language. */
  readonly ghosts: readonly string[];
  readonly invariants: readonly FactGroup[];
  /** What holds of two running calls, or of one and any node or integer. */
  readonly calls: readonly FactGroup[];
  readonly rely: readonly FactGroup[];
  readonly lemmas: readonly FactGroup[];
  readonly hypotheses: readonly HypothesisUse[];
  readonly interferences: readonly GuardedCommand[];
  /** With `progress`: a thread waits only for a lock that comes after all that it holds. */
  readonly lockOrder: readonly string[];
  /** The facts of a second proof, that no plain access of a C program races. */
  readonly races: readonly FactGroup[];
  /** `kept` is what minimising left of the last round. Only a proof that succeeds is minimised. */
  readonly fixpoint: { readonly rounds: readonly Round[]; readonly kept?: Round };
}

export interface ConditionSummary {
  readonly id: string;
  readonly kind: string;
  readonly line: number;
  readonly column: number;
  readonly description: string;
  readonly status: Status;
  /** Inference did not get to it, so that it fails says nothing. */
  readonly unreached?: boolean;
}

export interface PathStep {
  readonly line: number;
  readonly text: string;
  /** Such as "is false"; empty for a plain statement. */
  readonly remark: string;
  /** The condition also covers paths that do not take it. */
  readonly optional: boolean;
}

export interface Assumption extends FactGroup {
  /** Of inferred facts in a condition that holds: some that are enough for it. */
  readonly needed?: readonly string[];
}

/** A state in which the assumptions hold and the goal does not. No execution need reach it. */
export interface Countermodel {
  /** The goal that fails in it. */
  readonly breaks: string;
  /** What is true of flow and history where the path starts. */
  readonly start: readonly string[];
  readonly path: readonly PathStep[];
  /** The condition is about a write, and the state is the one before it. */
  readonly beforeWrite: boolean;
  /** The variables that hold no node, such as `key == 3` or `!linearized`. */
  readonly values: readonly string[];
  /** Each node under all its names, with its fields. Pointers to it use the first name. */
  readonly nodes: readonly { readonly names: readonly string[]; readonly facts: readonly string[] }[];
}

export interface ConditionDetail extends ConditionSummary {
  readonly path: readonly PathStep[];
  readonly assumptions: readonly Assumption[];
  readonly goals: readonly { readonly text: string; readonly status: Status; readonly line?: number }[];
  /** The file that `emit` writes for it. */
  readonly smt?: string;
  readonly countermodel?: Countermodel;
}
