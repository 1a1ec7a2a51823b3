import type { Variable } from '../../program/declarations.js';
import type { Span } from '../../syntax/span.js';
import type { Failure } from '../trace/counterexample.js';
import type { Value } from './run.js';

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

  get refutes(): boolean {
    return this.kind !== 'invariant' && this.kind !== 'loop-invariant' && this.kind !== 'hypothesis';
  }
}

export interface FaultDetails {
  /** The variables of a broken claim, and the values that break it. */
  readonly witnesses?: readonly Witness[];
  /** The node that was used, or freed again, after it was freed. */
  readonly freed?: Value;
}

export interface Witness {
  readonly variable: Variable;
  readonly value: Value;
}

/** Ends an execution that cannot be followed further, such as one whose integers outgrow a double. It shows nothing. */
export class Abandoned extends Error {}
