// Formulas about the variables of a specification.

import type { StateVariable } from '../../program/declarations.js';
import type { CollectionCall, CollectionUpdate, Expression } from '../../program/expression.js';
import { type Collection, EMPTY, UPDATES } from './collections.js';
import type { Value } from './run.js';
import { constant, type Scope, type Term } from './term.js';
import { isUndetermined } from './values.js';

export function stateVariable(variable: StateVariable, { program: { specification } }: Scope) {
  if (specification.kind !== 'user') throw new Error('only a spec block has variables');
  const index = specification.state.findIndex((entry) => entry.variable === variable);
  return { index, abstraction: specification.abstraction?.values.get(variable) };
}

export function compileCollection(expression: Expression, scope: Scope): Term<Collection | undefined> {
  if (expression.kind === 'state') {
    const { index } = stateVariable(expression.variable, scope);
    return (moment) => moment.state?.[index] as Collection | undefined;
  }
  if (expression.kind === 'conditional') {
    const condition = scope.compile(expression.condition, scope);
    const branches = [expression.whenFalse, expression.whenTrue].map((branch) => compileCollection(branch, scope));
    return (moment, at, now) => branches[condition(moment, at, now)]?.(moment, at, now);
  }
  if (expression.kind !== 'collection') throw new Error(`a ${expression.kind} is not a collection`);
  if (expression.method === 'empty') return () => EMPTY;
  return compileMethod(expression, UPDATES[expression.method as CollectionUpdate], undefined, scope);
}

export function compileMethod<Result>(
  call: CollectionCall,
  method: (collection: Collection, first: Value, second: Value) => Result,
  noValue: Result,
  scope: Scope,
): Term<Result> {
  const receiver = compileCollection(call.collection, scope);
  const [first = constant(0), second = constant(0)] = call.args.map((argument) => scope.compile(argument, scope));
  return (moment, at, now) => {
    const [collection, a, b] = [receiver(moment, at, now), first(moment, at, now), second(moment, at, now)];
    return !collection || isUndetermined(a + b) ? noValue : method(collection, a, b);
  };
}
