// Cuts what is known at a write down to a guard that is worth reading.
import { binary } from '../program/builders.js';
import type { Variable } from '../program/declarations.js';
import type { BinaryOperator, Expression } from '../program/expression.js';
import { variablesOf } from '../program/traversal.js';
import { discharged } from '../prove/wording/implications.js';
import { isBinary } from '../prove/wording/phrasing.js';
import { mayChange } from './stability.js';

type KeyOf = (formula: Expression) => string;

/** Each comparison as the outcomes that it allows: 4 for less, 2 for equal, 1 for greater. */
const COMPARISONS: readonly (BinaryOperator | undefined)[] = [undefined, '>', '==', '>=', '<', '!=', '<='];
const mirrored = (outcomes: number): number => (outcomes & 2) | (outcomes >> 2) | ((outcomes & 1) << 2);

/** The facts about the operands, and about the variables that facts tie to them. Ties do not run through `ambient` ones. */
export function bearingOn(
  operands: ReadonlySet<Variable>,
  ambient: readonly Variable[],
  live: readonly Variable[],
  facts: readonly Expression[],
) {
  const tied = new Set([...operands].filter((variable) => !ambient.includes(variable)));
  // A variable that is dead matters only as a name for some value.
  const ties = (fact: Expression, other: Variable): boolean =>
    live.includes(other) ||
    (!other.temporary && other.type.kind !== 'bool' && (isBinary(fact, '==') || isBinary(fact, '==>')));
  for (const variable of tied)
    for (const fact of facts.filter((fact) => variablesOf(fact).has(variable)))
      for (const other of variablesOf(fact)) if (ties(fact, other) && !ambient.includes(other)) tied.add(other);
  return facts.filter((fact) => [...variablesOf(fact)].every((one) => tied.has(one) || ambient.includes(one)));
}

/** Without the past of what holds now or the NULL tests of what is read through, and with one comparison for any two values. */
export function tightened(all: readonly Expression[], keyOf: KeyOf): Expression[] {
  const facts = discharged(all, keyOf);
  const present = new Set(facts.map(keyOf));
  const nodes = new Set(
    facts
      .filter((fact) => !isBinary(fact, '==>') && !isBinary(fact, '||'))
      .flatMap(mayChange)
      .flatMap((part) => (part.kind === 'field' ? [keyOf(part.node)] : [])),
  );
  const kept = new Map<string, Expression>();
  for (const fact of facts) {
    if (fact.kind === 'past' && present.has(keyOf(fact.body))) continue;
    if (isBinary(fact, '!=') && fact.right.kind === 'null' && nodes.has(keyOf(fact.left))) continue;
    if (fact.kind !== 'binary' || !COMPARISONS.includes(fact.operator)) {
      kept.set(keyOf(fact), fact);
      continue;
    }
    const sides = [keyOf(fact.left), keyOf(fact.right)];
    const outcomes = COMPARISONS.indexOf(fact.operator);
    if (sides[0] === sides[1] && outcomes & 2) continue;
    const key = sides.toSorted().join('\n');
    const earlier = kept.get(key);
    if (earlier?.kind !== 'binary') {
      kept.set(key, fact);
      continue;
    }
    const both =
      COMPARISONS.indexOf(earlier.operator) & (keyOf(earlier.left) === sides[0] ? outcomes : mirrored(outcomes));
    const operator = COMPARISONS[both];
    kept.set(key, operator ? binary(earlier.left, operator, earlier.right) : { kind: 'bool', value: false });
  }
  return [...kept.values()];
}
