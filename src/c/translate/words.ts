// How a C scalar is kept in the bools, ints and pointers of the checked program.
//
// A pointer is kept as: a node of each struct that it may point into; which of its locations it points to, if it has
// several; an index for each array that those lie in; a bool for each low bit that is used as a mark; and the number
// that it is instead, if it may be one other than NULL.
import { all, any, binary, choice, isNull, literal, negation, pointerTo, same, truth } from '../../program/builders.js';
import { BOOL, INT, type Struct, type Type } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import {
  asBool,
  asInt,
  constantTerm,
  FLAG,
  operateOnTerms,
  within,
  type Range,
  type Term,
} from '../analysis/numbers.js';
import { markCount, type Shape } from '../analysis/shapes.js';
import type { Location, Region } from '../memory/locations.js';
import { sizeOf } from '../types/layout.js';
import { LONG, UNSIGNED_LONG, type CType } from '../types/types.js';

/** One thing that a pointer may be. It is NULL if its node is, or if it has neither a location nor a number. */
export interface Case {
  readonly when: Expression;
  readonly location?: Location;
  readonly node?: Expression;
  readonly number?: Term;
  readonly indices: readonly Expression[];
}

export interface Pointer {
  /** Exactly one of them holds. */
  readonly cases: readonly Case[];
  readonly marks: readonly Expression[];
}

export type Word = Term | Pointer;

export const isPointer = (word: Word): word is Pointer => 'cases' in word;

export interface Representation {
  readonly components: readonly { readonly suffix: string; readonly type: Type }[];
  decode(values: readonly Expression[]): Word;
  encode(word: Word): Expression[];
}

const [TRUE, FALSE, ZERO] = [truth(true), truth(false), literal(0n)];

export function representNumber(range: Range, type: CType): Representation {
  const isFlag =
    within(range, FLAG) && ((type.kind === 'integer' && type.bits === 1) || (!range.counted && range.high === 1n));
  return {
    components: [{ suffix: '', type: isFlag ? BOOL : INT }],
    decode: ([value]) => ({ value: value!, range }),
    encode: (word) => [(isFlag ? asBool : asInt)(isPointer(word) ? marksOf(word) : word)],
  };
}

export function representPointer(shape: Shape, structOf: (region: Region) => Struct): Representation {
  const { targets } = shape;
  const regions = [...new Set(targets.map(({ region }) => region).filter(({ kind }) => kind === 'nodes'))];
  const firstNode = targets.find(({ region }) => region.kind === 'nodes');
  const isMixed = markCount(shape) === undefined;
  const options: readonly (Location | undefined)[] =
    isMixed || (shape.number && !firstNode) ? [undefined, ...targets] : targets;
  const depth = Math.max(...targets.map(({ dimensions }) => dimensions.length));
  const count = (length: number, name: string, type: Type) =>
    Array.from({ length }, (_, at) => ({ suffix: at > 0 ? `${name}${at + 1}` : name, type }));
  const groups = [
    regions.map((region, at) => ({
      suffix: at > 0 ? `_${structOf(region).name}` : '',
      type: pointerTo(structOf(region)),
    })),
    count(
      Math.min(options.length - 1, 1),
      options[0] || isMixed || options.length > 2 ? '_kind' : '_nonnull',
      options.length > 2 ? INT : BOOL,
    ),
    count(depth, '_index', INT),
    count(markCount(shape) ?? 0, '_marked', BOOL),
    count(Number(isMixed), '_number', INT),
  ];
  const tagOf = (at: number): Expression => (options.length > 2 ? literal(BigInt(at)) : truth(at > 0));
  return {
    components: groups.flat(),
    decode(values) {
      const rest = [...values];
      const [nodes = [], [tag] = [], indices = [], marks = [], [number] = []] = groups.map(({ length }) =>
        rest.splice(0, length),
      );
      const cases = options.map((location, at) => ({
        when: tag ? same(tag, tagOf(at)) : TRUE,
        location,
        node: location && nodes[regions.indexOf(location.region)],
        ...(number && !location && { number: { value: number, range: shape.range } }),
        indices: indices.slice(0, location?.dimensions.length ?? 0),
      }));
      return { cases, marks };
    },
    encode(word) {
      const { cases, marks } = asPointer(word, isMixed);
      // A component is picked only among the cases that it means something for.
      const pick = (of: (one: Case) => Expression | undefined, otherwise: Expression): Expression =>
        cases.reduceRight<Expression | undefined>((rest, one) => {
          const value = of(one);
          return value && rest ? choice(one.when, value, rest) : (value ?? rest);
        }, undefined) ?? otherwise;
      const nodeIn = (region: Region): Expression => {
        const none: Expression = { kind: 'null', struct: structOf(region) };
        return pick(
          ({ location, node, number }) => (location?.region === region ? node : location || number ? undefined : none),
          none,
        );
      };
      const tagFor = ({ location, number }: Case): Expression =>
        tagOf(number ? 0 : Math.max(0, options.indexOf(location ?? firstNode)));
      const numberFor = ({ location, number }: Case): Expression | undefined =>
        number ? asInt(number) : location || firstNode ? undefined : ZERO;
      return [
        ...regions.map(nodeIn),
        ...groups[1]!.map(() => pick(tagFor, FALSE)),
        ...groups[2]!.map((_, at) => pick(({ indices }) => indices[at], ZERO)),
        ...groups[3]!.map((_, at) => marks[at] ?? FALSE),
        ...groups[4]!.map(() => pick(numberFor, ZERO)),
      ];
    },
  };
}

/** A small number is NULL with marks, unless it is to stay a `number`. */
export function asPointer(word: Word, number = false): Pointer {
  if (isPointer(word)) return word;
  const bits = markCount(word);
  if (bits === undefined || (number && bits > 0))
    return { cases: [{ when: TRUE, number: word, indices: [] }], marks: [] };
  const bit = (at: number): Expression => {
    if (word.constant !== undefined) return truth((word.constant >> BigInt(at)) % 2n === 1n);
    return asBool(bits === 1 ? word : operateOnTerms('&', word, constantTerm(1n << BigInt(at)), LONG)!);
  };
  return { cases: [{ when: TRUE, indices: [] }], marks: Array.from({ length: bits }, (_, at) => bit(at)) };
}

/** The number that the low bits make. */
export function marksOf({ marks }: Pick<Pointer, 'marks'>): Term {
  const range = { low: 0n, high: (1n << BigInt(marks.length)) - 1n };
  if (marks.length <= 1) return { value: marks[0] ?? FALSE, range };
  return {
    value: marks
      .map((mark, at) => choice(mark, literal(1n << BigInt(at)), literal(0n)))
      .reduce((a, b) => binary(a, '+', b)),
    range,
  };
}

/** The numbers that it may be, NULL among them, each with its condition. */
const numbersOf = ({ cases }: Pointer): (Case & { readonly number: Term })[] =>
  cases.flatMap((one) => {
    const { when, location, node, number = constantTerm(0n) } = one;
    return location && !node ? [] : [{ ...one, when: node ? all([when, isNull(node)]) : when, number }];
  });

export const hasNumber = (word: Word): boolean =>
  isPointer(word) ? word.cases.some(({ number }) => number) : markCount(word) === undefined;

/** From the start of its region. */
export function byteOffset({ location, indices }: Case): Expression {
  const sizes = location!.path.filter(({ isElement }) => isElement).map(({ type }) => BigInt(sizeOf(type)));
  const start = literal(BigInt(location!.byteOffset(sizes.map(() => 0))));
  return indices.reduce((sum, index, at) => binary(sum, '+', binary(literal(sizes[at]!), '*', index)), start);
}

export function equal(a: Pointer, b: Pointer): Expression {
  const pairs = a.cases.flatMap((x) =>
    b.cases.flatMap((y) => (x.location && x.location.region === y.location?.region ? [[x, y] as const] : [])),
  );
  const alike = pairs.map(([x, y]) => {
    const places =
      x.location === y.location
        ? x.indices.map((index, at) => same(index, y.indices[at]!))
        : [same(byteOffset(x), byteOffset(y))];
    return all([x.when, y.when, ...(x.node ? [same(x.node, y.node!)] : []), ...places]);
  });
  const marks = Array.from({ length: Math.max(a.marks.length, b.marks.length) }, (_, at) =>
    same(a.marks[at] ?? FALSE, b.marks[at] ?? FALSE),
  );
  // Equal nodes include two NULLs.
  const numbers = numbersOf(a).flatMap((x) =>
    numbersOf(b)
      .filter((y) => !x.node || x.location !== y.location || x.indices.length > 0)
      .map((y) => all([x.when, y.when, asBool(operateOnTerms('==', x.number, y.number, UNSIGNED_LONG)!)])),
  );
  return all([any([...alike, ...numbers]), ...marks]);
}

export const isNonZero = (word: Word): Expression =>
  isPointer(word) ? negation(equal(word, asPointer(constantTerm(0n)))) : asBool(word);
