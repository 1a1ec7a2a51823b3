import type { CallsPlan } from '../../encode/calls/plan.js';
import type { Schema } from '../../encode/plan.js';
import type { Fault } from '../../explore/interpreter/fault.js';
import type { ClauseKind } from '../../logic/horn.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import type { Hypothesis } from '../../program/program.js';
import type { Ghosted } from '../ghosts/choice.js';
import type { Examples } from '../learner/space.js';
import type { Proposal } from '../plan/proposal.js';

/** What earlier tries have shown. It is read afresh for each new one. */
export interface Feedback {
  readonly failedKinds: Set<ClauseKind>;
  /** The facts are known already, so the try needs next to no samples. */
  readonly isHinted?: boolean;
  readonly suggestions: Map<Hypothesis, readonly Expression[]>;
}

export const noFeedback = (): Feedback => ({ failedKinds: new Set(), suggestions: new Map() });

export interface Try extends Proposal {
  readonly name: string;
  /** The part of the remaining patience that the learner may spend on it. */
  readonly share: number;
  readonly ghosted: Ghosted;
  /** Present if the try uses the proof rule over running calls. */
  readonly calls?: CallsPlan;
  /** The relations about which the learner may find more. */
  readonly examples: ReadonlyMap<Schema, Examples>;
  /** The returns that some run reached. */
  readonly reached: ReadonlySet<Point>;
  /** The candidates are so few that the samples have probably left only true ones. */
  readonly isOptimistic: boolean;
  /** Some run failed or went against the abstraction, so the program is probably wrong. */
  readonly isDoubtful: boolean;
  /** What a run failed at, if one did. */
  readonly fault?: Fault;
}

/** A try that is made only when it is asked for. */
export interface PlannedTry {
  readonly name: string;
  make(): Try;
}

export const planned = (name: string, share: number, make: () => Omit<Try, 'name' | 'share'>): PlannedTry => ({
  name,
  make: () => ({ ...make(), name, share }),
});
