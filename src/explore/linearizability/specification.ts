// The written specification, run on concrete values.

import type { StateVariable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Procedure } from '../../program/graph.js';
import type { Program, SequentialOperation, SetSpecification, UserSpecification } from '../../program/program.js';
import { type Collection, EMPTY, QUERIES, UPDATES } from '../interpreter/collections.js';
import { Abandoned, Fault } from '../interpreter/fault.js';
import { formulaCompiler } from '../interpreter/formula.js';
import type { Moment, StateValue, Value } from '../interpreter/run.js';
import { integerText } from '../interpreter/values.js';

export interface AbstractState {
  /** In the order of the specification's variables. The built-in set is one collection. */
  readonly values: readonly StateValue[];
  /** Equal for states that no operation can tell apart, so it leaves out where a sequence starts. */
  readonly key: string;
}

export interface Transition {
  readonly state: AbstractState;
  readonly results: readonly Value[];
}

/** What the operations mean when they run one at a time. */
export interface Specification {
  initial(): AbstractState;
  /**
   * The distinct outcomes that it allows: none if the operation awaits another state. Throws a `Fault` of the kind
   * `specification` if it reads or pops what is not there.
   */
  apply(state: AbstractState, operation: Procedure, args: readonly Value[]): readonly Transition[];
  /** False if the operation awaits another state. */
  isReady(state: AbstractState, operation: Procedure, args: readonly Value[]): boolean;
  /** A clause, such as `the queue is [1, 2]`. */
  describe(state: AbstractState): string;
}

export function specificationOf(program: Program): Specification {
  const { specification } = program;
  return specification.kind === 'set' ? setSpecification(specification) : userSpecification(program, specification);
}

function stateOf(values: readonly StateValue[]): AbstractState {
  const keyOf = (value: StateValue) =>
    typeof value === 'number' ? value : `${value.items.join()}:${value.values.join()}`;
  return { values, key: values.map(keyOf).join('/') };
}

function valueText(value: StateValue, kind: StateVariable['type']['kind']): string {
  if (typeof value === 'number') return kind === 'bool' ? String(value === 1) : integerText(value);
  if (value.items.length === 0) return 'empty';
  const items = value.items.map((item, rank) =>
    kind === 'map' ? `${integerText(item)}: ${integerText(value.values[rank]!)}` : integerText(item),
  );
  return kind === 'seq' ? `[${items.join(', ')}]` : `{${items.join(', ')}}`;
}

function setSpecification({ roles }: SetSpecification): Specification {
  return {
    initial: () => stateOf([EMPTY]),
    apply(state, operation, [key = 0]) {
      const keys = state.values[0] as Collection;
      const present = QUERIES.has(keys, key);
      switch (roles.get(operation)) {
        case 'contains':
          return [{ state, results: [present] }];
        case 'add':
          return [{ state: present ? state : stateOf([UPDATES.add(keys, key, 0)!]), results: [1 - present] }];
        case 'remove':
          return [{ state: present ? stateOf([UPDATES.erase(keys, key, 0)!]) : state, results: [present] }];
        default:
          return [{ state, results: [] }];
      }
    },
    isReady: () => true,
    describe: ({ values }) => `the set is ${valueText(values[0]!, 'set')}`,
  };
}

const MOST_CHOICES = 10;

function userSpecification(program: Program, { state, operations, chosen }: UserSpecification): Specification {
  const compiler = formulaCompiler(program, undefined);
  const momentOf = (before: readonly StateValue[], values: readonly Value[]): Moment => {
    return { snapshots: [], since: 0, time: 0, self: 0, values, state: before };
  };
  const evaluate = <Result>(formula: (moment: Moment) => Result | undefined, moment: Moment): Result => {
    const result = formula(moment);
    if (result === undefined || Number.isNaN(result))
      throw new Abandoned('an integer of the specification is too large');
    return result;
  };

  const meaningOf = (procedure: Procedure, operation: SequentialOperation) => {
    const { updates, awaits, defined, choices = [], span } = operation;
    const slots = [...procedure.parameters, ...choices];
    const scalar = (expression: Expression) => compiler(expression, (variable) => slots.indexOf(variable));
    const after = state.map(({ variable }) =>
      compiler.stateValue(updates.get(variable) ?? { kind: 'state', variable }, (name) => slots.indexOf(name)),
    );
    const results = operation.results.map(scalar);
    const [isReady, isDefined] = [awaits && scalar(awaits), defined && scalar(defined)];
    return (before: AbstractState, args: readonly Value[]): Transition[] => {
      if (choices.length > MOST_CHOICES) throw new Abandoned('an operation of the specification has too many outcomes');
      const outcomes = new Map<string, Transition>();
      for (let bits = 0; bits < 1 << choices.length; bits++) {
        const moment = momentOf(before.values, [...args, ...choices.map((_, bit) => (bits >> bit) & 1)]);
        if (isReady?.(moment) === 0) continue;
        if (isDefined?.(moment) === 0) {
          const call = `${procedure.name}(${args.map(integerText).join(', ')})`;
          const when = specification.describe(before);
          throw new Fault(
            'specification',
            span,
            `the specification of ${call} reads or pops what is not there when ${when}`,
          );
        }
        if (isReady) evaluate(isReady, moment);
        const outcome = {
          state: stateOf(after.map((formula) => evaluate(formula, moment))),
          results: results.map((formula) => evaluate(formula, moment)),
        };
        outcomes.set(`${outcome.state.key}|${outcome.results.join()}`, outcome);
      }
      return [...outcomes.values()];
    };
  };

  const initial = state.map((entry) => compiler.stateValue(entry.initial, () => 0));
  const meanings = new Map([...operations].map(([procedure, written]) => [procedure, meaningOf(procedure, written)]));
  const specification: Specification = {
    initial: () => stateOf(initial.map((formula) => evaluate(formula, momentOf([], [])))),
    apply: (before, operation, args) => meanings.get(operation)?.(before, args) ?? [{ state: before, results: [] }],
    isReady(before, operation, args) {
      try {
        return specification.apply(before, operation, args).length > 0;
      } catch (error) {
        if (error instanceof Fault || error instanceof Abandoned) return true;
        throw error;
      }
    },
    describe: ({ values }) =>
      state
        .map(
          ({ variable }, index) =>
            `${chosen ? `the ${chosen}` : variable.name} is ${valueText(values[index]!, variable.type.kind)}`,
        )
        .join(' and ') || 'there is no state',
  };
  return specification;
}
