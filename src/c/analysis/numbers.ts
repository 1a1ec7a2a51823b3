// C's integer operations on unbounded integers, each with bounds on its result.
//
// A signed value is itself. An unsigned value of 32 or 64 bits may be kept less 2^bits, so that `0u - 1` is -1: sums
// and differences then need no wrapping, and only what looks at the value undoes it. Narrower types wrap exactly.
import { binary, choice, literal, truth } from '../../program/builders.js';
import type { BinaryOperator, Expression } from '../../program/expression.js';
import { typeOf } from '../../program/traversal.js';
import { COMPARISONS, greatestOf, leastOf, wrap, type Comparison, type Operator } from '../types/integers.js';
import { INT, type IntegerType } from '../types/types.js';

export interface Range {
  readonly low: bigint;
  readonly high: bigint;
  /** It comes from arithmetic, so it is no flag even if it is 0 or 1. */
  readonly counted?: boolean;
  /** It comes from an operation's argument, and from one that is a key. */
  readonly input?: boolean;
  readonly key?: boolean;
}

export interface Term {
  /** An int, or a bool for 0 and 1. */
  readonly value: Expression;
  readonly range: Range;
  readonly constant?: bigint;
}

const min = (...values: bigint[]): bigint => values.reduce((a, b) => (a < b ? a : b));
const max = (...values: bigint[]): bigint => values.reduce((a, b) => (a > b ? a : b));

export const rangeOf = (type: IntegerType): Range => ({ low: leastOf(type), high: greatestOf(type) });
export const within = (range: Range, { low, high }: Range): boolean => range.low >= low && range.high <= high;
export const FLAG: Range = { low: 0n, high: 1n };
/** Where sums are assumed to stay, unless an operand lies outside. */
export const COUNTER = rangeOf(INT);

export function hull(a: Range, b: Range): Range {
  const [counted, input, key] = [a.counted || b.counted, a.input || b.input, a.key || b.key];
  return { low: min(a.low, b.low), high: max(a.high, b.high), counted, input, key };
}

export const clamp = (range: Range, { low, high }: Range): Range => ({
  ...range,
  low: max(range.low, low),
  high: min(range.high, high),
});

export const constantTerm = (constant: bigint): Term => ({
  value: literal(constant),
  range: { low: constant, high: constant },
  constant,
});
export const flagTerm = (value: Expression): Term => ({ value, range: FLAG });

export const asInt = ({ value }: Term): Expression =>
  typeOf(value).kind === 'bool' ? choice(value, literal(1n), literal(0n)) : value;
export const asBool = ({ value, constant }: Term): Expression =>
  constant !== undefined
    ? truth(constant !== 0n)
    : typeOf(value).kind === 'bool'
      ? value
      : binary(value, '!=', literal(0n));

const by = (left: Expression, operator: BinaryOperator, right: bigint): Expression =>
  binary(left, operator, literal(right));
const isNegative = (value: Expression): Expression => by(value, '<', 0n);
const modulus = ({ bits }: IntegerType): bigint => 1n << BigInt(bits);
const signedForm = (type: IntegerType): Range => rangeOf({ ...type, signed: true });

/** The remainder that is never negative. */
function floorMod(term: Term, divisor: bigint): Expression {
  if (within(term.range, { low: 0n, high: divisor - 1n })) return asInt(term);
  const remainder = by(asInt(term), '%', divisor);
  return term.range.low >= 0n ? remainder : by(by(remainder, '+', divisor), '%', divisor);
}

/** The value itself, where it may have been kept less 2^bits. */
export function canonical(term: Term, type: IntegerType): Term {
  if (type.signed || term.range.low >= 0n) return term;
  if (term.constant !== undefined) return constantTerm(wrap(term.constant, type));
  const value = asInt(term);
  return {
    value: choice(isNegative(value), by(value, '+', modulus(type)), value),
    range: { ...term.range, ...rangeOf(type) },
  };
}

function wrapped(term: Term, type: IntegerType): Term {
  const { low, high } = rangeOf(type);
  const value = asInt(term);
  const shifted = { value: by(value, '-', low), range: { low: term.range.low - low, high: term.range.high - low } };
  const fits = binary(by(value, '>=', low), '&&', by(value, '<=', high));
  return {
    value: choice(fits, value, by(floorMod(shifted, modulus(type)), '+', low)),
    range: { ...term.range, low, high, counted: true },
  };
}

export function convertTerm(term: Term, from: IntegerType, to: IntegerType): Term {
  const source = to.bits > from.bits ? canonical(term, from) : term;
  const held = to.signed || to.bits < 32 ? rangeOf(to) : { low: signedForm(to).low, high: greatestOf(to) };
  return within(source.range, held) ? source : wrapped(source, to);
}

/** Nothing, if the operation is not linear. */
export function operateOnTerms(operator: Operator, a: Term, b: Term, type: IntegerType): Term | undefined {
  if (COMPARISONS.has(operator)) return flagTerm(compare(operator as Comparison, a, b, type));
  if ('+*&|^'.includes(operator) && a.constant !== undefined) [a, b] = [b, a];
  const result = arithmetic(operator, a, b, type);
  return result && { ...result, range: { ...result.range, input: a.range.input || b.range.input } };
}

function arithmetic(operator: Operator, a: Term, b: Term, type: IntegerType): Term | undefined {
  if (operator === '+' || operator === '-') return sum(operator, a, b, type);
  const known = b.constant;
  if (known === undefined) {
    if (!within(a.range, FLAG) || !within(b.range, FLAG) || !'&|^'.includes(operator)) return undefined;
    return flagTerm(binary(asBool(a), operator === '&' ? '&&' : operator === '|' ? '||' : '!=', asBool(b)));
  }
  const signed = wrap(known, { ...type, signed: true });
  if (operator === '*') return product(a, signed, type);
  if (operator === '/' || operator === '%')
    return wrap(known, type) > 0n ? divide(operator, a, wrap(known, type), type) : undefined;
  if (operator === '&' || operator === '|' || operator === '^') return bitwise(operator, a, signed, type);
  if (known < 0n || known >= type.bits) return undefined;
  if (operator === '<<') return product(a, 1n << known, type);
  if (!type.signed || a.range.low >= 0n) return divide('/', a, 1n << known, type);
  return {
    value: by(binary(asInt(a), '-', floorMod(a, 1n << known)), '/', 1n << known),
    range: hull(a.range, { ...FLAG, counted: true }),
  };
}

function sum(operator: '+' | '-', a: Term, b: Term, type: IntegerType): Term {
  const isWide = (term: Term): boolean => !within(term.range, signedForm(type));
  // An unsigned result must stay within 2^bits of zero, so each operand takes the form with which it does.
  const [left, right] = [a, b].map((term) => {
    if (type.signed) return term;
    if (operator === '-') return isWide(a) || isWide(b) ? canonical(term, type) : term;
    if (term.constant !== undefined && isWide(term)) return constantTerm(term.constant - modulus(type));
    return term.range.low < signedForm(type).low ? canonical(term, type) : term;
  }) as [Term, Term];
  const least = operator === '+' ? left.range.low + right.range.low : left.range.low - right.range.high;
  const whole = type.signed ? rangeOf(type) : { low: -modulus(type), high: greatestOf(type) };
  const { low, high } = within(left.range, COUNTER) && within(right.range, COUNTER) ? COUNTER : whole;
  return {
    value: binary(asInt(left), operator, asInt(right)),
    range: { low: least >= 0n ? 0n : low, high, counted: true },
  };
}

/** From here up, a factor packs or scrambles bits, and does not scale a counter. */
const LARGE_FACTOR = 1n << 16n;

function product(term: Term, factor: bigint, type: IntegerType): Term {
  const ends = [term.range.low * factor, term.range.high * factor];
  const exact = {
    value: binary(literal(factor), '*', asInt(term)),
    range: { low: min(...ends), high: max(...ends), counted: true },
  };
  const isLarge = factor >= LARGE_FACTOR || factor <= -LARGE_FACTOR || !within(term.range, COUNTER);
  // Unsigned products, as in a hash function, are meant to wrap.
  if (!type.signed && (isLarge || term.range.input))
    return within(exact.range, rangeOf(type)) ? exact : wrapped(exact, type);
  const bounds = isLarge ? rangeOf(type) : hull(term.range, COUNTER);
  return { ...exact, range: { ...bounds, low: exact.range.low >= 0n ? 0n : bounds.low, counted: true, key: false } };
}

function divide(operator: '/' | '%', term: Term, divisor: bigint, type: IntegerType): Term {
  const real = canonical(term, type);
  if (operator === '/')
    return {
      value: by(asInt(real), '/', divisor),
      range: { low: min(real.range.low, 0n), high: max(real.range.high, 0n), counted: true },
    };
  const range = { low: real.range.low < 0n ? 1n - divisor : 0n, high: divisor - 1n, counted: true };
  if (real === term) return { value: by(asInt(term), '%', divisor), range };
  // This form has no 64-bit numbers in it, which the search could not count with.
  const [rest, carried] = [floorMod(term, divisor), modulus(type) % divisor];
  return {
    value: carried === 0n ? rest : choice(isNegative(asInt(term)), by(by(rest, '+', carried), '%', divisor), rest),
    range,
  };
}

/** The least number of the form 2^n - 1 that is not below it. */
export const allOnes = (value: bigint): bigint => (value <= 0n ? 0n : (1n << BigInt(value.toString(2).length)) - 1n);

/** `term & mask`, for a mask that is not negative, as a sum over the mask's runs of ones. */
function masked(term: Term, mask: bigint): Expression {
  const bits = term.range.low >= 0n ? mask & allOnes(term.range.high) : mask;
  if (bits === 0n) return literal(0n);
  const lowest = bits & -bits;
  const above = (bits + lowest) & -(bits + lowest);
  const run = lowest === 1n ? floorMod(term, above) : binary(floorMod(term, above), '-', floorMod(term, lowest));
  return bits < above ? run : binary(run, '+', masked(term, bits - (above - lowest)));
}

function bitwise(operator: '&' | '|' | '^', term: Term, mask: bigint, type: IntegerType): Term {
  const { low, high, counted } = term.range;
  const value = asInt(term);
  const common = mask >= 0n ? masked(term, mask) : binary(value, '-', masked(term, ~mask));
  if (operator === '&' && mask >= 0n)
    return { value: common, range: { low: 0n, high: low >= 0n ? min(mask, high) : mask, counted } };
  const shared = operator === '|' ? common : binary(literal(2n), '*', common);
  const result = operator === '&' ? common : binary(by(value, '+', mask), '-', shared);
  if (low >= 0n && (operator === '&' || mask >= 0n))
    return { value: result, range: { low: 0n, high: operator === '&' ? high : allOnes(high | mask), counted } };
  const reach = allOnes(max(high, -low - 1n, mask, ~mask));
  const range = { low: -reach - 1n, high: reach, counted: true };
  return { value: result, range: type.signed ? clamp(range, rangeOf(type)) : range };
}

function compare(operator: Comparison, a: Term, b: Term, type: IntegerType): Expression {
  const isEquality = operator === '==' || operator === '!=';
  const isFlag = (term: Term): boolean => typeOf(term.value).kind === 'bool';
  if (
    isEquality &&
    (isFlag(a) || isFlag(b)) &&
    within(a.range, FLAG) &&
    within(b.range, FLAG) &&
    [a, b].every((term) => isFlag(term) || term.constant !== undefined)
  )
    return binary(asBool(a), operator, asBool(b));
  const plain = (x: Term, y: Term): Expression => binary(asInt(x), operator, asInt(y));
  if (type.signed || (a.range.low >= 0n && b.range.low >= 0n)) return plain(a, b);
  if (!within(a.range, signedForm(type)) || !within(b.range, signedForm(type)))
    return plain(canonical(a, type), canonical(b, type));
  if (isEquality) return plain(a, b);
  // A value that is kept negative is above every other.
  const [lesser, greater] = operator === '<' || operator === '<=' ? [a, b] : [b, a];
  if (greater.range.low >= 0n) return binary(by(asInt(lesser), '>=', 0n), '&&', plain(a, b));
  if (lesser.range.low >= 0n) return binary(isNegative(asInt(greater)), '||', plain(a, b));
  return choice(binary(isNegative(asInt(a)), '==', isNegative(asInt(b))), plain(a, b), isNegative(asInt(greater)));
}
