import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { mapSubexpressions } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import type { Program, SetSpecification, UserSpecification } from '../../program/program.js';
import { Abandoned } from '../interpreter/fault.js';
import { formulaCompiler } from '../interpreter/formula.js';
import type { Value } from '../interpreter/run.js';

/** Equal states have equal elements. */
export type AbstractState = readonly Value[];

export interface Transition {
  readonly state: AbstractState;
  readonly results: readonly Value[];
}

/** What the operations mean when they run one at a time. */
export interface Specification {
  initial(): AbstractState;
  apply(state: AbstractState, operation: Procedure, args: readonly Value[]): Transition;
  /** A clause, such as `the set is {1, 2}`. */
  describe(state: AbstractState): string;
}

export function specificationOf(program: Program): Specification {
  const { specification } = program;
  return specification.kind === 'set' ? setSpecification(specification) : userSpecification(program, specification);
}

function setSpecification({ roles }: SetSpecification): Specification {
  return {
    initial: () => [],
    apply(keys, operation, [key = 0]) {
      const present = keys.includes(key);
      switch (roles.get(operation)) {
        case 'contains':
          return { state: keys, results: [Number(present)] };
        case 'add':
          return { state: present ? keys : [...keys, key].sort((a, b) => a - b), results: [Number(!present)] };
        case 'remove':
          return { state: keys.filter((other) => other !== key), results: [Number(present)] };
        default:
          return { state: keys, results: [] };
      }
    },
    describe: (keys) => (keys.length > 0 ? `the set is {${keys.join(', ')}}` : 'the set is empty'),
  };
}

function userSpecification(program: Program, { state, operations }: UserSpecification): Specification {
  const formula = formulaCompiler(program, undefined);
  // A formula reads `state` through the abstraction. Here each state variable is a plain variable.
  const standIns = new Map(state.map(({ variable }) => [variable, { ...variable, temporary: false }]));
  const withStandIns = (expression: Expression): Expression =>
    expression.kind === 'state'
      ? { kind: 'variable', variable: standIns.get(expression.variable)! }
      : mapSubexpressions(expression, withStandIns);

  const evaluator = (expressions: readonly Expression[], parameters: readonly Variable[]) => {
    const slots = [...standIns.values(), ...parameters];
    const formulas = expressions.map((expression) => formula(withStandIns(expression), (name) => slots.indexOf(name)));
    return (values: readonly Value[]): Value[] => {
      const moment = { snapshots: [], since: 0, time: 0, self: 0, values };
      const results = formulas.map((evaluate) => evaluate(moment));
      if (results.includes(NaN)) throw new Abandoned('an integer of the specification is too large');
      return results;
    };
  };

  const initial = evaluator(
    state.map((entry) => entry.initial),
    [],
  );
  const compiled = new Map(
    [...operations].map(([procedure, { updates, results }]) => {
      const after = state.map(({ variable }): Expression => updates.get(variable) ?? { kind: 'state', variable });
      return [
        procedure,
        { state: evaluator(after, procedure.parameters), results: evaluator(results, procedure.parameters) },
      ];
    }),
  );
  return {
    initial: () => initial([]),
    apply(before, operation, args) {
      const meaning = compiled.get(operation);
      if (!meaning) return { state: before, results: [] };
      const values = [...before, ...args];
      return { state: meaning.state(values), results: meaning.results(values) };
    },
    describe: (values) =>
      state
        .map(
          ({ variable }, index) =>
            `${variable.name} is ${variable.type.kind === 'bool' ? values[index] === 1 : values[index]}`,
        )
        .join(' and ') || 'there is no state',
  };
}
