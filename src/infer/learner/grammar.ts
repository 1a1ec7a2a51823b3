// The one grammar of what the learner can say: terms in scope, and atoms over one or two of them.
import {
  binary,
  fieldOf,
  hasFlow,
  isNull,
  literal,
  pointee,
  pointerTo,
  same,
  UNLOCKED,
  useGlobal,
} from '../../program/builders.js';
import type { Field, Global, Struct } from '../../program/declarations.js';
import type { Expression, NamedPlace } from '../../program/expression.js';
import type { Program } from '../../program/program.js';
import { elementType, sameType, typeOf } from '../../program/traversal.js';
import type { Quantities, Quantity } from './quantities.js';

/** An array up to this length is also spoken of element by element. */
const SHORT_ARRAY = 4;

export interface Grammar {
  readonly program: Program;
  readonly quantities: Quantities;
  /** Whether a field or global can bear on any obligation. */
  matters(location: Field | Global): boolean;
  /** The struct of the nodes that have flow. */
  readonly flowing?: Struct;
  /** What the chosen ghosts let one say of a node, beyond its fields. */
  aboutNode(node: Expression): Expression[];
}

const isPayload = (quantity?: Quantity): boolean => !!quantity && !quantity.isTested && !quantity.isArithmetic;

const isArray = (place: Expression): place is NamedPlace => typeOf(place).kind === 'array';
export const ofType = (terms: readonly Expression[], kind: string): Expression[] =>
  terms.filter((term) => typeOf(term).kind === kind);

const fieldsOf = (grammar: Grammar, node: Expression): Expression[] =>
  (pointee(node)?.fields ?? []).filter(grammar.matters).map((field) => fieldOf(node, field));

/** The places themselves, with each array replaced by its elements at those of the integers that could index it. */
export function withElements(
  { quantities }: Grammar,
  places: readonly Expression[],
  integers: readonly Expression[],
): Expression[] {
  return places.flatMap((place) => {
    const type = typeOf(place);
    if (!isArray(place) || type.kind !== 'array') return [place];
    const { length } = type;
    const quantity = quantities.ofIndex(place);
    const fixed = length && length <= SHORT_ARRAY ? Array.from({ length }, (_, index) => literal(BigInt(index))) : [];
    return [...fixed, ...integers.filter((index) => quantities.of(index) === quantity)].map((index): Expression => ({
      kind: 'element',
      array: place,
      index,
    }));
  });
}

/** The places up to `depth` pointers away from these terms, arrays included. */
export function placesFrom(grammar: Grammar, terms: readonly Expression[], depth: number): Expression[] {
  const fields = depth > 0 ? terms.flatMap((term) => fieldsOf(grammar, term)) : [];
  return fields.length > 0 ? [...fields, ...placesFrom(grammar, fields, depth - 1)] : [];
}

/** Only globals point to nodes of such a struct. */
export const isHeader = ({ structs }: Program, struct: Struct): boolean =>
  !structs.some(({ fields }) => fields.some(({ type }) => sameType(elementType(type), pointerTo(struct))));

/** The globals, and what are globals in all but name: the fields of a fixed header, and the links of a fixed sentinel. */
export function rootPlaces(grammar: Grammar): Expression[] {
  const { program } = grammar;
  return program.globals.filter(grammar.matters).flatMap((global) => {
    const place = useGlobal(global);
    const struct = global.constant && pointee(place);
    const fields = fieldsOf(grammar, place);
    return [place, ...(struct ? fields.filter((field) => isHeader(program, struct) || pointee(field)) : [])];
  });
}

/** `threads` are the terms that stand for a running thread. */
export function atomsOfTerm(grammar: Grammar, term: Expression, threads: readonly Expression[]): Expression[] {
  switch (typeOf(term).kind) {
    case 'bool':
      return [term];
    case 'thread':
      return [UNLOCKED, ...threads].map((holder) => same(term, holder));
    case 'pointer':
      return [isNull(term), ...(pointee(term) === grammar.flowing ? [hasFlow(term)] : [])];
    case 'int': {
      const quantity = grammar.quantities.of(term);
      if (!quantity) return [];
      const { isArithmetic, moduli } = quantity;
      if (isPayload(quantity) && term.kind !== 'variable') return [];
      const constants = [...quantity.constants, literal(0n)];
      const bounds = [...moduli].map(literal);
      return [
        ...constants.map((constant) => same(term, constant)),
        ...(isArithmetic
          ? constants.flatMap((constant) => [binary(term, '<', constant), binary(term, '>', constant)])
          : []),
        ...bounds.map((bound) => binary(term, '<', bound)),
        ...(moduli.has(2n) ? [same(binary(term, '%', literal(2n)), literal(0n))] : []),
      ];
    }
    default:
      return [];
  }
}

export function atomsOfPair({ quantities }: Grammar, first: Expression, second: Expression): Expression[] {
  const type = typeOf(first);
  if (!sameType(type, typeOf(second)) || type.kind === 'array') return [];
  if (type.kind === 'bool') return first.kind === 'old' || second.kind === 'old' ? [same(first, second)] : [];
  if (type.kind !== 'int') return [same(first, second)];
  const quantity = quantities.of(first);
  if (!quantity || quantity !== quantities.of(second)) return [];
  if (!quantity.isArithmetic) return [same(first, second)];
  const isNumbering =
    first.kind === 'field' && second.kind === 'field' && first.field === second.field && !!first.field.ghost;
  const follows = (earlier: Expression, later: Expression): Expression =>
    same(binary(earlier, '+', literal(1n)), later);
  return [
    same(first, second),
    binary(first, '<', second),
    binary(first, '>', second),
    ...(isNumbering ? [follows(first, second), follows(second, first)] : []),
  ];
}

/** An atom that compares a number with 0 though the program never does. Beside others it mostly marks the start of a run. */
export function isFaint({ quantities }: Grammar, atom: Expression): boolean {
  if (atom.kind !== 'binary') return false;
  const [zero, other] = atom.left.kind === 'int' ? [atom.left, atom.right] : [atom.right, atom.left];
  if (zero.kind !== 'int' || zero.value !== 0n || (other.kind === 'binary' && other.operator === '%')) return false;
  return quantities.of(other)?.constants.every((constant) => constant.kind !== 'int' || constant.value !== 0n) ?? false;
}

/** That something did not happen in the past, or that two payloads differ, never helps. */
export function isUseful({ quantities }: Grammar, atom: Expression, isPositive: boolean): boolean {
  return (
    isPositive ||
    !(
      atom.kind === 'past' ||
      (atom.kind === 'binary' && isPayload(quantities.of(atom.left) ?? quantities.of(atom.right)))
    )
  );
}
