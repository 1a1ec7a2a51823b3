import {
  binary,
  fieldOf,
  flows,
  ghost,
  hasFlow,
  isNull,
  locationsOf,
  MAX,
  MIN,
  negation,
  pointee,
  pointerTo,
  same,
  UNLOCKED,
  use,
} from '../../program/builders.js';
import type { Struct } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { aliases, crossing, eitherWay, orderings, pairsOf } from '../abstraction/combinations.js';
import {
  carriesFlow,
  fieldsOf,
  fieldsOfAll,
  globalsOf,
  flagsIn,
  flowFields,
  numbersIn,
  isMutable,
  smallLiterals,
  namedNodes,
  ofKind,
  type Setting,
  sharedPlaces,
} from './terms.js';
import { stubbedFields } from '../../program/analysis/mutability.js';
import { offerLevelInvariants } from './skip-lists.js';
import { Vocabulary } from './vocabulary.js';

const isFree = (lock: Expression): Expression => same(lock, UNLOCKED);

/** The ghost holder of a spin lock is free, unless some flag says that the lock is taken. */
const freeUnlessTaken = (places: readonly Expression[]): Expression[] =>
  ofKind(places, 'thread')
    .filter((place) => [...locationsOf([place])].some(({ ghost }) => ghost))
    .map(isFree);

/** Whether the user's invariant is taken to be enough, so that only the order of keys is inferred. */
export const trustsWritten = ({ program, effort }: Setting): boolean =>
  effort.trustsWritten && program.invariants.some(({ scope, nodes }) => scope === 'shared' && nodes.length === 1);

export function globalVocabulary(setting: Setting): Vocabulary {
  const { program, model, effort } = setting;
  const vocabulary = new Vocabulary([]);
  const globals = globalsOf(setting);
  const pointers = globals.filter(pointee);
  vocabulary.offer(freeUnlessTaken(globals), eitherWay(flagsIn(setting, globals)));
  if (trustsWritten(setting)) {
    vocabulary.offer(eitherWay([...pointers.map(isNull), ...aliases(pairsOf(pointers))]));
    return vocabulary;
  }
  const nodes = namedNodes(setting);
  const stubbed = stubbedFields(program);
  const places = [
    ...globals,
    ...fieldsOfAll(setting, nodes).filter((place) => place.kind === 'field' && !stubbed.has(place.field)),
  ];
  const numbers = numbersIn(setting, places);
  const constants = [...(effort.everyPlace ? smallLiterals(setting) : []), ...(model ? [MIN, MAX] : [])];
  const guards = [
    ...places.filter(pointee).map(isNull),
    ...flagsIn(setting, places),
    ...(effort.everyPlace ? ofKind(places, 'thread').map(isFree) : []),
  ];
  const atoms = [
    ...guards,
    ...aliases(pairsOf(nodes)),
    ...crossing(numbers, constants).flatMap(([a, b]) =>
      model && b.kind === 'constant' ? [same(a, b)] : orderings(a, b),
    ),
    ...(effort.namedState ? pairsOf(numbers).flatMap(([a, b]) => orderings(a, b)) : []),
  ];
  vocabulary.offer(effort.everyPlace ? eitherWay(guards) : [], eitherWay(atoms));
  return vocabulary;
}

/** `ranges` are the atoms about the keys that reach a node; the planner picks them from samples. */
export function nodeVocabulary(
  setting: Setting,
  struct: Struct,
  ranges: (node: Expression) => Expression[],
): Vocabulary {
  const { program, model, effort, lookahead } = setting;
  const node = ghost('x', pointerTo(struct));
  const vocabulary = new Vocabulary([node], [node]);
  const x = use(node);
  const fields = fieldsOf(setting, x);
  const [pointers, numbers, flags] = [fields.filter(pointee), numbersIn(setting, fields), flagsIn(setting, fields)];
  const structural = pointers.filter(
    (pointer) => pointer.kind === 'field' && !stubbedFields(program).has(pointer.field),
  );
  const links = structural.filter((pointer) => pointee(pointer) === struct);
  const flowing = carriesFlow(setting, x);

  const order = links.flatMap((link) =>
    numbersIn(setting, fieldsOf(setting, link)).flatMap((next, index) => orderings(numbers[index]!, next).slice(1)),
  );
  vocabulary.offer(eitherWay(order));
  if (model) vocabulary.offer(numbers.flatMap((key) => [binary(MIN, '<=', key), binary(key, '<=', MAX)]));
  vocabulary.offer(freeUnlessTaken(fields), eitherWay(flags));
  if (flowing && setting.lanes.length > 0) offerLevelInvariants(setting, vocabulary, x, ranges(x));
  for (const previous of flowing ? setting.backLinks.map((back) => fieldOf(x, back)) : []) {
    const leadsHere = flowFields(setting).map((field) => same(fieldOf(previous, field), x));
    vocabulary.offer(
      [negation(hasFlow(x))],
      [same(x, model!.root)],
      [negation(isNull(previous)), hasFlow(previous), ...leadsHere],
    );
    vocabulary.offer([negation(same(x, model!.root))], [isNull(previous)]);
  }
  if (trustsWritten(setting)) return vocabulary;

  const isGlobal = aliases(crossing([x], namedNodes(setting)));
  const locks = effort.lockFacts ? ofKind(fields, 'thread').map(isFree) : [];
  const bounds = model ? numbers.flatMap((key) => [same(key, MIN), same(key, MAX)]) : [];
  const states = [...flags, ...(flowing ? [hasFlow(x)] : []), ...locks];
  const atoms = [
    ...isGlobal,
    ...bounds,
    ...structural.map(isNull),
    ...states,
    ...(effort.everyPlace
      ? [...crossing(numbers, smallLiterals(setting)), ...pairsOf(numbers)].flatMap(([a, b]) => orderings(a, b))
      : []),
  ];
  const reach = flowing ? ranges(x) : [];
  vocabulary.offer(eitherWay(atoms), [...eitherWay(atoms), ...reach]);
  if (model) for (const key of numbers) vocabulary.know(negation(same(key, MIN)), negation(same(key, MAX)));
  for (const end of flowing ? setting.sentinels : [])
    vocabulary.offer(
      [negation(flows(end, x))],
      eitherWay(flags),
      numbers.map((key) => same(key, end)),
    );
  if (!effort.moreGuards) return vocabulary;

  const targets = lookahead.filter((field) => field.struct === struct).map((field) => fieldOf(x, field));
  const ahead = targets.flatMap((target) => [
    ...flagsIn(setting, fieldsOf(setting, target)),
    ...(carriesFlow(setting, target) ? [hasFlow(target)] : []),
    ...crossing(ofKind(fields, 'thread'), ofKind(fieldsOf(setting, target), 'thread')).map(([a, b]) => same(a, b)),
    ...aliases(crossing(fieldsOf(setting, target), [x])),
  ]);
  const shared = sharedPlaces(setting).filter((place) => isMutable(setting, place));
  const elsewhere = [...ofKind(shared, 'thread').map(isFree), ...flagsIn(setting, shared)];
  const guards = eitherWay([
    ...states,
    ...elsewhere,
    ...flowFields(setting)
      .filter((field) => field.struct === struct)
      .map((field) => isNull(fieldOf(x, field))),
  ]);
  vocabulary.offer(guards, guards, [
    ...eitherWay([...states, ...structural.map(isNull), ...isGlobal, ...ahead, ...order]),
    ...reach,
  ]);
  return vocabulary;
}
