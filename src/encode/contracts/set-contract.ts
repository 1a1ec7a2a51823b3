import { BOOL, INT, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Procedure } from '../../program/graph.js';
import type { SetRole } from '../../program/program.js';
import type { Contract, Demand } from './contract.js';
import {
  all,
  binary,
  ghost,
  MAX,
  member,
  MIN,
  negation,
  old,
  past,
  same,
  truth,
  use,
  when,
} from '../../program/builders.js';

export const isKey = (key: Expression): Expression => all([binary(MIN, '<', key), binary(key, '<', MAX)]);
export const wasPresent = (key: Expression): Expression => past(member(key));
export const wasAbsent = (key: Expression): Expression => past(negation(member(key)));
export const keepsMembership = (key: Expression): Expression => same(member(key), old(member(key)));

export function setContract({ name, parameters }: Procedure, role: SetRole): Contract {
  const key = parameters[0] ?? ghost('key', INT);
  const sought = `\`${key.name}\``;
  const other = ghost('other', INT);
  const witnessed = (result: Expression, value: boolean, present: boolean): Demand => ({
    formula: when(value ? result : negation(result), (present ? wasPresent : wasAbsent)(use(key))),
    description: `${sought} was ${present ? 'in' : 'not in'} the set at some moment of this call, when ${name} returns ${value}`,
  });
  const common = { key, universals: [other], resultTypes: role === 'maintenance' ? [] : [BOOL] };
  const othersKept: Demand = {
    formula: when(all([isKey(use(other)), binary(use(other), '!=', use(key))]), keepsMembership(use(other))),
    description: `this step adds or removes no key${role === 'maintenance' ? '' : ` other than ${sought}`}`,
  };

  if (role === 'contains' || role === 'maintenance') {
    const description = `this step of ${name} leaves the set unchanged`;
    return {
      ...common,
      ghosts: new Map<Variable, undefined>(role === 'maintenance' ? [[key, undefined]] : []),
      updates: new Map(),
      step: [{ formula: keepsMembership(use(key)), description }, othersKept],
      returning: ([result]) => (result ? [witnessed(result, true, true), witnessed(result, false, false)] : []),
    };
  }

  const linearized = ghost('linearized', BOOL);
  const acts = negation(keepsMembership(use(key)));
  const adds = role === 'add';
  const [verb, done, opposite] = adds ? ['adds', 'added', 'remove'] : ['removes', 'removed', 'add'];
  return {
    ...common,
    ghosts: new Map([[linearized, truth(false)]]),
    updates: new Map([[linearized, binary(use(linearized), '||', acts)]]),
    step: [
      {
        formula: when(acts, adds ? member(use(key)) : negation(member(use(key)))),
        description: `this step of ${name} does not ${opposite} ${sought}`,
      },
      { formula: when(acts, negation(use(linearized))), description: `${name} ${verb} ${sought} at most once` },
      othersKept,
    ],
    returning: ([result]) => [
      {
        formula: when(result!, use(linearized)),
        description: `this call has itself ${done} ${sought}, when ${name} returns true`,
      },
      {
        formula: when(negation(result!), negation(use(linearized))),
        description: `this call has left the set unchanged, when ${name} returns false`,
      },
      witnessed(result!, false, adds),
    ],
  };
}
