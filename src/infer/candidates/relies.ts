import {
  binary,
  fieldOf,
  flows,
  ghost,
  hasFlow,
  isNull,
  negation,
  old,
  pointee,
  pointerTo,
  same,
  SELF,
  use,
  when,
} from '../../program/builders.js';
import { INT, type Struct, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { keepsEntry } from '../../encode/contracts/entries.js';
import { conjunctsOf, mapSubexpressions } from '../../program/traversal.js';
import { aliases, crossing, eitherWay } from '../abstraction/combinations.js';
import {
  carriesFlow,
  fieldsOf,
  globalsOf,
  flagsIn,
  flowFields,
  numbersIn,
  isMutable,
  smallLiterals,
  ofKind,
  type Setting,
  sharedPlaces,
} from './terms.js';
import { offerLevelRelies } from './skip-lists.js';
import { Vocabulary } from './vocabulary.js';

/** The formula about the state before, with `old` on just the parts that can change. */
function before(setting: Setting, formula: Expression): Expression {
  if (formula.kind === 'unary' || formula.kind === 'binary')
    return mapSubexpressions(formula, (part) => before(setting, part));
  return formula.kind === 'has-flow' || formula.kind === 'flows' || isMutable(setting, formula)
    ? old(formula)
    : formula;
}

export const isHeld = (lock: Expression): Expression => same(lock, SELF);

/** Candidates of the form: while a guard holds, it goes on holding, and something else is kept. */
export function relyVocabulary(
  setting: Setting,
  struct?: Struct,
): { vocabulary: Vocabulary; node?: Variable; key?: Variable } {
  const { model, effort, lookahead } = setting;
  const { everyPlace, lockFacts, moreGuards, namedState } = effort;
  const node = struct && ghost('x', pointerTo(struct));
  const x = node && use(node);
  const isFlowing = !!x && carriesFlow(setting, x);
  const key = isFlowing || (model && lockFacts) ? ghost('k', INT) : undefined;
  const vocabulary = new Vocabulary([...(node ? [node] : []), ...(key ? [key] : [])], node ? [node] : []);
  const earlier = (formula: Expression): Expression => before(setting, formula);
  const changing = (places: readonly Expression[]): Expression[] => places.filter((place) => isMutable(setting, place));

  const fields = x ? fieldsOf(setting, x) : globalsOf(setting);
  const own = changing(fields);
  const shared = changing(sharedPlaces(setting));
  const links = own.filter(
    (place) =>
      pointee(place) &&
      (everyPlace ||
        !isFlowing ||
        setting.backLinks.length > 0 ||
        flowFields(setting).some((field) => place.kind === 'field' && place.field === field)),
  );
  const locks = ofKind([...own, ...shared], 'thread').map(isHeld);
  const states = [
    ...eitherWay(flagsIn(setting, moreGuards ? fields : own)),
    ...(x && isFlowing && lockFacts ? [negation(hasFlow(x))] : []),
    ...(x && everyPlace
      ? eitherWay(
          aliases(
            crossing(
              [x],
              shared.filter((place) => place.kind === 'global' || !carriesFlow(setting, place)),
            ),
          ),
        )
      : []),
    ...(moreGuards
      ? eitherWay(crossing(numbersIn(setting, own), smallLiterals(setting)).map(([a, b]) => same(a, b)))
      : []),
    ...(moreGuards ? eitherWay(flagsIn(setting, shared)) : []),
  ];
  const guards = [...locks, ...states, ...(everyPlace ? eitherWay(links.map(isNull)) : links.map(isNull))];
  const ahead = x
    ? lookahead
        .filter((field) => field.struct === struct)
        .flatMap((field) => changing(ofKind(fieldsOf(setting, fieldOf(x, field)), 'bool')))
    : [];
  const data = [...ofKind(own, 'bool'), ...ofKind(own, 'int'), ...links];
  const kept = [
    ...[...data, ...ahead].map((place) => same(place, old(place))),
    ...numbersIn(setting, own).flatMap((place) => [binary(place, '>=', old(place)), binary(place, '<=', old(place))]),
    ...(x && key && isFlowing
      ? [hasFlow(x), ...(lockFacts ? [flows(use(key), x)] : [])].map((atom) => when(old(atom), atom))
      : []),
  ];

  const unless = (formulas: readonly Expression[]): Expression[] => formulas.map((guard) => negation(earlier(guard)));
  for (const guard of guards) if (earlier(guard) !== guard) vocabulary.offer(unless([guard]), [guard]);
  vocabulary.offer(unless(guards), kept);
  if (x && isFlowing) offerLevelRelies(setting, vocabulary, x, locks.map(earlier));
  if (key && lockFacts)
    vocabulary.offer(
      unless(ofKind(shared, 'thread').map(isHeld)),
      conjunctsOf(keepsEntry(setting.abstraction.keyed?.map, use(key))),
    );
  if (moreGuards)
    vocabulary.offer(unless(locks), unless([...states, ...(x && isFlowing ? [hasFlow(x)] : [])]), [
      ...kept,
      ...(x && isFlowing ? [negation(hasFlow(x))] : []),
    ]);
  // A counter that only grows is a version number: while it stands still, so may the rest.
  const versions =
    namedState && moreGuards
      ? numbersIn(setting, [...own, ...shared]).map((place) => binary(place, '!=', old(place)))
      : [];
  const flags = eitherWay(flagsIn(setting, own));
  if (versions.length > 0)
    vocabulary.offer(
      versions,
      flags.map(earlier),
      flags,
      data.map((place) => same(place, old(place))),
    );
  if (namedState && x) {
    for (const slot of aliases(crossing([x], shared))) {
      const others = shared
        .filter((place) => !ofKind([place], 'thread').length)
        .map((place) => same(place, old(place)));
      vocabulary.offer(unless([slot]), [negation(slot)], others);
    }
    const anchored = aliases(
      crossing(
        [x],
        setting.anchors.filter((anchor) => !isMutable(setting, anchor)),
      ),
    );
    if (anchored.length > 1) vocabulary.offer(anchored.map(negation), kept);
  }
  return { vocabulary, node, key };
}
