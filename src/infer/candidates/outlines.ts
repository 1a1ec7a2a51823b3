import type { Operation } from '../../encode/analysis.js';
import {
  binary,
  flows,
  hasFlow,
  isNull,
  locationsOf,
  MAX,
  member,
  MIN,
  negation,
  partsOf,
  past,
  pointee,
  published,
  rigid,
  same,
  truth,
  UNLOCKED,
  use,
} from '../../program/builders.js';
import { hadValue, valueOf, wasAbsent, wasPresent } from '../../encode/contracts/entries.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { sameType, substitute, typeOf, variablesOf } from '../../program/traversal.js';
import type { Point } from '../../program/graph.js';
import { hadFlow, heldKey, outlived, partlyHeldKey } from './hypotheses.js';
import { asWritten } from '../abstraction/key-readings.js';
import { isHeld } from './relies.js';
import { aliases, crossing, eitherWay, orderings, pairsOf } from '../abstraction/combinations.js';
import {
  carriesFlow,
  fieldsOfAll,
  flagsIn,
  flowFields,
  numbersIn,
  isEndOfRing,
  isMutable,
  smallLiterals,
  namedNodes,
  ofKind,
  type Setting,
  sharedPlaces,
  stateNumbers,
  payloadsIn,
} from './terms.js';
import { levelFacts, offerLevelOutline, refindingFacts } from './skip-lists.js';
import { Vocabulary } from './vocabulary.js';

/** The past states that might justify what the operation is going to return. */
function witnesses(setting: Setting, { procedure, contract }: Operation, locals: readonly Expression[]): Expression[] {
  const { keyed } = setting.abstraction;
  if (keyed && !keyed.ofLeast.includes(procedure)) {
    const k = use(contract.key!);
    return [wasPresent(k), wasAbsent(k), ...payloadsIn(setting, locals).map((value) => hadValue(keyed.map!, k, value))];
  }
  const options = contract.resultTypes.map((type) =>
    type.kind === 'bool' ? [truth(true), truth(false)] : locals.filter((local) => sameType(typeOf(local), type)),
  );
  const tuples = options.reduce<Expression[][]>(
    (found, list) => crossing(found, list).map(([tuple, value]) => [...tuple, value]),
    [[]],
  );
  const bounds = crossing(stateNumbers(setting), numbersIn(setting, locals)).flatMap(([number, value]) =>
    (['<=', '>=', '=='] as const).map((operator) => past(binary(number, operator, rigid(value)))),
  );
  return [...tuples.slice(0, 32).map((tuple) => contract.witness!(tuple)), ...bounds];
}

/** The `past` formulas of the operation's assertions. A variable that is yet to be read stands for its place. */
function assertedPasts({ procedure }: Operation, live: readonly Variable[]): Expression[] {
  const steps = procedure.points.map(({ instruction }) => instruction);
  const later = new Map(
    steps.flatMap((step) =>
      step.kind === 'read' && !live.includes(step.target) ? [[step.target, rigid(step.place)] as const] : [],
    ),
  );
  return steps
    .flatMap((step) => (step.kind === 'assert' ? partsOf(step.formula) : []))
    .filter(({ kind }) => kind === 'past')
    .map((formula) => substitute(formula, later))
    .filter((formula) => [...variablesOf(formula)].every((variable) => live.includes(variable)));
}

/** Whether the operation compares a pointer with this global. */
function isCompared({ procedure }: Operation, node: Expression): boolean {
  const conditions = procedure.points.flatMap(({ instruction }) =>
    instruction.kind === 'branch' ? [instruction.condition] : [],
  );
  return node.kind === 'global' && locationsOf(conditions).has(node.global);
}

export function outlineVocabulary(setting: Setting, operation: Operation, point: Point): Vocabulary {
  const { model, effort, chain, lookahead } = setting;
  const { ownership, contract } = operation;
  const subjects = operation.liveAt(point);
  const vocabulary = new Vocabulary(subjects);
  const locals = subjects.map(use);
  const k = contract.key && use(contract.key);
  const { everyPlace } = effort;
  const isField = (place: Expression, fields: readonly unknown[]): boolean =>
    place.kind === 'field' && fields.includes(place.field);

  const pointers = locals.filter((local) => pointee(local) && !pointee(local)!.local);
  const own = pointers.filter(ownership.mayBeOwn);
  const targets = [
    ...fieldsOfAll(setting, pointers).filter((place) => isField(place, lookahead)),
    ...(ownership.linked ? fieldsOfAll(setting, own).filter(pointee) : []),
  ];
  const nodes = [...pointers, ...targets];
  const shared = sharedPlaces(setting).filter((place) => isMutable(setting, place));
  const places = [...fieldsOfAll(setting, nodes), ...shared];
  const ownPlaces = fieldsOfAll(setting, [...own, ...(ownership.linked ? targets : [])]);
  const links = [
    ...fieldsOfAll(setting, pointers).filter((place) => everyPlace || isField(place, flowFields(setting))),
    ...ownPlaces,
    ...shared,
  ].filter(pointee);
  const flowing = k ? nodes.filter((node) => carriesFlow(setting, node)) : [];
  const numbers = numbersIn(setting, [...locals, ...fieldsOfAll(setting, nodes)]);
  const sharedNumbers = everyPlace ? numbersIn(setting, shared) : [];
  const constants = [...(everyPlace ? smallLiterals(setting) : []), ...(model && everyPlace ? [MIN, MAX] : [])];
  const related = pairsOf(numbers).filter(([first]) => everyPlace || first.kind === 'variable');
  const comparisons = [...related, ...crossing(numbers, [...sharedNumbers, ...constants])].flatMap(([a, b]) =>
    orderings(a, b),
  );

  const choices = [
    ...flagsIn(setting, locals),
    ...pointers.flatMap((pointer) => [isNull(pointer), ...isEndOfRing(setting, pointer)]),
  ];
  const history = [...witnesses(setting, operation, locals), ...assertedPasts(operation, subjects)];
  const keyOrder = k
    ? numbers
        .filter((number) => number !== locals[subjects.indexOf(contract.key!)])
        .flatMap((number) => orderings(number, k))
    : [];
  const flags = flagsIn(setting, places);
  const locks = ofKind(places, 'thread');
  // Without locks, little that is true of the present stays true, and what does is a hypothesis.
  const tracksPresent = everyPlace || locks.length > 0;
  const named = aliases(
    crossing(
      pointers,
      namedNodes(setting).filter((node) => everyPlace || setting.readKey !== asWritten || isCompared(operation, node)),
    ),
  );
  const identities = [...aliases(pairsOf(pointers)), ...named];
  const holdsSet = effort.lockFacts && ofKind(shared, 'thread').length > 0;
  const atoms = [
    ...choices,
    ...pointers.map(published),
    ...keyOrder,
    ...comparisons,
    ...flags,
    ...(tracksPresent ? identities : named),
    ...(everyPlace ? links : ownPlaces.filter(pointee)).map(isNull),
    ...ownPlaces.filter(pointee).map(published),
    ...(k && holdsSet ? [member(k)] : []),
  ];

  // Facts that are of use only one way round.
  const map = setting.abstraction.keyed?.map;
  const values = payloadsIn(setting, [...locals, ...fieldsOfAll(setting, pointers)]);
  const assets = [
    ...history,
    ...(setting.lanes.length > 0 ? levelFacts(setting, locals, flowing, own, k!) : []),
    ...[...pairsOf(values), ...crossing(payloadsIn(setting, locals), smallLiterals(setting))].map(([a, b]) =>
      same(a, b),
    ),
    ...refindingFacts(setting, flowing, subjects.filter((variable) => setting.refound.includes(variable)).map(use), k!),
    ...flowing.flatMap((node) => partlyHeldKey(setting, k!, node)),
    ...(map ? flowing.map((node) => heldKey(setting, k!, node)) : []),
    ...(map && k && holdsSet ? payloadsIn(setting, locals).map((value) => same(valueOf(map, k), value)) : []),
    ...identities,
    ...flowing.flatMap((node) => [hadFlow(k!, node), ...(tracksPresent ? [hasFlow(node), flows(k!, node)] : [])]),
    ...locks.map(isHeld),
    ...ofKind(ownPlaces, 'thread').map((lock) => same(lock, UNLOCKED)),
    ...aliases(crossing(links, pointers)),
    ...(chain
      ? crossing(flowing, flowing).flatMap(([from, to]): Expression[] =>
          from === to ? [] : [{ kind: 'chain', rule: chain, from, to }],
        )
      : []),
    ...(effort.lockFacts ? flowing.map((node) => negation(hasFlow(node))) : []),
  ];
  for (const node of flowing) {
    vocabulary.know(negation(hadFlow(k!, node)), published(node));
    if (!tracksPresent) continue;
    vocabulary.know(negation(flows(k!, node)), hadFlow(k!, node));
    vocabulary.know(negation(flows(k!, node)), hasFlow(node));
    vocabulary.know(negation(hasFlow(node)), published(node));
  }
  if (k) vocabulary.know(wasPresent(k), wasAbsent(k));

  const facts = [...assets, ...eitherWay(atoms)];
  vocabulary.offer(eitherWay(choices), facts);
  vocabulary.offer(eitherWay(keyOrder), history);
  if (setting.lanes.length > 0) offerLevelOutline(setting, vocabulary, flowing, k!);
  if (setting.revisits)
    for (const other of flowing)
      vocabulary.offer(
        [hasFlow(other)],
        flowing.filter((node) => node !== other).map((node) => outlived(k!, node, other)),
      );
  if (setting.sentinels.length > 0) vocabulary.offer(eitherWay(choices), eitherWay(flags), eitherWay(keyOrder));
  if (!effort.moreGuards) return vocabulary;
  const localOrder = pairsOf([...numbersIn(setting, locals), ...constants.slice(0, 1)]).flatMap(([a, b]) =>
    orderings(a, b),
  );
  const isNear = (atom: Expression): boolean =>
    !partsOf(atom).some((part) => part.kind === 'field' && part.node.kind === 'field');
  const current = [
    ...aliases(crossing(pointers, shared)),
    ...(effort.namedState ? crossing(numbersIn(setting, locals), sharedNumbers).map(([a, b]) => same(a, b)) : []),
  ];
  const guards = eitherWay(
    [
      ...choices,
      ...flags,
      ...identities,
      ...current,
      ...(model ? keyOrder : effort.successors ? localOrder : []),
    ].filter(isNear),
  );
  vocabulary.offer(guards, facts.filter(isNear));
  vocabulary.offer(model ? guards : eitherWay(choices), guards, history);
  return vocabulary;
}
