import type { Signature } from '../check/checked.js';
import { INITIALIZER } from '../check/functions.js';
import type { Procedure } from '../graph.js';
import { assignLocals, evaluateAll } from './assignments.js';
import { Builder, type Draft } from './builder.js';
import { finishProcedure } from './finish.js';
import { at, instantiate, reference, type Environment, type Frame, type Return } from './frame.js';
import { bodyOf, lowerBody } from './inline.js';
import { Recursion } from './recursion.js';
import { eachOutcome, evaluate } from './values.js';

export function lowerProcedure(signature: Signature, environment: Environment): Procedure {
  for (;;) {
    const { size } = environment.varying;
    const entry = draft(signature, environment);
    const { name, parameters, declaration } = signature;
    if (environment.varying.size === size) return finishProcedure({ name, span: declaration.span, parameters }, entry);
  }
}

function draft(signature: Signature, environment: Environment): Draft {
  const { name, parameters, declaration } = signature;
  const builder = new Builder(declaration.name.span, name === INITIALIZER);
  const frame: Frame = { environment, builder, calls: [], bindings: new Map(), onReturn: endOperation };
  if (environment.calls.cycleOf(signature)) {
    Recursion.lower(signature, parameters.map(reference), declaration.name.span, frame);
    return builder.entry;
  }
  const { assigned } = bodyOf(signature, frame);
  const changed = parameters.filter((parameter) => assigned.has(parameter));
  assignLocals(
    changed.map((parameter) => [instantiate(parameter, frame), reference(parameter)]),
    declaration.name.span,
    frame,
  );
  lowerBody(signature, frame);
  return builder.entry;
}

const endOperation: Return = (values, span, frame) => {
  const [only, second] = values.kind === 'tuple' ? values.elements : [];
  if (!only || second) return frame.builder.finish(evaluateAll(values, frame), at(span, frame));
  eachOutcome(only, frame, (outcome) => frame.builder.finish([evaluate(outcome, frame)], at(span, frame)));
};
