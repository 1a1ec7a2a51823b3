// The grammar, applied to the subjects of each universal relation.
import type { Operation } from '../../encode/analysis.js';
import type { CallSubjects } from '../../encode/calls/plan.js';
import { isPlain } from '../../encode/analysis.js';
import { partsOf, pointee, published, same, use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Procedure } from '../../program/graph.js';
import { conjunctsOf, mapSubexpressions, substitute, typeOf, variablesOf } from '../../program/traversal.js';
import { atomsOfPair, atomsOfTerm, ofType, placesFrom, withElements, type Grammar } from './grammar.js';

/** The terms that belong to one subject, or to the globals. Relations on two subjects use only the `near` ones. */
export interface Terms {
  readonly near: readonly Expression[];
  readonly far: readonly Expression[];
  /** Atoms that the grammar does not give. */
  readonly special: readonly Expression[];
  readonly self?: Expression;
}

/** `arrays` are shared arrays, which these terms may index. */
export function termsFrom(
  grammar: Grammar,
  roots: readonly Expression[],
  arrays: readonly Expression[],
  depth: number,
): Terms {
  const places = [...roots, ...placesFrom(grammar, roots, Math.min(depth, 1))];
  const indices = ofType(places, 'int');
  const elements = withElements(grammar, [...ofType(places, 'array'), ...arrays], indices).filter(
    (element) =>
      !arrays.some((array) => element.kind === 'element' && element.array === array && element.index.kind === 'int'),
  );
  const near = [...places.filter((place) => typeOf(place).kind !== 'array'), ...elements];
  const targets = near.filter((term) => pointee(term) && !roots.includes(term));
  const far = placesFrom(grammar, targets, depth - 1).filter((place) => typeOf(place).kind !== 'array');
  const described = depth > 1 ? near : roots;
  return { near, far, special: described.filter(pointee).flatMap(grammar.aboutNode) };
}

export function atomsOver(grammar: Grammar, groups: readonly Terms[], isDeep: boolean): Expression[] {
  const threads = groups.flatMap(({ self }) => self ?? []);
  const terms = groups.flatMap(({ near, far }) => (isDeep ? [...near, ...far] : near));
  return [
    ...terms.flatMap((term) => atomsOfTerm(grammar, term, threads)),
    ...terms.flatMap((first, index) => terms.slice(index + 1).flatMap((second) => atomsOfPair(grammar, first, second))),
    ...groups.flatMap(({ special }) => special),
  ];
}

const isConnective = (formula: Expression): boolean =>
  (formula.kind === 'unary' && formula.operator === '!') ||
  (formula.kind === 'binary' && ['&&', '||', '==>'].includes(formula.operator));

function atomsIn(formula: Expression): Expression[] {
  if (formula.kind === 'bool') return [];
  if (!isConnective(formula)) return [formula];
  return formula.kind === 'binary'
    ? [...atomsIn(formula.left), ...atomsIn(formula.right)]
    : atomsIn((formula as { operand: Expression }).operand);
}

/** Where the code tests a difference for one value, that is usually its bound. */
const withOrders = (test: Expression): Expression[] =>
  test.kind === 'binary' &&
  [test.left, test.right].some((side) => side.kind === 'binary' && typeOf(side).kind === 'int')
    ? (['==', '<', '>'] as const).map((operator) => ({ ...test, operator }))
    : [test];

/** What the code itself tests, asserts and computes, in terms of the live variables and of where the others came from. */
export function atomsOfCode(
  { points }: Procedure,
  live: readonly Variable[],
  matters: Grammar['matters'],
): Expression[] {
  const sources = new Map<Variable, Expression[]>();
  const formulas: Expression[] = [];
  const define = (variable: Variable, value: Expression): void =>
    void sources.set(variable, [...(sources.get(variable) ?? []), value]);
  for (const { instruction: step } of points) {
    if (step.kind === 'read') define(step.target, step.place);
    if (step.kind === 'assign') step.targets.forEach((target, index) => define(target, step.values[index]!));
    if (step.kind === 'branch') formulas.push(...atomsIn(step.condition).flatMap(withOrders));
    if (step.kind === 'assume' || (step.kind === 'assert' && !step.purpose)) formulas.push(...atomsIn(step.formula));
    if (step.kind === 'loop') formulas.push(...step.invariants.flatMap(({ formula }) => conjunctsOf(formula)));
  }
  for (const variable of live)
    for (const value of sources.get(variable) ?? [])
      if (!variablesOf(value).has(variable) && value.kind !== 'bool') formulas.push(same(use(variable), value));
  const expand = (part: Expression, depth: number): Expression => {
    if (part.kind !== 'variable') return mapSubexpressions(part, (inner) => expand(inner, depth));
    const [only, other] = live.includes(part.variable) ? [] : (sources.get(part.variable) ?? []);
    return only && !other && depth > 0 ? expand(only, depth - 1) : part;
  };
  const isSayable = (part: Expression): boolean =>
    part.kind === 'variable'
      ? live.includes(part.variable)
      : part.kind === 'field'
        ? matters(part.field)
        : part.kind !== 'global' || matters(part.global);
  return formulas
    .map((formula) => expand(formula, 4))
    .filter((formula) => partsOf(formula).length < 40 && partsOf(formula).every(isSayable));
}

/** The terms of a call that rests with this record. `more` gives atoms over the operation's own variables. */
export function termsOfCall(
  grammar: Grammar,
  { ownership, procedure }: Operation,
  record: readonly (Variable | undefined)[],
  subjects: CallSubjects,
  arrays: readonly Expression[],
  more: (live: readonly Variable[]) => Expression[],
): Terms {
  const live = record.filter((variable) => variable !== undefined);
  const slots = new Map(live.map((variable) => [variable, use(subjects.slots[record.indexOf(variable)]!)]));
  const self = use(subjects.self);
  const owned = (part: Expression): Expression =>
    part.kind === 'constant' && part.name === 'SELF'
      ? self
      : part.kind === 'past'
        ? part
        : mapSubexpressions(part, owned);
  const own = live.map(use).filter(pointee);
  const targets = ownership.linked ? placesFrom(grammar, own.filter(ownership.mayBeOwn), 1).filter(pointee) : [];
  const written = [
    ...atomsOfCode(procedure, live, grammar.matters),
    ...[...own, ...targets].map(published),
    ...more(live),
  ];
  const terms = termsFrom(grammar, [...slots.values()], arrays, 1);
  return { ...terms, self, special: [...terms.special, ...written.map((atom) => owned(substitute(atom, slots)))] };
}

export const isOfPresent = (atom: Expression): boolean =>
  partsOf(atom).every((part) => isPlain(part) || part.kind !== 'past');
