// The instructions that only calculate.
import { all, any, binary, isNull, literal, negation, same, truth, when } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { allOnes, asInt, convertTerm, COUNTER, flagTerm, operateOnTerms, type Term } from '../analysis/numbers.js';
import type { Shapes } from '../analysis/shapes.js';
import type { Node } from '../lower/code.js';
import { bitsMasked, hasRoomFor, MARK_BITS, maskKeeps } from '../memory/constants.js';
import { unsupported } from '../problem.js';
import { COMPARISONS, type Comparison, type Operator } from '../types/integers.js';
import { sizeOf } from '../types/layout.js';
import { describe, type IntegerType } from '../types/types.js';
import {
  asPointer,
  byteOffset,
  equal,
  hasNumber,
  isPointer,
  marksOf,
  type Case,
  type Pointer,
  type Word,
} from './words.js';

/** Demands something of the execution; `description` completes "could not prove that ...". */
export type Require = (formula: Expression, description: string) => void;

const NOT_LINEAR: Partial<Record<Operator, string>> = {
  '*': 'a product of two variables',
  '/': 'division by anything but a positive constant',
  '%': 'a remainder by anything but a positive constant',
  '<<': 'a shift by a variable',
  '>>': 'a shift by a variable',
};

export function calculate(node: Node, [a, b]: readonly [Word, Word], shapes: Shapes, require: Require): Word {
  const { action, span } = node;
  switch (action.kind) {
    case 'convert':
      return convertWord(a, action.from, action.to, node);
    case 'count':
      throw unsupported('counting the bits of a variable', span);
    case 'offset':
    case 'advance':
      return step(node, a, b, shapes, require);
    case 'difference': {
      const [x, y] = inOneObject(a, b, 'subtracting', node, require);
      const value =
        x.location === y.location && x.indices.length === 1 && sizeOf(x.location!.type) === sizeOf(action.element)
          ? binary(x.indices[0]!, '-', y.indices[0]!)
          : binary(binary(byteOffset(x), '-', byteOffset(y)), '/', literal(BigInt(sizeOf(action.element) || 1)));
      return { value, range: COUNTER };
    }
    case 'binary': {
      const { operator, type } = action;
      if (isPointer(a) || isPointer(b))
        return COMPARISONS.has(operator)
          ? compare(operator as Comparison, a, b, node, require)
          : mark(operator, a, b, node, require);
      const result = operateOnTerms(operator, a, b, type);
      if (!result) throw unsupported(NOT_LINEAR[operator] ?? `\`${operator}\` of two variables`, span);
      return result;
    }
    default:
      return a;
  }
}

export function convertWord(word: Word, from: IntegerType, to: IntegerType, { span }: Node): Word {
  if (!isPointer(word)) return convertTerm(word, from, to);
  if (to.bits < 64) throw unsupported('cutting a pointer to fewer bits', span);
  return word;
}

/** A number that is used as a pointer must be NULL, or NULL with marks. */
export function pointerIn(word: Word, { span }: Node): Pointer {
  if (!isPointer(word) && hasNumber(word)) throw unsupported('using a number as an address', span);
  return asPointer(word);
}

/** The number that a pointer must be here, where it may also be an address. */
export function numberIn({ cases }: Pointer, { span }: Node, require: Require): Term {
  const found = cases.find(({ number }) => number);
  if (!found) throw unsupported('an address as the result of an operation', span);
  const nulls = cases.flatMap(({ when, node }) => (node ? [all([when, isNull(node)])] : []));
  require(any([found.when, ...nulls]), 'the result is a number');
  return found.number!;
}

function step(node: Node, word: Word, count: Word, shapes: Shapes, require: Require): Word {
  const { action, span } = node;
  if (action.kind === 'offset' && action.bytes === 0 && !isPointer(word)) return word;
  if (action.kind === 'advance' && (isPointer(count) || hasNumber(word) || (!isPointer(word) && !action.subscript)))
    throw unsupported('arithmetic on a pointer that holds a number', span);
  const { cases, marks } = pointerIn(word, node);
  const stepped = cases.map((one): Case => {
    if (!one.location) return one;
    const to = shapes.step(one.location, node);
    if (!to) throw unsupported(`this way from a pointer to \`${describe(one.location.type)}\` to other memory`, span);
    const indices = [...one.indices, ...to.added.map((index) => literal(BigInt(index)))];
    if (to.indexed && to.location.isElement && action.kind === 'advance') {
      // A step in bytes must be one of whole elements.
      const [steps, scale] = [
        asInt(count as Term),
        literal(BigInt(sizeOf(to.location.type) / sizeOf(action.element) || 1)),
      ];
      require(when(
        one.when,
        same(binary(steps, '%', scale), literal(0n)),
      ), 'the pointer is at the start of an element');
      indices.push(binary(indices.pop()!, '+', binary(steps, '/', scale)));
    } else if (to.indexed)
      require(when(one.when, same(asInt(count as Term), literal(0n))), 'the index is within bounds');
    return { ...one, location: to.location, indices };
  });
  return { cases: stepped, marks };
}

function inOneObject(a: Word, b: Word, doing: string, node: Node, require: Require): [Case, Case] {
  const pointers = [pointerIn(a, node), pointerIn(b, node)];
  const [[x, ...more], [y, ...others]] = pointers.map(({ cases }) => cases.filter(({ location }) => location)) as [
    Case[],
    Case[],
  ];
  if (
    !x ||
    !y ||
    more.length + others.length > 0 ||
    x.location!.region !== y.location!.region ||
    x.node ||
    pointers.some(({ marks }) => marks.length > 0)
  )
    throw unsupported(`${doing} pointers that are not into one array`, node.span);
  require(all([x.when, y.when]), 'neither pointer is NULL');
  return [x, y];
}

function compare(operator: Comparison, a: Word, b: Word, node: Node, require: Require): Term {
  if (operator === '==' || operator === '!=') {
    const isMixed = hasNumber(a) || hasNumber(b);
    const [x, y] = [asPointer(a, isMixed), asPointer(b, isMixed)];
    if (isMixed && x.marks.length + y.marks.length > 0)
      throw unsupported('comparing a marked pointer with a number', node.span);
    const formula = equal(x, y);
    return flagTerm(operator === '==' ? formula : negation(formula));
  }
  const [x, y] = inOneObject(a, b, 'ordering', node, require);
  const [left, right] =
    x.location === y.location && x.indices.length === 1
      ? [x.indices[0]!, y.indices[0]!]
      : [byteOffset(x), byteOffset(y)];
  return flagTerm(binary(left, operator, right));
}

/** Reads, sets, flips or clears the low bits of a pointer. Adding or subtracting 1 must not carry. */
function mark(operator: Operator, a: Word, b: Word, { span }: Node, require: Require): Word {
  const [pointer, other] = isPointer(a) ? [a, b] : [b as Pointer, a];
  const refused = unsupported('arithmetic on an address, other than marks in its low three bits,', span);
  if (isPointer(other) || hasNumber(pointer)) throw refused;
  const touched = operator === '&' ? bitsMasked(other.constant ?? 0n) : allOnes(other.range.high);
  if (pointer.cases.some(({ location }) => location && !hasRoomFor(touched, location)))
    throw unsupported('a mark in a bit that the address of this member or element needs', span);
  const bit = (marks: readonly Expression[], at: number): Expression => marks[at] ?? truth(false);
  if (operator === '&') {
    const { constant: mask = 0n } = other;
    if (other.constant === undefined || !maskKeeps(mask)) throw refused;
    const marks = pointer.marks.map((one, at) => ((mask >> BigInt(at)) & 1n ? one : truth(false)));
    return maskKeeps(mask) === 'address'
      ? { ...pointer, marks }
      : marksOf({ marks: marks.slice(0, (mask & MARK_BITS).toString(2).length) });
  }
  const isStep = other.constant === 1n && (operator === '+' || (operator === '-' && other === b));
  if (hasNumber(other) || !(isStep || operator === '|' || operator === '^')) throw refused;
  if (isStep)
    require(same(
      bit(pointer.marks, 0),
      truth(operator === '-'),
    ), `the pointer is ${operator === '-' ? '' : 'not '}marked`);
  const { marks } = asPointer(other);
  const length = Math.max(marks.length, pointer.marks.length);
  return {
    ...pointer,
    marks: Array.from({ length }, (_, at) =>
      binary(bit(pointer.marks, at), operator === '|' ? '||' : '!=', bit(marks, at)),
    ),
  };
}
