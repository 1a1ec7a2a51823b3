// Formulas about the abstract state of a set or map, all read off the flow.
import { all, binary, MAX, member, MIN, negation, old, past, rigid, same, when } from '../../program/builders.js';
import type { StateVariable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';

export const isKey = (key: Expression): Expression => all([binary(MIN, '<', key), binary(key, '<', MAX)]);
export const wasPresent = (key: Expression): Expression => past(member(key));
export const wasAbsent = (key: Expression): Expression => past(negation(member(key)));

const query = (variable: StateVariable, method: 'get' | 'min', ...args: Expression[]): Expression => ({
  kind: 'collection',
  method,
  collection: { kind: 'state', variable },
  args,
});

/** It means nothing unless the key is a member. */
export const valueOf = (map: StateVariable, key: Expression): Expression => query(map, 'get', key);

/** The least member strictly between MIN and MAX, or MAX if there is none. */
export const leastOf = (collection: StateVariable): Expression => query(collection, 'min');

export const hadValue = (map: StateVariable, key: Expression, value: Expression): Expression =>
  past(all([member(key), same(valueOf(map, key), rigid(value))]));

/** The key is as present as it was, and in a map it has the same value. */
export function keepsEntry(map: StateVariable | undefined, key: Expression): Expression {
  const kept = (part: Expression): Expression => same(part, old(part));
  return all([kept(member(key)), ...(map ? [when(member(key), kept(valueOf(map, key)))] : [])]);
}
