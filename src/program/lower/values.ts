// Evaluation goes left to right, and each shared read is a step of its own.
//
// An evaluated operand stays valid while later ones run: it mentions only locals and constant globals, an expression
// assigns nothing but fresh variables, and the target of a statement is assigned after everything is evaluated.
import type { Span } from '../../syntax/span.js';
import { isLocation, type Location, type Value } from '../check/checked.js';
import { BOOL, type Variable } from '../declarations.js';
import type { Expression, NamedPlace, Place } from '../expression.js';
import { substitute } from '../traversal.js';
import { assignLocals, storeAll } from './assignments.js';
import { compareAndSwap, fetchAndAdd } from './atomics.js';
import type { Label } from './builder.js';
import { at, isLocal, reference, temporary, type Frame } from './frame.js';
import { inline } from './inline.js';

/** Emits the steps that compute the value, and returns it as an expression that needs none. */
export function evaluate(value: Value, frame: Frame): Expression {
  if (value.kind === 'atom') return substitute(value.expression, frame.bindings);
  if (value.kind === 'global' && isLocal(value, frame)) return { kind: 'global', global: value.global };
  if (value.kind === 'unary')
    return { kind: 'unary', operator: value.operator, operand: evaluate(value.operand, frame) };
  if (value.kind === 'hash') return { kind: 'hash', operand: evaluate(value.operand, frame) };
  if (value.kind === 'binary' && !shortCircuits(value, frame)) {
    const left = evaluate(value.left, frame);
    return { kind: 'binary', operator: value.operator, left, right: evaluate(value.right, frame) };
  }
  if (value.kind === 'conditional' && !shortCircuits(value, frame)) {
    const condition = evaluate(value.condition, frame);
    return {
      kind: 'conditional',
      condition,
      whenTrue: evaluate(value.whenTrue, frame),
      whenFalse: evaluate(value.whenFalse, frame),
    };
  }
  const target = temporary(value, frame);
  store(target, value, frame);
  return reference(target);
}

export function evaluatePlace(location: Location, frame: Frame): Place {
  if (location.kind === 'global') return { kind: 'global', global: location.global };
  if (location.kind === 'field') return { kind: 'field', node: evaluate(location.node, frame), field: location.field };
  const array = evaluateArray(location.array, frame);
  return { kind: 'element', array, index: evaluate(location.index, frame) };
}

/** The global or field that an array is, or that its variable is bound to. */
export function evaluateArray(array: Value, frame: Frame): NamedPlace {
  return (isLocation(array) ? evaluatePlace(array, frame) : evaluate(array, frame)) as NamedPlace;
}

/** Computes the value into the target, which is assigned last. */
export function store(target: Variable, whole: Value, frame: Frame): void {
  const { builder } = frame;
  eachOutcome(whole, frame, (value) => {
    const origin = at(value.span, frame);
    if (isLocation(value) && !isLocal(value, frame)) {
      builder.emitShared({ kind: 'read', target, place: evaluatePlace(value, frame) }, origin);
    } else if (value.kind === 'malloc') builder.emit({ kind: 'allocate', target }, origin);
    else if (value.kind === 'nondet') builder.emit({ kind: 'havoc', target }, origin);
    else if (value.kind === 'faa') fetchAndAdd(target, value, frame);
    else if (value.kind === 'call' || value.kind === 'exchange') storeAll([target], value, frame);
    else if (value.kind === 'ghost' || value.kind === 'method') throw new Error('A ghost atom got past the checker.');
    else assignLocals([[target, evaluate(value, frame)]], value.span, frame);
  });
}

/** Lowers the control flow of a value, and lets `use` consume what is left of it on each path. */
export function eachOutcome(value: Value, frame: Frame, use: (outcome: Value) => void): void {
  const truth = (holds: boolean) => () => use(literal(holds, value.span));
  const rest = (part: Value) => () => eachOutcome(part, frame, use);
  if (value.kind === 'cas') return ifElse(value, frame, truth(true), truth(false));
  if (!shortCircuits(value, frame)) return use(value);
  if (value.kind === 'conditional') return ifElse(value.condition, frame, rest(value.whenTrue), rest(value.whenFalse));
  if (value.kind !== 'binary') return use(value);
  if (value.operator === '||') return ifElse(value.left, frame, truth(true), rest(value.right));
  ifElse(value.left, frame, rest(value.right), truth(value.operator === '==>'));
}

export function ifElse(condition: Value, frame: Frame, whenTrue: () => void, whenFalse: () => void): void {
  const { builder } = frame;
  const [yes, no, done] = [builder.label(), builder.label(), builder.label()];
  branch(condition, yes, no, frame);
  builder.place(yes);
  whenTrue();
  builder.jump(done);
  builder.place(no);
  whenFalse();
  builder.continueAt(done);
}

export function branch(value: Value, yes: Label, no: Label, frame: Frame): void {
  const { builder } = frame;
  if (value.kind === 'cas') return compareAndSwap(value, yes, no, frame);
  if (value.kind === 'nondet')
    return builder.fork({ kind: 'choose', spurious: false }, at(value.span, frame), [yes, no]);
  if (value.kind === 'unary' && !isLocal(value, frame)) return branch(value.operand, no, yes, frame);
  if (value.kind === 'call') {
    return inline(value, frame, (values, _, callee) => {
      const result = values.kind === 'tuple' ? values.elements[0] : { ...values, type: BOOL };
      if (result) branch(result, yes, no, callee);
    });
  }
  if (value.kind === 'binary' && isLogical(value) && !isLocal(value, frame)) {
    const right = builder.label();
    if (value.operator === '||') branch(value.left, yes, right, frame);
    else branch(value.left, right, value.operator === '&&' ? no : yes, frame);
    builder.place(right);
    return branch(value.right, yes, no, frame);
  }
  if (value.kind === 'conditional' && !isLocal(value, frame)) {
    return eachOutcome(value, frame, (outcome) => branch(outcome, yes, no, frame));
  }
  const condition = evaluate(value, frame);
  if (condition.kind === 'bool') builder.jump(condition.value ? yes : no);
  else builder.fork({ kind: 'branch', condition }, at(value.span, frame), [yes, no]);
}

/** Whether some operand takes steps that must be skipped on some path. */
function shortCircuits(value: Value, frame: Frame): boolean {
  if (value.kind === 'conditional') return !isLocal(value, frame);
  return value.kind === 'binary' && isLogical(value) && !isLocal(value.right, frame);
}

function isLogical({ operator }: Extract<Value, { kind: 'binary' }>): boolean {
  return operator === '&&' || operator === '||' || operator === '==>';
}

function literal(value: boolean, span: Span): Value {
  return { kind: 'atom', expression: { kind: 'bool', value }, type: BOOL, span };
}
