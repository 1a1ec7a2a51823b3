import type { Span } from '../syntax/span.js';
import { and, type Term } from './term.js';

/** An unknown of the system. Its parameters are constants that occur nowhere else. */
export interface Relation {
  readonly name: string;
  readonly description: string;
  readonly parameters: readonly Term[];
}

/** Says `guard => relation(args)`. */
export interface Application {
  readonly relation: Relation;
  readonly args: readonly Term[];
  readonly guard: Term;
}

/** A piece of the path to an obligation. The path takes it in the models where `taken` is true. */
export interface Waypoint {
  readonly span: Span;
  /** Such as "is false" or "fails spuriously"; empty for a plain statement. */
  readonly remark: string;
  readonly taken: Term;
}

/** A conjunction of assumptions. Clauses share segments by identity, so a solver can keep a common prefix loaded. */
export interface Segment {
  readonly facts: readonly Term[];
  readonly applications: readonly Application[];
  readonly waypoints: readonly Waypoint[];
}

export interface Goal {
  readonly formula: Term;
  /** Completes "could not prove that ...". */
  readonly description: string;
  readonly span: Span;
}

export type Head =
  | { readonly kind: 'relation'; readonly application: Application }
  /** All of them must hold. */
  | { readonly kind: 'goals'; readonly goals: readonly Goal[] };

export type ClauseKind =
  | 'initialisation'
  | 'memory-safety'
  | 'assertion'
  | 'node-invariant'
  | 'interference'
  | 'hypothesis-initiation'
  | 'hypothesis-consecution'
  | 'hypothesis'
  | 'flow'
  | 'linearization'
  | 'lock-order'
  | 'race'
  | 'outline'
  | 'lemma';

/** `body => head`, for every interpretation of the symbols in it. */
export interface Clause {
  /** Unique, safe as a file name, and free of line numbers, such as `add.flow.2`. */
  readonly id: string;
  readonly kind: ClauseKind;
  readonly span: Span;
  /** Completes "could not prove that ...". */
  readonly description: string;
  readonly body: readonly Segment[];
  readonly head: Head;
  /** What to show of a countermodel, labelled in the program's own names. */
  readonly shown: readonly Shown[];
}

export interface Shown {
  readonly label: string;
  /** Of an array, the element at 0. */
  readonly term: Term;
  readonly array?: { readonly length?: number; readonly at: (index: Term) => Term };
  /** It means nothing in a model in which this is false. */
  readonly when?: Term;
}

export interface HornSystem {
  readonly relations: readonly Relation[];
  readonly clauses: readonly Clause[];
}

/** Each relation as a conjunction of formulas over its parameters. */
export type Solution = ReadonlyMap<Relation, readonly Term[]>;

export const goalOf = (head: Head & { kind: 'goals' }): Term => and(...head.goals.map((goal) => goal.formula));

/** The relations that a clause assumes. */
export function assumedRelations(clause: Clause): Set<Relation> {
  return new Set(clause.body.flatMap((segment) => segment.applications.map(({ relation }) => relation)));
}
