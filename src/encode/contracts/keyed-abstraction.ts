import { ghost, member, negation, use, when } from '../../program/builders.js';
import { INT } from '../../program/declarations.js';
import type { SetSpecification } from '../../program/program.js';
import type { Abstraction } from './abstraction.js';
import { isKey, setContract } from './set-contract.js';

export function setAbstraction({ roles, written }: SetSpecification): Abstraction {
  const key = ghost('anyKey', INT);
  const { root, contains, outflow = [] } = written;
  const isEmpty = when(isKey(use(key)), negation(member(use(key))));
  return {
    contractOf: (procedure) => setContract(procedure, roles.get(procedure)!),
    initially: { universals: [key], demands: [{ formula: isEmpty, description: 'the set is empty after __init__' }] },
    values: new Map(),
    formulas: [root, contains?.formula, ...outflow.map(({ holds }) => holds.formula)].filter((part) => !!part),
    keyed: { written, lookups: [...roles.keys()].filter((procedure) => roles.get(procedure) === 'contains') },
    stepsLookBack: false,
  };
}
