// Linear equations that many samples satisfy, such as `Total == A + B` or `x->pos + 1 == y->pos`.
import type { Formula } from '../../explore/interpreter/formula.js';
import type { Moment } from '../../explore/interpreter/run.js';
import { binary, literal, same } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import { typeOf } from '../../program/traversal.js';
import { spread } from '../samples/moments.js';
import type { Quantities } from './quantities.js';

/** An integer term, with its value in each sample of a group, or NaN. */
export interface Column {
  readonly term: Expression;
  readonly values: readonly number[];
  /** An equation may also hold give or take one of these. */
  readonly moduli: readonly bigint[];
}

type Sum = readonly (readonly [coefficient: number, column: Column])[];

const [FEWEST_SAMPLES, MOST_SAMPLES] = [12, 150];
const MOST_FOR_TRIPLES = 14;
/** A sum with more values than this is no constant with exceptions, unless one of them prevails. */
const FEW_VALUES = 3;
const PREVAILING = 0.6;

function equation(sum: Sum, constant: bigint): Expression {
  const side = (sign: number): Expression => {
    const parts = sum
      .filter(([coefficient]) => coefficient * sign > 0)
      .map(([coefficient, { term }]) =>
        coefficient === sign ? term : binary(literal(BigInt(coefficient * sign)), '*', term),
      );
    const offset = BigInt(-sign) * constant;
    if (offset > 0n || parts.length === 0) parts.push(literal(offset > 0n ? offset : 0n));
    return parts.reduce((left, right) => binary(left, '+', right));
  };
  return same(side(1), side(-1));
}

const varies = ({ values }: Column): boolean =>
  new Set(values.filter((value) => !Number.isNaN(value))).size > FEW_VALUES - 1;

function usualValues(sum: Sum): number[] {
  const counts = new Map<number, number>();
  const { length } = sum[0]![1].values;
  let total = 0;
  for (let row = 0; row < length; row++) {
    let value = 0;
    for (const [coefficient, { values }] of sum) value += coefficient * values[row]!;
    if (Number.isNaN(value)) continue;
    total++;
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  if (total < FEWEST_SAMPLES) return [];
  const isNarrow = counts.size <= FEW_VALUES && sum.every(([, { values }]) => new Set(values).size > counts.size);
  return [...counts].filter(([, count]) => isNarrow || count >= PREVAILING * total).map(([value]) => value);
}

/** Equations over two or three of the columns that usually hold. */
export function usualEquations(columns: readonly Column[]): Expression[] {
  const varying = columns.filter(varies);
  const pairs = varying.flatMap((first, index) => varying.slice(index + 1).map((second) => [first, second] as const));
  const found = (sum: Sum): Expression[] => {
    const moduli = new Set(sum.flatMap(([, column]) => column.moduli));
    const wrapped = (value: bigint): bigint[] => [
      value,
      ...[...moduli].flatMap((modulus) => [value - modulus, value + modulus]),
    ];
    return [...new Set(usualValues(sum).map(BigInt).flatMap(wrapped))].map((constant) => equation(sum, constant));
  };
  const ofPairs = pairs.flatMap(([a, b]) => [
    ...found([
      [1, a],
      [-1, b],
    ]),
    ...found([
      [1, a],
      [1, b],
    ]),
  ]);
  // Of columns that differ by a constant, one is enough for longer sums.
  const isShift = (a: Column, b: Column): boolean =>
    a.values.every((value, row) => value - b.values[row]! === a.values[0]! - b.values[0]!);
  const distinct = varying
    .filter((column, index) => !varying.slice(0, index).some((earlier) => isShift(earlier, column)))
    .slice(0, MOST_FOR_TRIPLES);
  const ofTriples = distinct.flatMap((a, index) =>
    distinct.slice(index + 1).flatMap((b) =>
      distinct
        .filter((c) => c !== a && c !== b)
        .flatMap((c) =>
          found([
            [1, a],
            [1, b],
            [-1, c],
          ]),
        ),
    ),
  );
  return [...ofPairs, ...ofTriples];
}

const LARGEST_COEFFICIENT = 16;
/** Elimination works modulo a prime, since its numbers would outgrow a double. The square of this one does not. */
const PRIME = 67_108_859;
const residue = (value: number): number => ((value % PRIME) + PRIME) % PRIME;

/** The multiple of these residues in which the one at `index` is a small positive number, and the others are small too. */
function smallMultiple(residues: readonly number[], index: number): number[] | undefined {
  const small = Array.from({ length: 2 * LARGEST_COEFFICIENT + 1 }, (_, at) => at - LARGEST_COEFFICIENT);
  for (let own = 1; own <= LARGEST_COEFFICIENT; own++) {
    const multiple = residues.map((value) => small.find((it) => residue(it * residues[index]! - own * value) === 0));
    if (multiple.every((coefficient) => coefficient !== undefined)) return multiple;
  }
  return undefined;
}

/** A basis of the equations that hold in every sample, by elimination. Later columns are stated in terms of earlier ones. */
export function exactEquations(columns: readonly Column[]): Expression[] {
  const usable = columns.filter(
    ({ values }) =>
      values.length >= FEWEST_SAMPLES &&
      values.every(Number.isSafeInteger) &&
      values.some((value) => value !== values[0]),
  );
  const basis: { vector: number[]; mix: number[]; pivot: number }[] = [];
  const equations: Expression[] = [];
  for (const [index, { values }] of usable.entries()) {
    let vector = values.map((value) => residue(value - values[0]!));
    let mix = usable.map((_, other) => Number(other === index));
    for (const row of basis) {
      const [scale, factor] = [row.vector[row.pivot]!, vector[row.pivot]!];
      if (factor === 0) continue;
      vector = vector.map((value, at) => residue(value * scale - row.vector[at]! * factor));
      mix = mix.map((value, at) => residue(value * scale - row.mix[at]! * factor));
    }
    const pivot = vector.findIndex((value) => value !== 0);
    if (pivot >= 0) basis.push({ vector, mix, pivot });
    const coefficients = pivot < 0 && smallMultiple(mix, index);
    if (!coefficients) continue;
    const sum = usable.flatMap((column, at) => (coefficients[at] ? [[coefficients[at], column] as const] : []));
    const total = sum.reduce(
      (total, [coefficient, { values }]) => total + BigInt(coefficient) * BigInt(values[0]!),
      0n,
    );
    equations.push(equation(sum, total));
  }
  return equations;
}

const isMostlyOutOfBounds = ({ term, values }: Column): boolean =>
  term.kind === 'element' && values.filter(Number.isNaN).length > values.length / 2;

/** The terms that are counted with, in some of the samples. */
export function columnsOf(
  terms: readonly Expression[],
  samples: readonly Moment[],
  quantities: Quantities,
  compile: (term: Expression) => Formula,
): Column[] {
  return terms
    .filter((term) => typeOf(term).kind === 'int' && quantities.isCounted(term))
    .map((term) => ({
      term,
      values: spread(samples, MOST_SAMPLES).map(compile(term)),
      moduli: [...(quantities.of(term)?.moduli ?? [])],
    }))
    .filter((column) => !isMostlyOutOfBounds(column));
}

/** A local that has just a few values, such as the counter of a short loop, may be any of them. */
function fewValues({ term, values }: Column): Expression[] {
  const distinct = new Set(values);
  return term.kind === 'variable' && distinct.size <= FEW_VALUES && !distinct.has(NaN)
    ? [...distinct].map((value) => same(term, literal(BigInt(value))))
    : [];
}

export const equationsIn = (columns: readonly Column[]): Expression[] => [
  ...columns.flatMap(fewValues),
  ...exactEquations(columns),
  ...usualEquations(columns),
];
