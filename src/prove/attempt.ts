import type { Universal } from '../encode/calls/plan.js';
import type { Ghosted } from '../infer/ghosts/choice.js';
import type { Clause, HornSystem, Relation, Solution } from '../logic/horn.js';
import type { Variable } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import type { Point, Procedure } from '../program/graph.js';
import type { FlowModel, Program } from '../program/program.js';
import type { StartSolver } from '../solver/solver.js';
import type { Diagnostic } from '../syntax/diagnostic.js';

export type ProofPhase = 'sampling' | 'encoding' | 'inference' | 'minimising' | 'final-check';

export interface ProveOptions {
  /** The prover starts at most `jobs` solvers at a time, and closes those it starts. */
  readonly startSolver: StartSolver;
  readonly jobs: number;
  /** How many of them are worth starting for a small system. The default is all. */
  readonly cheapJobs?: number;
  /** Keep only the facts that the proof uses. The result then depends on the solver, but not on `jobs`. */
  readonly minimise?: boolean;
  /** Also prove that no threads wait for each other's locks, and that no call returns holding one. */
  readonly progress?: boolean;
  /** Take executions to be sequentially consistent, even where C does not promise it. */
  readonly assumeSc?: boolean;
  /** Join no steps, so that the invariants hold between any two of the program as it is written. */
  readonly keepsSteps?: boolean;
  /** After this many seconds the prover starts nothing new, and reports its best try. */
  readonly patience?: number;
  /** What an earlier attempt inferred. It may be stale or garbage, and only ever saves time. */
  readonly hints?: unknown;
  /** Called with each failed try that comes closer than those before. */
  readonly onAttempt?: (attempt: Attempt) => void;
  readonly signal?: AbortSignal;
  /** Called whenever it looks as if there may be no proof. */
  readonly onDoubt?: () => void;
  readonly onProgress?: (phase: ProofPhase, done: number, total: number) => void;
}

export type Answer = 'unsat' | 'sat' | 'unknown';

export type ProofCode = 'unproved' | 'unsupported' | 'unreachable' | 'memory-order';

/** docs/explain.md says what each means. */
export const REASONS = [
  'failing-run',
  'lock-order',
  'no-effect',
  'no-abstraction',
  'lost-fact',
  'missing-fact',
  'race',
  'time',
  'solver',
  'out-of-reach',
] as const;

export type Reason = (typeof REASONS)[number];

export interface ProofDiagnostic extends Diagnostic<ProofCode> {
  /** The likeliest cause of there being no proof. The notes have it in words, with something to try. */
  readonly reason?: Reason;
}

/** A point at which a call may rest, with the variable that each slot of its record then holds. */
export interface Rest {
  readonly procedure: Procedure;
  readonly point: Point;
  readonly record: readonly (Variable | undefined)[];
}

export interface CallsRole extends Universal {
  readonly kind: 'calls';
  readonly rests: readonly Rest[];
}

export type RelationRole =
  | { readonly kind: 'invariant' | 'rely' | 'lemma' }
  | CallsRole
  /** `name` is that of a written hypothesis. */
  | { readonly kind: 'hypothesis'; readonly name?: string }
  | { readonly kind: 'outline'; readonly procedure: Procedure; readonly point: Point };

/** A relation's solution in the program's own terms. */
export interface Finding {
  readonly relation: Relation;
  readonly role: RelationRole;
  /** What the facts are about: a node, a key, or the live variables. */
  readonly subjects: readonly Variable[];
  /** One for each conjunct of the relation's solution, in the same order. */
  readonly facts: readonly Expression[];
  /** It belongs to the second system, which only excludes races. */
  readonly isOfRaces?: boolean;
}

/** A step that writes shared memory. */
export interface Interference {
  readonly procedure: Procedure;
  /** The `begin` of the step. */
  readonly point: Point;
  /** The clauses that check it. */
  readonly clauses: readonly Clause[];
}

/** How many candidate facts of each role were alive after a pass over the clauses; the first entry is the start. */
export type Round = Readonly<Record<RelationRole['kind'], number>>;

export interface ProofStats {
  readonly queries: number;
  readonly bytes: number;
  readonly seconds: Readonly<Record<ProofPhase, number>>;
}

/** The prover's last try. */
export interface Attempt {
  /** The final check got `unsat` for every clause. */
  readonly proved: boolean;
  /** With its ghosts. All that follows is in terms of this program. */
  readonly program: Program;
  /** Absent if the prover does not support the program. */
  readonly ghosts?: Ghosted;
  /** Empty if the program uses something that the prover does not support. */
  readonly system: HornSystem;
  readonly solution: Solution;
  readonly answers: ReadonlyMap<Clause, Answer>;
  /** Errors for the obligations that failed, the likeliest cause first, and a warning for each unreachable line. */
  readonly diagnostics: readonly ProofDiagnostic[];
  /** The obligations that fail only because inference did not get to them. They have no diagnostic. */
  readonly unreached?: ReadonlySet<Clause>;
  readonly flowModel?: FlowModel;
  /** Present if the proof is by the rule over running calls. */
  readonly rests?: readonly Rest[];
  readonly findings: readonly Finding[];
  readonly interferences: readonly Interference[];
  readonly rounds: readonly Round[];
  /** Plain data from which a later attempt can start. */
  readonly hints?: unknown;
  readonly stats: ProofStats;
}
