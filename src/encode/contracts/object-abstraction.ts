import { isNull, same } from '../../program/builders.js';
import { printExpression } from '../../program/print.js';
import type { UserSpecification } from '../../program/program.js';
import { Unsupported } from '../unsupported.js';
import type { Abstraction } from './abstraction.js';
import { stateOf } from './helping.js';
import { userContract } from './user-contract.js';

function obstacleOf({ abstraction, state, operations, span }: UserSpecification): Unsupported | undefined {
  if (!abstraction && state.length > 0)
    return new Unsupported('the prover needs a def @abstraction that says how the heap represents the state', span);
  const partial = [...operations.values()].find(({ awaits, defined, choices }) => awaits ?? defined ?? choices?.length);
  return partial && new Unsupported('this proof rule needs an operation with one outcome in each state', partial.span);
}

/** A `spec` whose variables are the functions of the heap that its `@abstraction` gives. */
export function objectAbstraction(specification: UserSpecification): Abstraction {
  const { state, abstraction, helping } = specification;
  const values = abstraction?.values ?? new Map();
  const initial = [
    ...state.map(({ variable, initial }) => same(stateOf(variable), initial)),
    ...(helping ? [isNull(helping.slot)] : []),
  ];
  return {
    contractOf: (procedure) => userContract(procedure, specification),
    initially: {
      universals: [],
      demands: initial.map((formula) => ({ formula, description: `${printExpression(formula)} holds after __init__` })),
    },
    values,
    formulas: [...values.values(), ...(helping ? [helping.slot, ...helping.args, ...helping.results] : [])],
    stepsLookBack: !!helping,
    obstacle: obstacleOf(specification),
  };
}
