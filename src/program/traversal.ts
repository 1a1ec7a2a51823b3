import { BOOL, INT, THREAD, type Type, type Variable } from './declarations.js';
import type { Expression, NamedPlace } from './expression.js';

const INTEGER_QUERIES: readonly string[] = ['size', 'front', 'back', 'start', 'end', 'at', 'get', 'min'];

/** The type of an array's elements, or any other type itself. */
export const elementType = (type: Type): Type => (type.kind === 'array' ? type.element : type);

export function typeOf(expression: Expression): Type {
  switch (expression.kind) {
    case 'int':
    case 'depth':
    case 'hash':
      return INT;
    case 'element':
      return elementType(typeOf(expression.array));
    case 'collection':
      if (expression.method === 'has') return BOOL;
      return INTEGER_QUERIES.includes(expression.method) ? INT : typeOf(expression.collection);
    case 'null':
      return { kind: 'pointer', struct: expression.struct };
    case 'constant':
      return expression.name === 'MIN' || expression.name === 'MAX' ? INT : THREAD;
    case 'variable':
    case 'state':
      return expression.variable.type;
    case 'global':
      return expression.global.type;
    case 'field':
      return expression.field.type;
    case 'unary':
      return expression.operator === '-' ? INT : BOOL;
    case 'binary':
      return ['+', '-', '*', '/', '%'].includes(expression.operator) ? INT : BOOL;
    case 'conditional':
      return typeOf(expression.whenTrue);
    case 'now':
    case 'old':
      return typeOf(expression.operand);
    case 'bool':
    case 'flows':
    case 'has-flow':
    case 'flow-range':
    case 'member':
    case 'published':
    case 'past':
    case 'chain':
      return BOOL;
  }
}

export function sameType(a: Type, b: Type): boolean {
  return a.kind === 'pointer' && b.kind === 'pointer' ? a.struct === b.struct : a.kind === b.kind;
}

/** The direct children, left to right. A chain's rule is closed, so it is not among them. */
export function subexpressions(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'bool':
    case 'int':
    case 'null':
    case 'constant':
    case 'variable':
    case 'state':
    case 'global':
      return [];
    case 'field':
    case 'has-flow':
    case 'published':
    case 'depth':
      return [expression.node];
    case 'unary':
    case 'now':
    case 'old':
    case 'hash':
      return [expression.operand];
    case 'element':
      return [expression.array, expression.index];
    case 'collection':
      return [expression.collection, ...expression.args];
    case 'binary':
      return [expression.left, expression.right];
    case 'conditional':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case 'flows':
      return [expression.key, expression.node];
    case 'flow-range':
      return [expression.low, expression.high, expression.node];
    case 'member':
      return [expression.key];
    case 'past':
      return [expression.body];
    case 'chain':
      return [expression.from, expression.to];
  }
}

/** Rebuilds the expression with `map` applied to each direct child. */
export function mapSubexpressions(expression: Expression, map: (child: Expression) => Expression): Expression {
  switch (expression.kind) {
    case 'bool':
    case 'int':
    case 'null':
    case 'constant':
    case 'variable':
    case 'state':
    case 'global':
      return expression;
    case 'field':
    case 'has-flow':
    case 'published':
    case 'depth':
      return { ...expression, node: map(expression.node) };
    case 'unary':
    case 'now':
    case 'old':
    case 'hash':
      return { ...expression, operand: map(expression.operand) };
    case 'element':
      return { kind: 'element', array: map(expression.array) as NamedPlace, index: map(expression.index) };
    case 'collection':
      return { ...expression, collection: map(expression.collection), args: expression.args.map(map) };
    case 'binary':
      return { ...expression, left: map(expression.left), right: map(expression.right) };
    case 'conditional':
      return {
        kind: 'conditional',
        condition: map(expression.condition),
        whenTrue: map(expression.whenTrue),
        whenFalse: map(expression.whenFalse),
      };
    case 'flows':
      return { ...expression, key: map(expression.key), node: map(expression.node) };
    case 'flow-range':
      return { ...expression, low: map(expression.low), high: map(expression.high), node: map(expression.node) };
    case 'member':
      return { ...expression, key: map(expression.key) };
    case 'past':
      return { kind: 'past', body: map(expression.body) };
    case 'chain':
      return { ...expression, from: map(expression.from), to: map(expression.to) };
  }
}

/** Whether the expression itself, or anything inside it, passes the test. */
export function someSubexpression(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || subexpressions(expression).some((child) => someSubexpression(child, test));
}

/** In order of first mention. */
export function variablesOf(expression: Expression): Set<Variable> {
  const variables = new Set<Variable>();
  const visit = (part: Expression): void => {
    if (part.kind === 'variable') variables.add(part.variable);
    else subexpressions(part).forEach(visit);
  };
  visit(expression);
  return variables;
}

/** Replaces variables simultaneously. */
export function substitute(expression: Expression, values: ReadonlyMap<Variable, Expression>): Expression {
  if (expression.kind === 'variable') return values.get(expression.variable) ?? expression;
  return mapSubexpressions(expression, (child) => substitute(child, values));
}

export function conjunctsOf(expression: Expression): Expression[] {
  if (expression.kind !== 'binary' || expression.operator !== '&&') return [expression];
  return [...conjunctsOf(expression.left), ...conjunctsOf(expression.right)];
}
