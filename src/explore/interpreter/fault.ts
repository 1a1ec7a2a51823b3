// The ways in which a step does not get to its end.

import type { Variable } from '../../program/declarations.js';
import type { Purpose } from '../../program/graph.js';
import type { Span } from '../../syntax/span.js';
import type { Failure } from '../trace/counterexample.js';
import type { Pending } from './effects.js';
import type { Value } from './run.js';

/** In place of a next point: the step cannot be taken, and what it did so far must be discarded. */
export const BLOCKED = -1;

/** Ends an execution that has gone wrong. */
export class Fault extends Error {
  constructor(
    readonly kind: Failure['kind'],
    readonly span: Span,
    message: string,
    readonly details: FaultDetails = {},
  ) {
    super(message);
  }

  get class(): FaultClass {
    return CLASSES[this.kind] ?? 'counterexample';
  }

  /** No execution goes on past it, whatever is being looked for. */
  get isError(): boolean {
    return this.class === 'counterexample' || this.class === 'faultySpecification';
  }
}

/** The field of a search's result that reports a fault. */
export type FaultClass = 'counterexample' | 'brokenInvariant' | 'stuck' | 'race' | 'faultySpecification';

const CLASSES: Partial<Record<Failure['kind'], FaultClass>> = {
  invariant: 'brokenInvariant',
  'loop-invariant': 'brokenInvariant',
  hypothesis: 'brokenInvariant',
  stuck: 'stuck',
  'data-race': 'race',
  specification: 'faultySpecification',
};

export interface FaultDetails {
  /** Why a failed assertion is there, if the user did not write it. */
  readonly purpose?: Purpose;
  /** The variables of a broken claim, and the values that break it. */
  readonly witnesses?: readonly Witness[];
  /** The node that was used, or freed again, after it was freed. */
  readonly freed?: Value;
  /** The threads that race, or that are stuck. */
  readonly pending?: readonly Pending[];
}

export interface Witness {
  readonly variable: Variable;
  readonly value: Value;
}

/** Ends an execution that cannot be followed further, such as one whose integers outgrow a double. It shows nothing. */
export class Abandoned extends Error {}
