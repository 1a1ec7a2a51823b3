import { BOOL, type StateVariable, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { typeOf } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import type { SequentialOperation, UserSpecification } from '../../program/program.js';
import type { Contract } from './contract.js';
import {
  all,
  binary,
  choice,
  ghost,
  negation,
  old,
  past,
  rigid,
  same,
  truth,
  use,
  when,
} from '../../program/builders.js';
import { helpingTerms, stateOf, unchanged } from './helping.js';

const pairwise = (left: readonly Expression[], right: readonly Expression[]): Expression =>
  all(left.map((value, index) => same(value, right[index]!)));

export function userContract(procedure: Procedure, specification: UserSpecification): Contract {
  const { name } = procedure;
  const sequential: SequentialOperation = specification.operations.get(procedure) ?? {
    updates: new Map(),
    results: [],
    span: procedure.span,
  };
  const state = specification.state.map(({ variable }) => variable);
  const next = (variable: StateVariable): Expression => sequential.updates.get(variable) ?? stateOf(variable);
  const linearized = ghost('linearized', BOOL);
  const promised = sequential.results.map((result, index) => ghost(`result${index || ''}`, typeOf(result)));
  const helping = specification.helping && helpingTerms(specification, specification.helping, procedure, linearized);

  const acts = all([negation(unchanged(state)), ...(helping ? [negation(helping.completes)] : [])]);
  // A variable that this operation ignores may be pending, and then holds its old value: leaving it alone is right.
  const followsSpecification = all(state.map((variable) => same(stateOf(variable), old(next(variable)))));
  const isPure = [...sequential.updates].map(([variable, value]) => same(value, stateOf(variable)));
  const witness = (results: readonly Expression[]): Expression =>
    past(all([...(helping?.settled ?? []), ...isPure, pairwise(sequential.results, results.map(rigid))]));
  const mayAct = sequential.updates.size > 0;
  const done = mayAct ? use(linearized) : truth(false);
  const handedOver = helping?.handedOver ?? truth(false);

  const ghosts = new Map<Variable, Expression | undefined>(helping?.ghosts);
  const updates = new Map<Variable, Expression>(helping?.updates);
  if (mayAct || helping?.ghosts.size) {
    ghosts.set(linearized, truth(false));
    updates.set(linearized, binary(use(linearized), '||', binary(acts, '||', helping?.installs ?? truth(false))));
    promised.forEach((variable, index) => {
      ghosts.set(variable, undefined);
      updates.set(variable, choice(acts, old(sequential.results[index]!), use(variable)));
    });
  }

  return {
    ghosts,
    updates,
    resultTypes: sequential.results.map(typeOf),
    universals: helping?.universals ?? [],
    step: [
      {
        formula: when(acts, followsSpecification),
        description: `this step changes the abstract state only as the specification of ${name} does`,
      },
      { formula: when(acts, negation(done)), description: `${name} takes effect at most once` },
      {
        formula: when(acts, all((helping?.settled ?? []).map(old))),
        description: `${name} does not take effect while the state that it depends on is pending`,
      },
      ...(helping?.step ?? []),
    ],
    returning: (results) => [
      ...(mayAct
        ? [
            {
              formula: when(all([done, negation(handedOver)]), pairwise(promised.map(use), results)),
              description: `${name} returns what the specification gave when it took effect`,
            },
          ]
        : []),
      ...(specification.operations.has(procedure)
        ? [
            {
              formula: when(all([negation(done), negation(handedOver)]), witness(results)),
              description: mayAct
                ? `${name} has taken effect, or else could at some moment have ${results.length > 0 ? 'returned this and changed nothing' : 'had none'}`
                : `the specification of ${name} gives this result at some moment of the call`,
            },
          ]
        : []),
      ...(helping?.returning(results) ?? []),
    ],
    witness,
  };
}
