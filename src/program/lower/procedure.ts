import type { Signature } from '../check/checked.js';
import { INITIALIZER } from '../check/functions.js';
import type { Procedure } from '../graph.js';
import { assignLocals, evaluateAll } from './assignments.js';
import { Builder } from './builder.js';
import { finishProcedure } from './finish.js';
import { at, instantiate, reference, type Environment, type Frame, type Return } from './frame.js';
import { bodyOf, lowerBody } from './inline.js';
import { eachOutcome, evaluate } from './values.js';

export function lowerProcedure(signature: Signature, environment: Environment): Procedure {
  const { name, parameters, declaration } = signature;
  const builder = new Builder(declaration.name.span, name === INITIALIZER, environment.spinLocks);
  const frame: Frame = { environment, builder, calls: [], bindings: new Map(), onReturn: endOperation };
  const { assigned } = bodyOf(signature, frame);
  const changed = parameters.filter((parameter) => assigned.has(parameter));
  assignLocals(
    changed.map((parameter) => [instantiate(parameter, frame), reference(parameter)]),
    declaration.name.span,
    frame,
  );
  lowerBody(signature, frame);
  return finishProcedure({ name, span: declaration.span, parameters }, builder.entry);
}

const endOperation: Return = (values, span, frame) => {
  const [only, second] = values.kind === 'tuple' ? values.elements : [];
  if (!only || second) return frame.builder.finish(evaluateAll(values, frame), at(span, frame));
  eachOutcome(only, frame, (outcome) => frame.builder.finish([evaluate(outcome, frame)], at(span, frame)));
};
