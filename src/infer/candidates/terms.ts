import type { Analysis } from '../../encode/analysis.js';
import {
  binary,
  fieldOf,
  literal,
  locationsOf,
  negation,
  partsOf,
  pointee,
  same,
  useGlobal,
} from '../../program/builders.js';
import { stateOf } from '../../encode/contracts/helping.js';
import type { Field, Type } from '../../program/declarations.js';
import type { ChainRule, Expression } from '../../program/expression.js';
import { typeOf } from '../../program/traversal.js';
import { expressionsOf } from '../../program/instructions.js';
import type { FlowModel } from '../../program/program.js';

import { type Codes, flagsAmong, numbersAmong } from './codes.js';

import type { KeyReading } from '../abstraction/key-readings.js';

/** What the vocabularies of one try have in common. */
export interface Setting extends Analysis {
  readonly model?: FlowModel;
  readonly codes: Codes;
  readonly readKey: KeyReading;
  readonly chain?: ChainRule;
  /** 0 for the first try. Each further level offers more candidates. */
  readonly width: number;
  /** The nodes of the globals that every step keeps track of. */
  readonly anchors: readonly Expression[];
  readonly lookahead: readonly Field[];
  /** Of MIN and MAX, those whose leaves may be all that keeps a tree from shrinking too far. */
  readonly sentinels: readonly Expression[];
  /** Nothing in a node tells that it was unlinked, so operations may have to search again to find out. */
  readonly revisits: boolean;
}

export const ofKind = (expressions: readonly Expression[], kind: Type['kind']): Expression[] =>
  expressions.filter((expression) => typeOf(expression).kind === kind);

export const flagsIn = ({ codes }: Setting, expressions: readonly Expression[]): Expression[] =>
  flagsAmong(codes, expressions);

/** On its first try, the proof of a set looks at no field but the keys. */
export function numbersIn({ codes, model, width, readKey }: Setting, expressions: readonly Expression[]): Expression[] {
  const keys =
    model && width === 0 && locationsOf([model.contains.formula, ...model.outflow.map(({ holds }) => holds.formula)]);
  return numbersAmong(codes, expressions)
    .filter((number) => !keys || number.kind !== 'field' || keys.has(number.field))
    .map(readKey);
}

export const fieldsOf = (node: Expression): Expression[] =>
  pointee(node)?.fields.map((field) => fieldOf(node, field)) ?? [];

export const eitherWay = (atoms: readonly Expression[]): Expression[] =>
  atoms.flatMap((atom) => [atom, negation(atom)]);

export const pairsOf = <T>(items: readonly T[]): [T, T][] =>
  items.flatMap((first, index) => items.slice(index + 1).map((second): [T, T] => [first, second]));

export const orderings = (left: Expression, right: Expression): Expression[] => [
  same(left, right),
  binary(left, '<', right),
  binary(left, '>', right),
];

/** Equalities between the pointers of two lists that could be equal. */
export const aliases = (pairs: readonly (readonly [Expression, Expression])[]): Expression[] =>
  pairs.filter(([a, b]) => pointee(a) && pointee(a) === pointee(b)).map(([a, b]) => same(a, b));

export const crossing = <A, B>(left: readonly A[], right: readonly B[]): [A, B][] =>
  left.flatMap((a) => right.map((b): [A, B] => [a, b]));

export const isMutable = ({ mutable }: Analysis, place: Expression): boolean =>
  partsOf(place).some(
    (part) =>
      (part.kind === 'field' && mutable.has(part.field)) || (part.kind === 'global' && mutable.has(part.global)),
  );

export const carriesFlow = ({ model }: Setting, node: Expression): boolean =>
  !!model && pointee(node) === pointee(model.root);

export const flowFields = ({ model }: Setting): Field[] => model?.outflow.map(({ field }) => field) ?? [];

/** The globals, and the fields of the anchors that never move. */
export function sharedPlaces(setting: Setting): Expression[] {
  const fixed = setting.anchors.filter((anchor) => !isMutable(setting, anchor));
  return [...setting.program.globals.map(useGlobal), ...fixed.flatMap(fieldsOf)];
}

/** The nodes that a program can name with no local: its globals, and what its headers point to. */
export function namedNodes(setting: Setting): Expression[] {
  const pointers = setting.program.globals.map(useGlobal).filter(pointee);
  if (!setting.model) return [...setting.anchors];
  return [
    ...pointers,
    ...pointers.flatMap((pointer) => (carriesFlow(setting, pointer) ? [] : fieldsOf(pointer).filter(pointee))),
  ];
}

export function stateNumbers({ program: { specification } }: Analysis): Expression[] {
  const isDefined = specification.kind === 'user' && specification.abstraction;
  return isDefined
    ? ofKind(
        specification.state.map(({ variable }) => stateOf(variable)),
        'int',
      )
    : [];
}

const MOST_LITERALS = 4;

/** The integers that the program mentions, smallest first. A program with a specification of its own also gets 0. */
export function literalsOf({ program }: Analysis): Expression[] {
  const written = [program.initializer, ...program.operations]
    .flatMap(({ points }) => points.flatMap(({ instruction }) => expressionsOf(instruction)))
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === 'int' ? [part.value] : []));
  const values = new Set([...(program.specification.kind === 'user' ? [0n] : []), ...written]);
  return [...values]
    .sort((a, b) => Number(a * a - b * b || a - b))
    .slice(0, MOST_LITERALS)
    .map(literal);
}
