import type { Analysis } from '../../encode/analysis.js';
import { fieldOf, isNull, literal, locationsOf, partsOf, pointee, same, useGlobal } from '../../program/builders.js';
import { stateOf } from '../../encode/contracts/helping.js';
import type { Field, Global, Type, Variable } from '../../program/declarations.js';
import type { ChainRule, Expression } from '../../program/expression.js';
import { numberClasses } from '../../program/analysis/numbers.js';
import { type Holder, holderOf } from '../../program/analysis/relevance.js';
import { conjunctsOf, substitute, typeOf } from '../../program/traversal.js';
import type { FlowModel } from '../../program/program.js';

import { type Codes, flagsAmong, literalsOf, numbersAmong } from '../../program/analysis/literals.js';

import type { KeyReading } from '../abstraction/key-readings.js';
import type { Effort } from '../effort.js';

/** What the vocabularies of one try have in common. */
export interface Setting extends Analysis {
  readonly model?: FlowModel;
  readonly codes: Codes;
  /** What holds the values of a map. They are only ever tested for equality, and only with each other. */
  readonly payloads: ReadonlySet<Holder>;
  readonly readKey: KeyReading;
  readonly chain?: ChainRule;
  readonly effort: Effort;
  /** The nodes of the globals that every step keeps track of. */
  readonly anchors: readonly Expression[];
  readonly lookahead: readonly Field[];
  /** Of MIN and MAX, those whose leaves may be all that keeps a tree from shrinking too far. */
  readonly sentinels: readonly Expression[];
  /** Nothing in a node tells that it was unlinked, so operations may have to search again to find out. */
  readonly revisits: boolean;
  /** The keys are in a list with no order, from which operations take nodes. */
  readonly isUnsorted: boolean;
  /** The upper links of a skip list, lowest first. */
  readonly lanes: readonly Field[];
  readonly backLinks: readonly Field[];
  /** In a skip list, the variables whose marked node a later search must find again. */
  readonly refound: readonly Variable[];
}

export const ofKind = (expressions: readonly Expression[], kind: Type['kind']): Expression[] =>
  expressions.filter((expression) => typeOf(expression).kind === kind);

/** The heights of a skip list's nodes are left to candidates of their own. */
export const flagsIn = (
  { codes, model, lanes, mutable }: Setting,
  expressions: readonly Expression[],
): Expression[] => [
  ...flagsAmong(
    codes,
    expressions.filter(
      (part) =>
        lanes.length === 0 || part.kind !== 'field' || part.field.type.kind !== 'int' || mutable.has(part.field),
    ),
  ),
  // The box of a value, which a removal may take away.
  ...expressions
    .filter(
      (place) =>
        place.kind === 'field' && pointee(place) && model?.value && locationsOf([model.value.formula]).has(place.field),
    )
    .map(isNull),
];

/** Unless every place is wanted, the only fields among them are the keys. */
export function numbersIn(
  { codes, model, effort, readKey, payloads }: Setting,
  expressions: readonly Expression[],
): Expression[] {
  const keys =
    model &&
    !effort.everyPlace &&
    locationsOf([model.contains.formula, ...model.outflow.map(({ holds }) => holds.formula)]);
  return numbersAmong(codes, expressions)
    .filter((number) => !keys || number.kind !== 'field' || keys.has(number.field))
    .filter((number) => !payloads.has(holderOf(number)!))
    .map(readKey);
}

export const payloadsIn = ({ payloads }: Setting, expressions: readonly Expression[]): Expression[] =>
  expressions.filter((expression) => payloads.has(holderOf(expression)!));

/** The value that a node of a map holds. */
export const valueIn = ({ model }: Setting, node: Expression): Expression[] =>
  model?.value && pointee(node) === pointee(model.root)
    ? [substitute(model.value.formula, new Map([[model.value.node, node]]))]
    : [];

export function payloadsOf({ program, operations }: Analysis, model?: FlowModel): Set<Holder> {
  if (!model?.value) return new Set();
  const payloads = numberClasses(program)(holderOf(model.value.formula)!);
  if (operations.some(({ contract }) => payloads.has(contract.key!))) return new Set();
  const promised = operations.flatMap(({ contract }) => [...contract.updates.keys()]);
  return new Set([...payloads, ...promised.filter(({ type }) => type.kind === 'int')]);
}

const isObservable = ({ ignored }: Analysis, location: Field | Global): boolean =>
  location.type.kind !== 'array' && !ignored.has(location);

/** The fields of a node that facts may mention. */
export const fieldsOf = (analysis: Analysis, node: Expression): Expression[] =>
  (pointee(node)?.fields ?? []).filter((field) => isObservable(analysis, field)).map((field) => fieldOf(node, field));

export const fieldsOfAll = (analysis: Analysis, nodes: readonly Expression[]): Expression[] =>
  nodes.flatMap((node) => fieldsOf(analysis, node));

export const globalsOf = (analysis: Analysis): Expression[] =>
  analysis.program.globals.filter((global) => isObservable(analysis, global)).map(useGlobal);

export const isMutable = ({ mutable }: Analysis, place: Expression): boolean =>
  partsOf(place).some(
    (part) =>
      (part.kind === 'field' && mutable.has(part.field)) || (part.kind === 'global' && mutable.has(part.global)),
  );

export const carriesFlow = ({ model }: Setting, node: Expression): boolean =>
  !!model && pointee(node) === pointee(model.root);

/** That a pointer marks the end of a circular list, which its root does. */
export function isEndOfRing({ model }: Setting, pointer: Expression): Expression[] {
  const parts = model?.outflow.flatMap(({ holds }) => conjunctsOf(holds.formula)) ?? [];
  const isRoot = (part: Expression): boolean =>
    part.kind === 'global' && model!.root.kind === 'global' && part.global === model!.root.global;
  const isRing = parts.some((part) => part.kind === 'binary' && (isRoot(part.left) || isRoot(part.right)));
  return isRing && pointee(pointer) === pointee(model!.root) ? [same(pointer, model!.root)] : [];
}

export const flowFields = ({ model }: Setting): Field[] => model?.outflow.map(({ field }) => field) ?? [];

/** The globals, and the fields of the anchors that never move. */
export function sharedPlaces(setting: Setting): Expression[] {
  const fixed = setting.anchors.filter((anchor) => !isMutable(setting, anchor));
  return [...globalsOf(setting), ...fieldsOfAll(setting, fixed)];
}

/** The nodes that a program can name with no local: its globals, and what its headers point to. */
export function namedNodes(setting: Setting): Expression[] {
  const pointers = globalsOf(setting).filter(pointee);
  if (!setting.model) return [...setting.anchors];
  return [
    ...pointers,
    ...pointers.flatMap((pointer) => (carriesFlow(setting, pointer) ? [] : fieldsOf(setting, pointer).filter(pointee))),
  ];
}

export const stateNumbers = ({ abstraction }: Analysis): Expression[] =>
  ofKind([...abstraction.values.keys()].map(stateOf), 'int');

const MOST_LITERALS = 4;

/** The integers that the program mentions, smallest first. An object also gets 0. */
export function smallLiterals({ program, abstraction }: Analysis): Expression[] {
  const values = new Set([...(abstraction.keyed ? [] : [0n]), ...literalsOf(program)]);
  return [...values]
    .sort((a, b) => Number(a * a - b * b || a - b))
    .slice(0, MOST_LITERALS)
    .map(literal);
}
