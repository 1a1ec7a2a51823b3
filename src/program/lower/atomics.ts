// The read-modify-write instructions. Their operands are evaluated first; the rest is one step.
import type { Span } from '../../syntax/span.js';
import { all, same } from '../builders.js';
import type { Exchange, Followed, Swap, Value } from '../check/checked.js';
import type { Variable } from '../declarations.js';
import type { Expression, Place } from '../expression.js';
import { variablesOf } from '../traversal.js';
import { assignLocals } from './assignments.js';
import type { Label } from './builder.js';
import { at, reference, temporary, zip, type Frame } from './frame.js';
import { lowerFollower } from './ghost-code.js';
import { evaluate, evaluatePlace } from './values.js';

interface Operands extends Followed {
  readonly places: readonly Place[];
  readonly expected: readonly Expression[];
  readonly desired: readonly Expression[];
}

export function compareAndSwap(cas: Swap & { readonly span: Span }, yes: Label, no: Label, frame: Frame): void {
  const operands = evaluateOperands(cas, frame);
  const olds = cas.places.map((place) => temporary(place, frame));
  swap(operands, olds, { yes, no, spurious: frame.environment.spurious }, cas.span, frame);
}

export function compareAndExchange(targets: readonly Variable[], exchange: Exchange, frame: Frame): void {
  const operands = evaluateOperands(exchange, frame);
  const needed = mentioned([...operands.places, ...operands.expected, ...operands.desired]);
  const olds = zip(targets, exchange.places).map(([target, place]) =>
    needed.has(target) || exchange.after ? temporary(place, frame) : target,
  );
  const done = frame.builder.label();
  swap(operands, olds, { yes: done, no: done, spurious: false }, exchange.span, frame);
  frame.builder.place(done);
  assignLocals(zip(targets, olds.map(reference)), exchange.span, frame);
}

export function fetchAndAdd(target: Variable, faa: Extract<Value, { kind: 'faa' }>, frame: Frame): void {
  const place = evaluatePlace(faa.place, frame);
  const amount = evaluate(faa.amount, frame);
  const old = mentioned([place, amount]).has(target) || faa.after ? temporary(faa.place, frame) : target;
  const origin = at(faa.span, frame);
  frame.builder.atomically(origin, () => {
    frame.builder.emitShared({ kind: 'read', target: old, place }, origin);
    frame.builder.emitShared(
      { kind: 'write', place, value: { kind: 'binary', operator: '+', left: reference(old), right: amount } },
      origin,
    );
    lowerFollower(faa, frame, old);
  });
  assignLocals([[target, reference(old)]], faa.span, frame);
}

export function mentioned(expressions: readonly Expression[]): Set<Variable> {
  return new Set(expressions.flatMap((expression) => [...variablesOf(expression)]));
}

function evaluateOperands({ places, expected, desired, after }: Swap, frame: Frame): Operands {
  return {
    after,
    places: places.map((place) => evaluatePlace(place, frame)),
    expected: expected.map((value) => evaluate(value, frame)),
    desired: desired.map((value) => evaluate(value, frame)),
  };
}

function swap(
  { places, expected, desired, after }: Operands,
  olds: readonly Variable[],
  { yes, no, spurious }: { yes: Label; no: Label; spurious: boolean },
  span: Span,
  frame: Frame,
): void {
  const { builder } = frame;
  const origin = at(span, frame);
  builder.atomically(origin, () => {
    const [equal, success, failure] = [builder.label(), builder.label(), builder.label()];
    for (const [target, place] of zip(olds, places)) builder.emitShared({ kind: 'read', target, place }, origin);
    if (expected.length === 0) builder.jump(equal);
    else {
      const condition = all(zip(olds, expected).map(([old, value]) => same(reference(old), value)));
      builder.fork({ kind: 'branch', condition }, origin, [equal, failure]);
    }
    builder.place(equal);
    if (spurious) builder.fork({ kind: 'choose', spurious }, origin, [success, failure]);
    else builder.jump(success);
    builder.place(success);
    for (const [place, value] of zip(places, desired)) builder.emitShared({ kind: 'write', place, value }, origin);
    lowerFollower({ after }, frame, olds[0]);
    builder.jump(yes);
    builder.place(failure);
    builder.jump(no);
  });
}
