import { closingBrace } from '../check/bodies.js';
import type { Body, Call, Signature, Value } from '../check/checked.js';
import { instantiate, isLocal, zip, type Frame, type Return } from './frame.js';
import { evaluateArguments, Recursion } from './recursion.js';
import { lowerStatement } from './statements.js';
import { evaluate, evaluateArray, store } from './values.js';

/** Lowers the callee's body in place. `onReturn` consumes each result, and may jump away. */
export function inline(call: Call, caller: Frame, onReturn: Return): void {
  const { callee, span } = call;
  const { builder, environment, recursion } = caller;
  // The checker has shown that such a call comes last, so its result goes where the caller's would.
  if (recursion?.includes(callee)) return recursion.jump(callee, evaluateArguments(call, caller), span, caller);
  const done = builder.label();
  const frame: Frame = {
    environment,
    builder,
    calls: [...caller.calls, { name: callee.name, span }],
    bindings: new Map(),
    onReturn: (values, returnSpan, returning) => {
      onReturn(values, returnSpan, returning);
      builder.jump(done);
    },
  };
  if (environment.calls.cycleOf(callee)) Recursion.lower(callee, evaluateArguments(call, caller), span, frame);
  else {
    bindParameters(call, caller, frame);
    lowerBody(callee, frame);
  }
  builder.place(done);
}

function bindParameters({ callee, args }: Call, caller: Frame, frame: Frame): void {
  const { assigned } = bodyOf(callee, caller);
  for (const [parameter, argument] of zip(callee.parameters, args)) {
    // The callee cannot assign the caller's variables, so one that it only reads needs no copy.
    if (parameter.type.kind === 'array') frame.bindings.set(parameter, evaluateArray(argument, caller));
    else if (isAtomic(argument, caller) && !assigned.has(parameter))
      frame.bindings.set(parameter, evaluate(argument, caller));
    else store(instantiate(parameter, frame), argument, caller);
  }
}

/** A function with no results returns at its closing brace; the checker has shown that no other gets there. */
export function lowerBody(signature: Signature, frame: Frame): void {
  lowerStatement(bodyOf(signature, frame).statement, frame);
  const span = closingBrace(signature.declaration);
  if (signature.results.length === 0) frame.onReturn({ kind: 'tuple', elements: [], span }, span, frame);
}

export function bodyOf(signature: Signature, { environment }: Frame): Body {
  const body = environment.bodies.get(signature);
  if (!body) throw new Error(`\`${signature.name}\` was not checked.`);
  return body;
}

function isAtomic(value: Value, frame: Frame): boolean {
  return value.kind === 'atom' || (value.kind === 'global' && isLocal(value, frame));
}
