import {
  binary,
  fieldOf,
  flows,
  ghost,
  hasFlow,
  isNull,
  MAX,
  MIN,
  negation,
  partsOf,
  past,
  pointee,
  pointerTo,
  rigid,
  same,
  use,
} from '../../program/builders.js';
import { hadValue, wasAbsent, wasPresent } from '../../encode/contracts/entries.js';
import { INT, type Struct } from '../../program/declarations.js';
import type { ChainRule, Expression } from '../../program/expression.js';
import { conjunctsOf, substitute, typeOf, variablesOf } from '../../program/traversal.js';
import { printExpression } from '../../program/print.js';
import type { Hypothesis } from '../../program/program.js';
import type { Span } from '../../syntax/span.js';
import { eitherWay, orderings } from '../abstraction/combinations.js';
import { fieldsOf, flagsIn, flowFields, isEndOfRing, isMutable, numbersIn, type Setting, valueIn } from './terms.js';
import { offerLevelHindsight } from './skip-lists.js';
import { Vocabulary } from './vocabulary.js';

export const hadFlow = (key: Expression, node: Expression): Expression => past(flows(key, rigid(node)));

/** The key was in the node, at a moment when the node was on its path. */
export function heldKey({ model }: Setting, key: Expression, node: Expression): Expression {
  const { contains } = model!;
  const values = new Map([
    [contains.node, rigid(node)],
    [contains.key, key],
  ]);
  return past(binary(flows(key, rigid(node)), '&&', substitute(contains.formula, values)));
}

/** Where several flags make a node hold its key: one of them allowed it, at a moment when the node was on the path. */
export function partlyHeldKey(setting: Setting, key: Expression, node: Expression): Expression[] {
  const { contains } = setting.model!;
  const flags = conjunctsOf(contains.formula).filter(
    (part) => isMutable(setting, part) && !variablesOf(part).has(contains.key),
  );
  const of = (flag: Expression): Expression => substitute(flag, new Map([[contains.node, rigid(node)]]));
  return flags.length < 2 ? [] : flags.map((flag) => past(binary(flows(key, rigid(node)), '&&', of(flag))));
}

/** What a node's present state says about the time when it was on the path of the observer's key. */
export function hindsightVocabulary(setting: Setting, struct: Struct): Vocabulary {
  const [node, key] = [ghost('x', pointerTo(struct)), ghost('k', INT)];
  const vocabulary = new Vocabulary([node, key], [node]);
  const [x, k] = [use(node), use(key)];
  const successors = flowFields(setting).map((field) => fieldOf(x, field));
  const links = setting.effort.successors
    ? fieldsOf(setting, x).filter((place) => pointee(place) === struct)
    : successors;
  const flags = flagsIn(setting, fieldsOf(setting, x));
  const ends = eitherWay(successors.flatMap((next) => [isNull(next), ...isEndOfRing(setting, next)]));
  const premises = numbersIn(setting, fieldsOf(setting, x))
    .flatMap((number) => orderings(number, k))
    .map((order) => negation(binary(hadFlow(k, x), '&&', order)));
  const values = valueIn(setting, x).map((value) => hadValue(setting.abstraction.keyed!.map!, k, value));
  const verdicts = [wasPresent(k), wasAbsent(k), flows(k, x), ...values];
  if (values.length > 0)
    vocabulary.offer(
      [negation(heldKey(setting, k, x))],
      [...values, ...numbersIn(setting, fieldsOf(setting, x)).map((number) => same(number, k))],
    );
  const onward = links.map((link) => hadFlow(k, link));
  const guards = [...eitherWay(flags), ...ends];
  if (setting.effort.moreGuards || successors.length > 1)
    vocabulary.offer(premises, guards, eitherWay(flags), [...verdicts, ...onward]);
  else {
    // A search along a list seldom depends on a flag to go on, and only rare runs would refute that it may.
    vocabulary.offer(premises, guards, verdicts);
    vocabulary.offer(premises, onward);
  }
  const partly = partlyHeldKey(setting, k, x).map(negation);
  const otherKeys = numbersIn(setting, fieldsOf(setting, x)).map((number) => binary(number, '!=', k));
  if (partly.length > 0) vocabulary.offer(partly, otherKeys, eitherWay(flags), [wasPresent(k)]);
  offerLevelHindsight(setting, vocabulary, x, k);
  // Where nodes are only appended, no key is stopped short of a node that it once reached.
  if (setting.isUnsorted) vocabulary.offer(premises, [negation(hasFlow(x))], [flows(k, x)]);
  vocabulary.know(wasPresent(k), wasAbsent(k));
  return vocabulary;
}

/** The node was on the key's path at a moment when another was no longer on any. */
export const outlived = (key: Expression, node: Expression, other: Expression): Expression =>
  past(binary(flows(key, rigid(node)), '&&', negation(hasFlow(rigid(other)))));

/** Hindsight for a search that starts after some node has been unlinked: it cannot find that node. */
export function revisitVocabulary(setting: Setting, struct: Struct): Vocabulary {
  const [node, key, other] = [ghost('x', pointerTo(struct)), ghost('k', INT), ghost('y', pointerTo(struct))];
  const vocabulary = new Vocabulary([node, key, other], [node, other]);
  const [x, k, y] = [use(node), use(key), use(other)];
  const premise = [negation(outlived(k, x, y))];
  vocabulary.offer(premise, [negation(hasFlow(y)), negation(same(x, y))]);
  vocabulary.offer(
    premise,
    eitherWay(numbersIn(setting, fieldsOf(setting, x)).flatMap((number) => orderings(number, k))),
    flowFields(setting).map((field) => outlived(k, fieldOf(x, field), y)),
  );
  return vocabulary;
}

/** A number that moves by single steps passes through every value between two that it has had. */
export function passingHypothesis(number: Expression, span: Span): { hypothesis: Hypothesis; vocabulary: Vocabulary } {
  const value = ghost('v', INT);
  const [below, above] = [binary(number, '<=', use(value)), binary(number, '>=', use(value))];
  const conclusion = past(same(number, use(value)));
  const vocabulary = new Vocabulary([value]);
  vocabulary.offer([negation(past(below))], [negation(past(above)), negation(above)], [conclusion]);
  vocabulary.offer([negation(past(above))], [negation(below)], [conclusion]);
  for (const formula of [below, above]) {
    vocabulary.know(negation(formula), past(formula));
    vocabulary.know(negation(conclusion), past(formula));
  }
  vocabulary.know(below, above);
  vocabulary.know(negation(below), negation(above), conclusion);
  const name = `passes.${printExpression(number)}`;
  return {
    vocabulary,
    hypothesis: { name, parameters: [value], premises: [past(below), past(above)], conclusion, by: [], span },
  };
}

/** The implication itself, the user's invariant, and strengthenings from the comparisons that they mention. */
export function writtenVocabulary(
  { parameters, premises, conclusion, by }: Hypothesis,
  suggested: readonly Expression[],
): Vocabulary {
  const vocabulary = new Vocabulary(parameters, parameters);
  const goal = conclusion.kind === 'bool' ? [] : [conclusion];
  vocabulary.offer([...by.map(({ formula }) => formula), ...suggested]);
  vocabulary.offer(...premises.map((premise) => [negation(premise)]), goal);
  const atoms = [...premises, conclusion].flatMap(partsOf).flatMap((part) => {
    if (part.kind === 'binary' && !['&&', '||', '==>', '+', '-', '*'].includes(part.operator))
      return typeOf(part.left).kind === 'int' ? orderings(part.left, part.right) : [same(part.left, part.right)];
    if (part.kind === 'flows') return [part, binary(part.key, '<', MIN), binary(part.key, '>', MAX)];
    return ['field', 'global', 'state', 'member'].includes(part.kind) && typeOf(part).kind === 'bool' ? [part] : [];
  });
  const pasts = premises.filter(({ kind }) => kind === 'past').map((premise) => [negation(premise)]);
  vocabulary.offer(...pasts, eitherWay(atoms), [...goal, ...eitherWay(atoms)]);
  return vocabulary;
}

/** What holds of the nodes that a key passes on its way along a chain. */
export function chainVocabulary(setting: Setting, { node, frozen }: ChainRule): Vocabulary {
  const subjects = ['from', 'to', 'x'].map((name) => ghost(name, node.type));
  const key = ghost('k', INT);
  const vocabulary = new Vocabulary([...subjects, key], subjects);
  const [from, to, x, k] = [...subjects, key].map(use) as [Expression, Expression, Expression, Expression];
  const isAbove = (a: Expression, b: Expression): Expression =>
    binary({ kind: 'depth', node: a }, '<=', { kind: 'depth', node: b });
  const keysOf = (at: Expression): Expression[] => numbersIn(setting, fieldsOf(setting, at));
  const beforeEnd = (at?: Expression): Expression[] =>
    keysOf(to).flatMap((end, index) => orderings(at ? keysOf(at)[index]! : k, end).slice(1));

  const enters = [negation(flows(k, from))];
  vocabulary.offer([same(from, to)], beforeEnd(from));
  vocabulary.offer(enters, [flows(k, to)], beforeEnd());
  vocabulary.offer(enters, [negation(flows(k, to))], [isAbove(from, to)]);
  const passes = binary(flows(k, x), '&&', isAbove(from, x));
  const isBeyond = binary(flows(k, to), '&&', isAbove(to, x));
  const isFrozen = substitute(frozen, new Map([[node, x]]));
  vocabulary.offer(enters, [negation(passes)], [isBeyond], [isFrozen, ...beforeEnd(x)]);
  return vocabulary;
}
