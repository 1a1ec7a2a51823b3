// The candidates that the upper levels of a skip list add to each relation.
import { wasAbsent } from '../../encode/contracts/entries.js';
import {
  all,
  binary,
  fieldOf,
  flows,
  ghost,
  hasFlow,
  pointerTo,
  use,
  isNull,
  literal,
  locationsOf,
  MAX,
  member,
  MIN,
  negation,
  old,
  past,
  rigid,
  same,
  when,
} from '../../program/builders.js';
import { holderOf } from '../../program/analysis/relevance.js';
import { type Field, INT, type Struct } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { substitute } from '../../program/traversal.js';
import { aliases, crossing, eitherWay, orderings } from '../abstraction/combinations.js';
import { atLevel } from '../abstraction/levels.js';
import { CREATOR } from '../abstraction/keepers.js';
import { fieldsOf, fieldsOfAll, flagsIn, isMutable, numbersIn, ofKind, type Setting, sharedPlaces } from './terms.js';
import { Vocabulary } from './vocabulary.js';

/** The lanes that have a flow. */
const levelsOf = ({ model }: Setting): Field[] => model?.levels?.map(({ outflow }) => outflow[0]!.field) ?? [];

const isOn = (level: Field | undefined, node: Expression): Expression => atLevel(level, hasFlow(node));
const wasOn = (level: Field | undefined, key: Expression, node: Expression): Expression =>
  past(atLevel(level, flows(key, rigid(node))));
const wasMissing = (level: Field, key: Expression): Expression => past(negation(atLevel(level, member(key))));
const keysOf = (setting: Setting, node: Expression): Expression[] => numbersIn(setting, fieldsOf(setting, node));

const changingFlags = (setting: Setting, node: Expression): Expression[] =>
  eitherWay(
    flagsIn(
      setting,
      fieldsOf(setting, node).filter((place) => isMutable(setting, place)),
    ),
  );

/** What may tell how high a node is: the flags that it is made with, and lower bounds on such small numbers. */
function heightsOf(setting: Setting, node: Expression): Expression[] {
  return fieldsOf(setting, node)
    .filter((place) => place.kind === 'field' && !setting.mutable.has(place.field))
    .flatMap((place) =>
      ofKind([place], 'bool').length > 0
        ? eitherWay([place])
        : (setting.codes.get(holderOf(place)!) ?? []).slice(1).map((value) => binary(place, '>=', literal(value))),
    );
}

/** The least and the greatest value of each that holds only a few. */
const boundsOf = ({ codes }: Setting, expressions: readonly Expression[]): Expression[] =>
  expressions.flatMap((part) => {
    const values = codes.get(holderOf(part)!);
    return values ? [binary(part, '>=', literal(values[0]!)), binary(part, '<=', literal(values.at(-1)!))] : [];
  });

export function offerLevelInvariants(
  setting: Setting,
  vocabulary: Vocabulary,
  x: Expression,
  ranges: readonly Expression[],
): void {
  const { lanes } = setting;
  const levels = levelsOf(setting);
  const fields = fieldsOf(setting, x);
  const flags = changingFlags(setting, x);
  const heights = heightsOf(setting, x);
  const on = [undefined, ...levels].map((level) => isOn(level, x));
  const ends = keysOf(setting, x).flatMap((key) => [same(key, MAX), same(key, MIN)]);
  vocabulary.offer(boundsOf(setting, fields));
  vocabulary.offer(eitherWay([...on, ...ends]), [...on, ...heights]);
  for (const level of levels)
    vocabulary.offer(
      [negation(isOn(level, x))],
      ranges.map((range) => atLevel(level, range)),
    );
  vocabulary.offer(heights.map(negation), flags, flags, on.slice(1));
  for (const lane of lanes) {
    const next = fieldOf(x, lane);
    vocabulary.offer([...heights, ...on.slice(1)].map(negation), [negation(isNull(next))], ends);
    if (levels.length === 0) vocabulary.offer(heightsOf(setting, next));
  }
}

export function offerLevelRelies(
  setting: Setting,
  vocabulary: Vocabulary,
  x: Expression,
  held: readonly Expression[],
): void {
  const levels = levelsOf(setting);
  const flags = changingFlags(setting, x);
  const unless = (guard: Expression): Expression => negation(old(guard));
  for (const level of levels) {
    const [on, next] = [isOn(level, x), fieldOf(x, level)];
    const isKeeper = (guard: Expression): boolean =>
      [...locationsOf([guard])].some(({ name, ghost }) => ghost && name === CREATOR);
    vocabulary.offer(held.filter((guard) => !isKeeper(guard)).map(negation), [
      when(old(on), on),
      same(next, old(next)),
    ]);
    vocabulary.offer(
      [...held.filter(isKeeper).map(negation), ...flags.map(unless)],
      [old(on)],
      [negation(on), same(next, old(next))],
    );
  }
}

export function offerLevelHindsight(setting: Setting, vocabulary: Vocabulary, x: Expression, k: Expression): void {
  const levels = levelsOf(setting);
  const { contains } = setting.model!;
  const flags = changingFlags(setting, x);
  const holdsKey = all([
    flows(k, x),
    substitute(
      contains.formula,
      new Map([
        [contains.node, x],
        [contains.key, k],
      ]),
    ),
  ]);
  for (const [index, level] of levels.entries()) {
    const next = fieldOf(x, level);
    const reached = [negation(wasOn(level, k, x))];
    const unordered = keysOf(setting, x)
      .flatMap((key) => orderings(key, k))
      .map(negation);
    const lower = levels[index - 1];
    vocabulary.offer(reached, unordered, [
      negation(isNull(next)),
      wasOn(level, k, next),
      wasOn(lower, k, x),
      wasMissing(level, k),
    ]);
    vocabulary.offer(reached, flags, [isOn(level, x)]);
    vocabulary.offer(reached, heightsOf(setting, x));
    vocabulary.offer(
      [negation(wasMissing(level, k))],
      heightsOf(setting, x).map(negation),
      [negation(holdsKey)],
      [wasAbsent(k)],
    );
  }
}

/** Facts about the nodes that a call holds, each of use only one way round. */
export function levelFacts(
  setting: Setting,
  locals: readonly Expression[],
  nodes: readonly Expression[],
  own: readonly Expression[],
  k: Expression,
): Expression[] {
  const levels = levelsOf(setting);
  const small = (parts: readonly Expression[]): Expression[] =>
    parts.filter((part) => setting.codes.has(holderOf(part)!));
  const isCoarse = ofKind(sharedPlaces(setting), 'thread').length > 0;
  const links = crossing(levels.length > 0 ? nodes : own, setting.lanes).map(([node, lane]) => fieldOf(node, lane));
  return [
    ...boundsOf(setting, locals),
    ...crossing(small(locals), small(fieldsOfAll(setting, nodes))).map(([a, b]) => same(a, b)),
    ...nodes.flatMap((node) => heightsOf(setting, node)),
    ...crossing(levels, nodes).map(([level, node]) => wasOn(level, k, node)),
    ...crossing(isCoarse ? levels : [], nodes).map(([level, node]) => isOn(level, node)),
    ...(isCoarse ? links : []).flatMap((next) => keysOf(setting, next).flatMap((key) => eitherWay(orderings(key, k)))),
    ...levels.map((level) => wasMissing(level, k)),
    ...aliases(crossing(links, nodes)),
  ];
}

/** What a node's height says of its flags, and, for a search that steps over marked nodes, that it may pass its key. */
export function offerLevelOutline(
  setting: Setting,
  vocabulary: Vocabulary,
  nodes: readonly Expression[],
  k: Expression,
): void {
  for (const node of nodes) {
    vocabulary.offer(heightsOf(setting, node).map(negation), changingFlags(setting, node));
    const orders = keysOf(setting, node).flatMap((key) => orderings(key, k));
    vocabulary.offer(eitherWay(orders), [wasOn(undefined, k, node)]);
  }
}

/** The node was on the key's path at some level, at a moment when the other was on its main path. */
const wasOnWith = (level: Field | undefined, key: Expression, node: Expression, other: Expression): Expression =>
  past(all([atLevel(level, flows(key, rigid(node))), flows(key, rigid(other))]));

/** Hindsight for a search that runs while some node with its key stays in the list: it can find no other. */
export function refindingVocabulary(setting: Setting, struct: Struct): Vocabulary {
  const [node, key, other] = [ghost('x', pointerTo(struct)), ghost('k', INT), ghost('y', pointerTo(struct))];
  const vocabulary = new Vocabulary([node, key, other], [node, other]);
  const [x, k, y] = [use(node), use(key), use(other)];
  const levels = [undefined, ...levelsOf(setting)];
  const isGone = [negation(all([hasFlow(y), ...keysOf(setting, y).map((own) => same(own, k))]))];
  const unordered = keysOf(setting, x)
    .flatMap((own) => orderings(own, k))
    .map(negation);
  for (const [index, level] of levels.entries()) {
    const next = fieldOf(x, level ?? setting.model!.outflow[0]!.field);
    const lower = index > 0 ? [wasOnWith(levels[index - 1], k, x, y)] : [];
    vocabulary.offer([negation(wasOnWith(level, k, x, y))], isGone, unordered, [
      same(x, y),
      wasOnWith(level, k, next, y),
      ...lower,
    ]);
  }
  return vocabulary;
}

export const refindingFacts = (
  setting: Setting,
  nodes: readonly Expression[],
  sought: readonly Expression[],
  k: Expression,
): Expression[] =>
  crossing([undefined, ...levelsOf(setting)], crossing(nodes, sought)).map(([level, [node, other]]) =>
    wasOnWith(level, k, node, other),
  );
