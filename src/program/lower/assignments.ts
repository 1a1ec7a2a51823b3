import type { Span } from '../../syntax/span.js';
import { binary } from '../builders.js';
import { isLocation, typesOf, type Statement, type Value, type Values } from '../check/checked.js';
import type { Variable } from '../declarations.js';
import type { Expression, Place } from '../expression.js';
import { compareAndExchange, mentioned } from './atomics.js';
import { at, boundVariable, isLocal, reference, temporary, zip, type Frame } from './frame.js';
import { lowerFollower } from './ghost-code.js';
import { inline } from './inline.js';
import { eachOutcome, evaluate, evaluatePlace, store } from './values.js';

type Destination = Place | { readonly kind: 'variable'; readonly variable: Variable };

/** An assignment statement: the nodes on the left, then the right side, then one step that writes all places. */
export function assign(statement: Extract<Statement, { kind: 'assign' }>, frame: Frame): void {
  const { targets, values, span } = statement;
  const { builder } = frame;
  const destinations = targets.map((target): Destination =>
    isLocation(target)
      ? evaluatePlace(target, frame)
      : { kind: 'variable', variable: boundVariable(target.variable, frame) },
  );
  const locals = destinations.flatMap((destination) => (destination.kind === 'variable' ? [destination.variable] : []));
  const isTuple = values.kind === 'tuple' && values.elements.length > 1;
  if (locals.length === destinations.length && !isTuple) return storeAll(locals, values, frame);

  const results = isTuple
    ? readTogether(values.elements, destinations, values.span, frame)
    : evaluateAll(values, frame);
  const pairs = zip(destinations, results);
  builder.atomically(at(span, frame), () => {
    for (const [place, value] of pairs) {
      if (place.kind !== 'variable') builder.emitShared({ kind: 'write', place, value }, at(span, frame));
    }
    lowerFollower(statement, frame);
  });
  assignLocals(
    pairs.flatMap(([target, value]) => (target.kind === 'variable' ? [[target.variable, value] as const] : [])),
    span,
    frame,
  );
}

/** `place += value` finds its place once, reads it, computes the value, and writes. */
export function update(
  { place: location, operator, value, span, after }: Extract<Statement, { kind: 'update' }>,
  frame: Frame,
): void {
  const place = evaluatePlace(location, frame);
  const old = temporary(location, frame);
  frame.builder.emitShared({ kind: 'read', target: old, place }, at(location.span, frame));
  const result = binary(reference(old), operator, evaluate(value, frame));
  frame.builder.atomically(at(span, frame), () => {
    frame.builder.emitShared({ kind: 'write', place, value: result }, at(span, frame));
    lowerFollower({ after }, frame);
  });
}

/** The right side of a tuple assignment: elements that are places are read in one step, after all else. */
function readTogether(
  elements: readonly Value[],
  destinations: readonly Destination[],
  span: Span,
  frame: Frame,
): Expression[] {
  const operands = elements.map((element) =>
    isLocation(element) && !isLocal(element, frame)
      ? { element, place: evaluatePlace(element, frame) }
      : { element, result: evaluate(element, frame) },
  );
  // A read goes straight to its variable unless the statement still needs that variable's old value.
  const places = destinations.filter((destination) => destination.kind !== 'variable');
  const needed = mentioned([...places, ...operands.map((operand) => operand.place ?? operand.result)]);
  const results: Expression[] = [];
  frame.builder.atomically(at(span, frame), () => {
    for (const [{ element, place, result }, destination] of zip(operands, destinations)) {
      if (!place) {
        results.push(result);
        continue;
      }
      const target =
        destination.kind === 'variable' && !needed.has(destination.variable)
          ? destination.variable
          : temporary(element, frame);
      frame.builder.emitShared({ kind: 'read', target, place }, at(element.span, frame));
      results.push(reference(target));
    }
  });
  return results;
}

/** Computes the values one after another, then assigns the targets at once. */
export function storeAll(targets: readonly Variable[], values: Values, frame: Frame): void {
  if (values.kind === 'exchange') return compareAndExchange(targets, values, frame);
  if (values.kind === 'call') return inline(values, frame, (results, _, callee) => storeAll(targets, results, callee));
  if (targets.length > 1) return assignLocals(zip(targets, evaluateAll(values, frame)), values.span, frame);
  for (const [target, value] of zip(targets, values.elements)) store(target, value, frame);
}

export function evaluateAll(values: Values, frame: Frame): Expression[] {
  if (values.kind === 'tuple') return values.elements.map((element) => evaluate(element, frame));
  const sources =
    values.kind === 'exchange' ? values.places : typesOf(values).map((type) => ({ type, span: values.span }));
  const targets = sources.map((source) => temporary(source, frame));
  storeAll(targets, values, frame);
  return targets.map(reference);
}

/** Runs the values for their effects. */
export function discard(values: Values, frame: Frame): void {
  if (values.kind === 'call') return inline(values, frame, (results, _, callee) => discard(results, callee));
  if (values.kind === 'exchange') return void evaluateAll(values, frame);
  for (const element of values.elements) eachOutcome(element, frame, (outcome) => evaluate(outcome, frame));
}

export function assignLocals(pairs: readonly (readonly [Variable, Expression])[], span: Span, frame: Frame): void {
  const changes = pairs.filter(([target, value]) => value.kind !== 'variable' || value.variable !== target);
  if (changes.length === 0) return;
  const targets = changes.map(([target]) => target);
  frame.builder.emit({ kind: 'assign', targets, values: changes.map(([, value]) => value) }, at(span, frame));
}
