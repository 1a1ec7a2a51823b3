// The contract of an operation on one key of a set or map.
import {
  all,
  any,
  binary,
  choice,
  ghost,
  MAX,
  member,
  negation,
  old,
  past,
  rigid,
  same,
  truth,
  use,
  when,
} from '../../program/builders.js';
import { BOOL, INT, type StateVariable, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { folded } from '../../program/folding.js';
import type { Procedure } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import { mapSubexpressions, substitute, typeOf, variablesOf } from '../../program/traversal.js';
import type { Contract, Demand } from './contract.js';
import { hadValue, isKey, keepsEntry, leastOf, valueOf, wasAbsent, wasPresent } from './entries.js';
import { type KeyedOperation, LEAST, OLD_VALUE, type Outcome } from './keyed-operation.js';

const is = (formula: Expression, value: boolean): boolean => formula.kind === 'bool' && formula.value === value;
const isOldValue = (part: Expression): boolean => part.kind === 'variable' && part.variable === OLD_VALUE;

/** What must hold for an outcome to change nothing. */
function purity({ has, value }: Outcome, isPresent: boolean, isMap: boolean): Expression[] {
  if (!isPresent) return [negation(has)];
  return isMap && !isOldValue(value) ? [has, same(use(OLD_VALUE), value)] : [has];
}

export const mayAct = (outcome: Outcome, isPresent: boolean, isMap: boolean): boolean =>
  !is(folded(all(purity(outcome, isPresent, isMap))), true);

/** Whether no results can be both of these. */
const areApart = (some: readonly Expression[], others: readonly Expression[]): boolean =>
  some.some((result, index) => result.kind === 'bool' && is(others[index]!, !result.value));

/** The literal that all of these are, if there is one. */
function commonLiteral([first, ...others]: readonly Expression[]): Expression | undefined {
  const isSame = (other: Expression): boolean => printExpression(other) === printExpression(first!);
  return (first?.kind === 'bool' || first?.kind === 'int') && others.every(isSame) ? first : undefined;
}

/** `collection` is the variable of the `spec`, if there is one. */
export function keyedContract({ name }: Procedure, operation: KeyedOperation, collection?: StateVariable): Contract {
  const { present, absent } = operation;
  const map = collection?.type.kind === 'map' ? collection : undefined;
  const noun = map ? 'map' : 'set';
  const least = operation.key === LEAST ? leastOf(collection!) : undefined;
  const key = operation.key && !least ? operation.key : ghost('key', INT);
  const sought = least ? 'the least key' : `\`${key.name}\``;
  const [other, linearized] = [ghost('other', INT), ghost('linearized', BOOL)];

  // In one state: whether the key is there, and what the variables of an outcome stand for.
  const isThere = least ? binary(least, '<', MAX) : member(use(key));
  const meanings = new Map<Variable, Expression>();
  if (least) meanings.set(LEAST, least);
  if (map) meanings.set(OLD_VALUE, valueOf(map, least ?? use(key)));
  const before = (part: Expression): Expression => (part.kind === 'bool' ? part : old(substitute(part, meanings)));
  const byCase = (of: (outcome: Outcome) => Expression): Expression => choice(old(isThere), of(present), of(absent));

  const subject = least ? old(least) : use(key);
  const acts = all([...(least ? [old(isThere)] : []), negation(keepsEntry(map, subject))]);
  const follows = ({ has, value }: Outcome): Expression =>
    all([
      same(member(subject), before(has)),
      ...(map ? [when(member(subject), same(valueOf(map, subject), before(value)))] : []),
    ]);
  const acting = [present, absent].filter((outcome) => mayAct(outcome, outcome === present, !!map));
  const [verb, done, opposite] =
    map || acting.length > 1
      ? ['changes', 'changed']
      : acting[0] === absent
        ? ['adds', 'added', 'remove']
        : ['removes', 'removed', 'add'];

  const ghosts = new Map<Variable, Expression | undefined>(key === operation.key ? [] : [[key, undefined]]);
  const updates = new Map<Variable, Expression>();
  if (acting.length > 0) {
    ghosts.set(linearized, truth(false));
    updates.set(linearized, binary(use(linearized), '||', acts));
  }
  const promised = present.results.map((result, index): Expression => {
    const fixed = acting.length === 0 ? result : commonLiteral(acting.map(({ results }) => results[index]!));
    if (fixed) return fixed;
    const variable = ghost(`result${index || ''}`, typeOf(result));
    ghosts.set(variable, undefined);
    updates.set(
      variable,
      choice(
        acts,
        byCase(({ results }) => before(results[index]!)),
        use(variable),
      ),
    );
    return use(variable);
  });
  const hasActed = acting.length > 0 ? use(linearized) : truth(false);

  const ownStep: Demand[] =
    acting.length === 0
      ? [{ formula: negation(acts), description: `this step of ${name} leaves the ${noun} unchanged` }]
      : [
          {
            formula: when(acts, byCase(follows)),
            description: opposite
              ? `this step of ${name} does not ${opposite} ${sought}`
              : `this step changes ${sought} only as the specification of ${name} does`,
          },
          { formula: when(acts, negation(hasActed)), description: `${name} ${verb} ${sought} at most once` },
        ];
  const othersKept: Demand = {
    formula: when(all([isKey(use(other)), binary(use(other), '!=', subject)]), keepsEntry(map, use(other))),
    description: `this step ${map ? 'changes' : 'adds or removes'} no key${operation.key ? ` other than ${sought}` : ''}`,
  };

  /** That an outcome changes nothing and gives these results: what needs no state, and what needs a past one. */
  function justification(outcome: Outcome, results: readonly Expression[]): { fits: Expression; witness: Expression } {
    const isPresent = outcome === present;
    const parts = [
      ...outcome.results.map((result, index) => same(result, results[index]!)),
      ...purity(outcome, isPresent, !!map),
    ];
    const readsState = (part: Expression): boolean => [...variablesOf(part)].some((variable) => meanings.has(variable));
    const fits = all(parts.filter((part) => !readsState(part)));
    if (!isPresent) return { fits, witness: least ? past(negation(isThere)) : wasAbsent(use(key)) };
    if (!least && !parts.some(readsState)) return { fits, witness: wasPresent(use(key)) };
    const [value] = parts.flatMap((part) =>
      part.kind === 'binary' && part.operator === '==' && isOldValue(part.left) && !readsState(part.right)
        ? [part.right]
        : [],
    );
    if (value && !least)
      return { fits: substitute(all(parts), new Map([[OLD_VALUE, value]])), witness: hadValue(map!, use(key), value) };
    const frozen = (part: Expression): Expression => (readsState(part) ? mapSubexpressions(part, frozen) : rigid(part));
    return {
      fits,
      witness: past(all([isThere, ...parts.filter(readsState).map((part) => substitute(frozen(part), meanings))])),
    };
  }

  function returning(results: readonly Expression[]): Demand[] {
    if (!operation.key && results.length === 0) return [];
    const [there, missing] = [justification(present, results), justification(absent, results)];
    const returns = (values: readonly Expression[], flip = false): string =>
      values[0]?.kind === 'bool' ? `${name} returns ${values[0].value !== flip}` : `${name} returns this`;
    const unacted = (outcome: Outcome): Expression =>
      areApart(outcome.results, promised) ? truth(true) : negation(hasActed);
    const mayBeEither = areApart(present.results, absent.results) ? truth(false) : all([there.fits, missing.fits]);
    const [wasIn, wasOut] = least
      ? [`the least key was as ${name} says`, `the ${noun} was empty`]
      : [`${sought} was in the ${noun}${map ? ' with this value' : ''}`, `${sought} was not in the ${noun}`];
    const demands: Demand[] = [
      {
        formula: when(negation(any([there.fits, missing.fits])), hasActed),
        description:
          acting.length > 0
            ? `this call has itself ${done} ${sought}, when ${returns(promised)}`
            : `${name} returns a result that its specification can give`,
      },
      {
        formula: when(hasActed, all(promised.map((value, index) => same(value, results[index]!)))),
        description:
          promised.length === 1 && promised[0]!.kind === 'bool'
            ? `this call has left the ${noun} unchanged, when ${returns(promised, true)}`
            : `${name} returns what the specification gave when it took effect`,
      },
      {
        formula: when(all([unacted(present), there.fits, negation(mayBeEither)]), there.witness),
        description: `${wasIn} at some moment of this call, when ${returns(present.results)}`,
      },
      {
        formula: when(all([unacted(absent), missing.fits]), any([missing.witness, all([mayBeEither, there.witness])])),
        description: `${wasOut} at some moment of this call, when ${returns(absent.results)}`,
      },
    ];
    return demands
      .map((demand) => ({ ...demand, formula: folded(demand.formula) }))
      .filter(({ formula }) => !is(formula, true));
  }

  return {
    key,
    ghosts,
    updates,
    universals: [other],
    resultTypes: present.results.map(typeOf),
    step: [...ownStep, othersKept],
    returning,
    witness(results) {
      return justification(present, results).witness;
    },
  };
}
