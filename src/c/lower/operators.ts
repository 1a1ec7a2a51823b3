// Conversions and operators, on values that are already computed.
import type { Span } from '../../syntax/span.js';
import { integerOf } from '../memory/constants.js';
import { CProblem, mismatch, unsupported } from '../problem.js';
import { commonType, COMPARISONS, promoted, type Operator } from '../types/integers.js';
import { sizeOf } from '../types/layout.js';
import {
  describe,
  INT,
  LONG,
  numeric,
  sameType,
  UNSIGNED_LONG,
  VOID,
  type CType,
  type IntegerType,
} from '../types/types.js';
import type { Operand } from './code.js';
import type { Emitter, Value } from './emitter.js';

export const NOTHING: Value = { type: VOID, parts: [] };

export const scalar = (type: CType, operand: Operand): Value => ({ type, parts: [operand] });
export const numberValue = (value: number | bigint, type = INT): Value => scalar(type, integerOf(value, type));

export function unusable(type: CType, span: Span): CProblem {
  if (type.kind === 'opaque') return unsupported(type.what, span);
  if (type.kind === 'aggregate' && type.aggregate.name === '__int128') return unsupported('128-bit arithmetic', span);
  return mismatch(`expected a number or a pointer, found \`${describe(type)}\``, span);
}

/** The number or pointer that a value is. */
export function word({ type, parts }: Value, span: Span): Operand {
  if (type.kind !== 'integer' && type.kind !== 'pointer') throw unusable(type, span);
  return parts[0]!;
}

export function truthOf(e: Emitter, value: Value, span: Span): Operand {
  const operand = word(value, span);
  const type = numeric(value.type);
  return type.bits === 1
    ? operand
    : e.compute({ kind: 'binary', operator: '!=', type }, [operand, integerOf(0, type)], INT, span);
}

export function convert(e: Emitter, value: Value, target: CType, span: Span): Value {
  const type: CType = target.atomic ? { ...target, atomic: false } : target;
  if (type.kind === 'void') return NOTHING;
  if (type.kind === 'opaque') throw unusable(type, span);
  if (type.kind === 'lock' && value.parts[0]?.kind === 'integer' && value.parts[0].value === 0n)
    return { ...value, type };
  if (type.kind !== 'integer' && type.kind !== 'pointer') {
    if (sameType(value.type, type)) return value;
    if (type.kind === 'aggregate' && type.aggregate.name === '__int128') throw unusable(type, span);
    throw mismatch(`expected \`${describe(type)}\`, found \`${describe(value.type)}\``, span);
  }
  const [from, to] = [numeric(value.type), numeric(type)];
  if (to.bits === 1) return scalar(type, truthOf(e, value, span));
  let operand = word(value, span);
  if (!sameType(from, to)) operand = e.compute({ kind: 'convert', from, to }, [operand], type, span);
  if (type.kind === 'pointer' && !sameType(value.type, type) && isObject(type.to))
    operand = e.compute({ kind: 'offset', bytes: 0, type: type.to }, [operand], type, span);
  return scalar(type, operand);
}

const isObject = (type: CType): boolean => type.kind !== 'void' && type.kind !== 'function' && sizeOf(type) > 0;

export const convertTo = (e: Emitter, value: Value, type: IntegerType, span: Span): Operand =>
  convert(e, value, type, span).parts[0]!;

export function operate(e: Emitter, operator: Operator, left: Value, right: Value, span: Span): Value {
  const [a, b] = [word(left, span), word(right, span)];
  const isComparison = COMPARISONS.has(operator);
  if (left.type.kind === 'integer' && right.type.kind === 'integer') {
    const isShift = operator === '<<' || operator === '>>';
    const type = isShift ? promoted(left.type) : commonType(left.type, right.type);
    const operands = [convertTo(e, left, type, span), isShift ? b : convertTo(e, right, type, span)];
    const result = isComparison ? INT : { ...type, atomic: false };
    return scalar(result, e.compute({ kind: 'binary', operator, type }, operands, result, span));
  }
  if (isComparison) {
    const operands = [left, right].map((side) => convertTo(e, side, UNSIGNED_LONG, span));
    return scalar(INT, e.compute({ kind: 'binary', operator, type: UNSIGNED_LONG }, operands, INT, span));
  }
  if (operator === '-' && left.type.kind === 'pointer' && right.type.kind === 'pointer')
    return scalar(LONG, e.compute({ kind: 'difference', element: left.type.to }, [a, b], LONG, span));
  if (operator === '+') return advance(e, left, right, false, span);
  if (operator !== '-' || left.type.kind !== 'pointer')
    throw mismatch(`\`${operator}\` does not take a pointer here`, span);
  return advance(e, left, operate(e, '-', numberValue(0, LONG), convert(e, right, LONG, span), span), false, span);
}

export function advance(e: Emitter, left: Value, right: Value, subscript: boolean, span: Span): Value {
  const [pointer, count] = left.type.kind === 'pointer' ? [left, right] : [right, left];
  if (pointer.type.kind !== 'pointer' || count.type.kind !== 'integer')
    throw mismatch('expected a pointer and an integer', span);
  const operands = [word(pointer, span), convertTo(e, count, LONG, span)];
  return scalar(
    pointer.type,
    e.compute({ kind: 'advance', element: pointer.type.to, subscript }, operands, pointer.type, span),
  );
}

/** The type of `c ? a : b`. */
export function mergedType(a: CType, b: CType): CType {
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'integer' && b.kind === 'integer') return commonType(a, b);
  return b.kind === 'pointer' && (a.kind !== 'pointer' || a.to.kind === 'void') ? b : a;
}
