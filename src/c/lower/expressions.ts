import type { Span } from '../../syntax/span.js';
import type { CExpression } from '../parse/tree.js';
import { CProblem, unsupported } from '../problem.js';
import type { Operator } from '../types/integers.js';
import { CHAR, INT, pointerTo, type CType } from '../types/types.js';
import { readModifyWrite } from './atomics.js';
import { call } from './calls.js';
import type { Node } from './code.js';
import type { Emitter, Place, Value } from './emitter.js';
import { initialize } from './initializers.js';
import { advance, convert, mergedType, NOTHING, numberValue, operate, scalar, truthOf } from './operators.js';
import {
  addressOf,
  memberPlace,
  pointedPlace,
  read,
  registersFor,
  SEQUENTIAL,
  spilled,
  variablePlace,
  write,
} from './places.js';
import { lowerBlock } from './statements.js';
import { unordered } from './unordered.js';

type Of<Kind> = Extract<CExpression, { kind: Kind }>;

const STREAMS = ['stdout', 'stderr'];

export function valueOf(e: Emitter, expression: CExpression): Value {
  return e.nested(expression.span, () => {
    const { span } = expression;
    switch (expression.kind) {
      case 'number':
        return numberValue(expression.value, expression.type);
      case 'string':
        return scalar(pointerTo(CHAR), e.linker.token());
      case 'refused':
        throw expression.problem;
      case 'cast':
        return convert(e, valueOf(e, expression.operand), expression.type, span);
      case 'unary':
        return unary(e, expression);
      case 'binary':
        return binary(e, expression);
      case 'assign':
        return assign(e, expression, true);
      case 'conditional':
        return conditional(e, expression);
      case 'call':
        return call(e, expression);
      case 'statements':
        return lowerBlock(e, expression.body, true);
      case 'name':
        if (!expression.entity && STREAMS.includes(expression.name)) return scalar(pointerTo(CHAR), e.linker.token());
    }
    return read(e, placeOf(e, expression));
  });
}

/** Evaluates it for its effects, up to a sequence point. */
export function discard(e: Emitter, expression: CExpression): void {
  sequenced(
    e,
    () => (expression.kind === 'assign' ? assign(e, expression, false) : valueOf(e, expression)),
    expression.span,
  );
}

export function sequenced<T>(e: Emitter, lower: () => T, span: Span): T {
  const start = e.nodes.length;
  const result = lower();
  if (e.nodes.slice(start).some(({ action }) => action.kind === 'store' && action.floating)) e.mark('sequence', span);
  return result;
}

export function isLvalue(expression: CExpression): boolean {
  return (
    ['name', 'member', 'index', 'literal'].includes(expression.kind) ||
    (expression.kind === 'unary' && expression.operator === '*')
  );
}

export function placeOf(e: Emitter, expression: CExpression): Place {
  const { span } = expression;
  switch (expression.kind) {
    case 'name': {
      const { entity, name } = expression;
      if (!entity)
        throw name === 'errno'
          ? unsupported('reading `errno`', span)
          : new CProblem('unknown-name', `\`${name}\` is not declared`, span);
      if (entity.kind === 'variable') return variablePlace(e, entity, span);
      return { type: entity.type, span, address: e.linker.numberOf(entity, true) };
    }
    case 'member':
      return memberPlace(
        e,
        e.nested(span, () => placeOf(e, expression.operand)),
        expression.name,
        span,
      );
    case 'index': {
      const [left, right] = unordered(e, [() => valueOf(e, expression.left), () => valueOf(e, expression.right)], span);
      return pointedPlace(advance(e, left, right, true, span), span);
    }
    case 'literal': {
      const place = variablePlace(e, expression.variable, span);
      if (expression.variable.storage === 'automatic') initialize(e, place, expression.variable.initializer!, span);
      return place;
    }
    case 'unary':
      if (expression.operator === '*') return pointedPlace(valueOf(e, expression.operand), span);
  }
  return spilled(e, valueOf(e, expression), span);
}

/** Goes to `yes` if the expression is not zero, and else to `no`. */
export function test(e: Emitter, expression: CExpression, yes: Node, no: Node): void {
  const { span } = expression;
  if (expression.kind === 'unary' && expression.operator === '!') return test(e, expression.operand, no, yes);
  if (expression.kind !== 'binary' || (expression.operator !== '&&' && expression.operator !== '||'))
    return e.branch(
      sequenced(e, () => truthOf(e, valueOf(e, expression), span), span),
      yes,
      no,
      span,
    );
  const second = e.label();
  test(e, expression.left, expression.operator === '&&' ? second : yes, expression.operator === '&&' ? no : second);
  e.place(second);
  test(e, expression.right, yes, no);
}

function unary(e: Emitter, expression: Of<'unary'>): Value {
  const { operator, operand, span } = expression;
  if (operator === '*') return read(e, placeOf(e, expression));
  if (operator === '&') return { ...addressOf(placeOf(e, operand)), pointee: operand.span };
  const value = valueOf(e, operand);
  if (operator === '!') return operate(e, '==', value, numberValue(0), span);
  return operator === '+'
    ? operate(e, '+', value, numberValue(0), span)
    : operate(e, '-', numberValue(operator === '~' ? -1 : 0), value, span);
}

function binary(e: Emitter, expression: Of<'binary'>): Value {
  const { operator, left, right, span } = expression;
  if (operator === ',') return (discard(e, left), valueOf(e, right));
  if (operator !== '&&' && operator !== '||') {
    const [a, b] = unordered(e, [() => valueOf(e, left), () => valueOf(e, right)], span);
    return operate(e, operator as Operator, a, b, span);
  }
  const truth = (side: CExpression) => (): Value => scalar(INT, truthOf(e, valueOf(e, side), span));
  const decided = (): Value => numberValue(operator === '||' ? 1 : 0);
  const first = sequenced(e, truth(left), span);
  return operator === '&&'
    ? select(e, first, truth(right), decided, span)
    : select(e, first, decided, truth(right), span);
}

function conditional(e: Emitter, { condition, yes, no, span }: Of<'conditional'>): Value {
  const first = sequenced(e, () => valueOf(e, condition), span);
  return select(
    e,
    first,
    () => (yes ? valueOf(e, yes) : first),
    () => valueOf(e, no),
    span,
  );
}

/** Each arm is converted once both types are known. */
function select(e: Emitter, condition: Value, whenTrue: () => Value, whenFalse: () => Value, span: Span): Value {
  const truth = truthOf(e, condition, span);
  const [yes, no, done] = [e.label(), e.label(), e.label()];
  e.branch(truth, yes, no, span);
  const arms = [whenTrue, whenFalse].map((lower, index) => {
    const end = e.label();
    e.place(index === 0 ? yes : no);
    const value = lower();
    e.jump(end);
    return { value, end };
  });
  const type: CType = mergedType(arms[0]!.value.type, arms[1]!.value.type);
  const targets = registersFor(e, type, span);
  const results = arms.map(({ value, end }) => {
    e.place(end);
    const result = convert(e, value, type, span);
    if (truth.kind !== 'integer')
      result.parts.forEach((part, at) => e.emit({ kind: 'move' }, [part], [targets[at]!], span));
    e.jump(done);
    return result;
  });
  e.place(done);
  return truth.kind === 'integer' ? results[truth.value ? 0 : 1]! : { type, parts: targets };
}

function assign(e: Emitter, { operator, left, right, postfix, span }: Of<'assign'>, used: boolean): Value {
  if (left.kind === 'name' && left.name === 'errno' && !left.entity && !operator) return valueOf(e, right);
  if (!isLvalue(left)) throw new CProblem('not-assignable', 'this cannot be assigned', left.span);
  const updated = (old: Value, value: Value, { type }: Place): Value =>
    convert(e, operate(e, operator as Operator, old, value, span), type, span);
  // The read of `x += e` is in no order with the reads of `e`, but it follows any call in `e`.
  const readsEarly = !!operator && !containsCall(right);
  const target = (): { place: Place; old?: Value } => {
    const place = placeOf(e, left);
    return { place, old: readsEarly && !place.type.atomic ? read(e, place) : undefined };
  };
  const [{ place, old: early }, value] = unordered(e, [target, () => valueOf(e, right)], span);
  if (place.type.kind === 'array') throw new CProblem('not-assignable', 'an array cannot be assigned', left.span);
  if (operator && place.type.atomic && 'address' in place) {
    const { old, stored } = readModifyWrite(e, place, SEQUENTIAL, (old) => updated(old, value, place), span);
    return postfix ? old : stored;
  }
  const old = operator ? (early ?? read(e, place)) : NOTHING;
  const stored = operator ? updated(old, value, place) : convert(e, value, place.type, span);
  write(e, place, stored, span, undefined, used && !place.type.atomic);
  return postfix ? old : stored;
}

function containsCall(expression: CExpression): boolean {
  if (expression.kind === 'call') return true;
  const { operand, left, right, condition, yes, no } = expression as unknown as Partial<Record<string, CExpression>>;
  return [operand, left, right, condition, yes, no].some((part) => part && containsCall(part));
}
