// The instructions that only calculate.
import { all, binary, literal, negation, same, truth, when } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { asInt, convertTerm, COUNTER, flagTerm, operateOnTerms, type Term } from '../analysis/numbers.js';
import { markCount, type Shapes } from '../analysis/shapes.js';
import type { Node } from '../lower/code.js';
import { MARK_BITS } from '../memory/constants.js';
import { unsupported } from '../problem.js';
import { COMPARISONS, type Comparison, type Operator } from '../types/integers.js';
import { sizeOf } from '../types/layout.js';
import { describe, type IntegerType } from '../types/types.js';
import { asPointer, byteOffset, equal, isPointer, marksOf, type Case, type Pointer, type Word } from './words.js';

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
          : mark(operator, a, b, node);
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
  if (!isPointer(word) && markCount({ range: word.range, number: true, targets: [] }) === undefined)
    throw unsupported('using a number as an address', span);
  return asPointer(word);
}

function step(node: Node, word: Word, count: Word, shapes: Shapes, require: Require): Word {
  const { action, span } = node;
  if (action.kind === 'offset' && action.bytes === 0 && !isPointer(word)) return word;
  if (action.kind === 'advance' && (isPointer(count) || (!isPointer(word) && !action.subscript)))
    throw unsupported('arithmetic on a pointer that holds a number', span);
  const { cases, marks } = pointerIn(word, node);
  const stepped = cases.map((one): Case => {
    if (!one.location) return one;
    const to = shapes.step(one.location, node);
    if (!to) throw unsupported(`this way from a pointer to \`${describe(one.location.type)}\` to other memory`, span);
    const indices = [...one.indices, ...to.added.map((index) => literal(BigInt(index)))];
    if (to.indexed && to.location.isElement) indices.push(binary(indices.pop()!, '+', asInt(count as Term)));
    else if (to.indexed) require(when(one.when, same(asInt(count as Term), literal(0n))), 'the index is within bounds');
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
    const formula = equal(pointerIn(a, node), pointerIn(b, node));
    return flagTerm(operator === '==' ? formula : negation(formula));
  }
  const [x, y] = inOneObject(a, b, 'ordering', node, require);
  const [left, right] =
    x.location === y.location && x.indices.length === 1
      ? [x.indices[0]!, y.indices[0]!]
      : [byteOffset(x), byteOffset(y)];
  return flagTerm(binary(left, operator, right));
}

/** Reads, sets, flips or clears the low bits of a pointer. */
function mark(operator: Operator, a: Word, b: Word, { span }: Node): Word {
  const [pointer, other] = isPointer(a) ? [a, b] : [b as Pointer, a];
  const refused = unsupported('arithmetic on an address, other than `&`, `|` and `^` on its low three bits,', span);
  if (isPointer(other) || !'&|^'.includes(operator)) throw refused;
  if (operator === '&') {
    const mask = other.constant;
    if (mask === undefined || mask > MARK_BITS || (mask < 0n && (mask | MARK_BITS) !== -1n)) throw refused;
    const marks = pointer.marks.map((bit, at) => ((mask >> BigInt(at)) & 1n ? bit : truth(false)));
    if (mask < 0n) return { ...pointer, marks };
    return marksOf({ marks: marks.slice(0, mask.toString(2).length) });
  }
  if (other.range.low < 0n || other.range.high > MARK_BITS) throw refused;
  const given = asPointer(other).marks;
  const length = Math.max(given.length, pointer.marks.length);
  const bit = (at: number): Expression =>
    binary(pointer.marks[at] ?? truth(false), operator === '|' ? '||' : '!=', given[at] ?? truth(false));
  return { ...pointer, marks: Array.from({ length }, (_, at) => bit(at)) };
}
