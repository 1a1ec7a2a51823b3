import type { Span } from '../../syntax/span.js';
import { unsupported } from '../problem.js';
import type { Emitter, Value } from './emitter.js';
import { numberValue, truthOf } from './operators.js';

/** A function that needs no definition. Its arguments are evaluated as they are written, with no conversion. */
export interface BuiltIn {
  /** The least number of arguments. */
  readonly arity: number;
  lower(e: Emitter, args: readonly Value[], span: Span): Value;
}

type Arguments = readonly [Value, Value, Value];

export class Library extends Map<string, BuiltIn> {
  /** Defines some functions alike. One that gives no value returns 0, for success. */
  readonly define = (
    names: string,
    arity: number,
    lower: (e: Emitter, args: Arguments, span: Span) => Value | void,
  ): void => {
    for (const name of names.trim().split(/\s+/))
      this.set(name, { arity, lower: (e, args, span) => lower(e, args as Arguments, span) ?? numberValue(0) });
  };
}

/** Refuses the call on the paths where the value is not zero. */
export function refuseUnlessZero(e: Emitter, value: Value, construct: string, span: Span): void {
  e.ifElse(truthOf(e, value, span), span, () =>
    e.emit({ kind: 'refuse', problem: unsupported(construct, span) }, [], [], span),
  );
}
