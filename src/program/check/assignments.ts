// Assignments and declarations of real variables and places.
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { literal, use, zeroOf } from '../builders.js';
import { INT, type Variable } from '../declarations.js';
import { count, ProgramProblem } from '../problem.js';
import { checkValues, noteWrite } from './calls.js';
import { isLocation, type Location, type Statement, type Target, type Value } from './checked.js';
import { constantOf, defineConstants, findConstant, isConstantGroup } from './constants.js';
import { combine } from './operators.js';
import type { Context } from './scope.js';
import { declaredType } from './types.js';
import { atom, checkValue, inferValue, requireType } from './values.js';

export type Assignment = Extract<tree.Statement, { kind: 'assign' | 'update' }>;

export const targetsOf = (statement: Assignment): readonly tree.Expression[] =>
  statement.kind === 'assign' ? statement.targets : [statement.target];

export function checkAssignment(statement: Assignment, context: Context): Statement {
  const { span } = statement;
  const targets = checkTargets(statement, context);
  if (statement.kind === 'assign') {
    const types = targets.map((target) => target.type);
    return { kind: 'assign', targets, values: checkValues(statement.value, types, context), span };
  }
  const { value, result } = checkUpdate(statement, context);
  const [place] = targets;
  if (place && isLocation(place)) return { kind: 'update', place, operator: statement.operator, value, span };
  return assignment(targets, result, span);
}

/** The right side of `x += e`, and `x + e`. */
export function checkUpdate(
  update: Extract<Assignment, { kind: 'update' }>,
  context: Context,
): { value: Value; result: Value } {
  const old = inferValue(update.target, context);
  requireType(old.type, INT, old.span);
  const value = checkValue(update.value, INT, context);
  return { value, result: combine(update.operator, old, value, update.span) };
}

export function checkTargets(statement: Assignment, context: Context): Target[] {
  const seen = new Set<Variable>();
  return targetsOf(statement).map((expression) => {
    const inner = ungrouped(expression);
    if (inner.kind === 'name' && isReadOnly(inner.text, context))
      throw new ProgramProblem('not-assignable', `\`${inner.text}\` is a constant`, expression.span);
    const value = inner.kind === 'null' || inner.kind === 'malloc' ? undefined : inferValue(expression, context);
    if (value) noteWrite(value, context);
    if (value && isLocation(value)) return value;
    if (value?.kind !== 'atom' || value.expression.kind !== 'variable') {
      throw new ProgramProblem(
        'not-assignable',
        'only a variable, a field or an element can be assigned',
        expression.span,
      );
    }
    const { variable } = value.expression;
    if (seen.has(variable))
      throw new ProgramProblem('duplicate', `\`${variable.name}\` is assigned twice at once`, value.span);
    seen.add(variable);
    context.assigned?.add(variable);
    return { kind: 'variable', variable, type: value.type, span: value.span };
  });
}

function isReadOnly(name: string, context: Context): boolean {
  const local = context.scope.find(name);
  return !!findConstant(name, context) || (!!local && 'variable' in local && !!local.readOnly);
}

/** A name comes into scope after its initial value, so nothing can read a variable before it has one. */
export function declare(group: tree.Variables, context: Context): Statement[] {
  const { scope } = context;
  if (group.modifier === 'enum') {
    defineConstants(group, context, (name, constant) => scope.declare(name, { constant }));
    return [];
  }
  // As in C, `const Node* x` may move on to another node.
  const readOnly = isConstantGroup(group) && !group.type.pointer;
  return group.declarators.flatMap((declarator): Statement[] => {
    const { name, elements, span } = declarator;
    if (readOnly && !declarator.initial)
      throw new ProgramProblem(
        'misplaced',
        declarator.length ? 'an array cannot be `const`' : `the constant \`${name.text}\` needs a value`,
        span,
      );
    const type = declaredType(group, declarator, context);
    const initial = declarator.initial && checkValue(declarator.initial, type, context);
    const constant = readOnly && initial && constantOf(initial);
    const variable = { name: name.text, type, temporary: false };
    const filling = elements ? fill(atom(use(variable), name.span), elements, context) : [];
    scope.declare(name, constant ? { constant } : { variable, readOnly });
    return constant ? [] : [{ kind: 'declare', variable, initial, span }, ...filling];
  });
}

/** Writes the listed elements of a fresh array. As in C, the others become zero. */
export function fill(array: Value, { values, span }: tree.Elements, context: Context): Statement[] {
  if (array.type.kind !== 'array') throw new Error('A list of elements for no array got past the checker.');
  const { element: type, length = 0 } = array.type;
  if (values.length > length)
    throw new ProgramProblem('wrong-count', `expected at most ${count(length, 'value')}, found ${values.length}`, span);
  const number = (value: number): Value => atom(literal(BigInt(value)), span);
  const at = (index: Value): Location => ({ kind: 'element', array, index, type, span });
  const listed = values.map((value, index) => assignment([at(number(index))], checkValue(value, type, context), span));
  if (values.length === length || type.kind === 'pointer' || type.kind === 'thread') return listed;

  const variable = { name: 'index', type: INT, temporary: true };
  const index = atom(use(variable), span);
  const rest: Statement = {
    kind: 'loop',
    invariants: [],
    testBefore: combine('<', index, number(length), span),
    body: assignment([at(index)], atom(zeroOf(type), span), span),
    advance: assignment([{ kind: 'variable', variable, type: INT, span }], combine('+', index, number(1), span), span),
    span,
  };
  // A lone `{ 0 }` needs no case of its own: one loop covers every element.
  const isZero = (value: tree.Expression): boolean => (value.kind === 'int' || value.kind === 'bool') && !value.value;
  const first = values.every(isZero) ? [] : listed;
  return [...first, { kind: 'declare', variable, initial: number(first.length), span }, rest];
}

function assignment(targets: readonly Target[], value: Value, span: Span): Statement {
  return { kind: 'assign', targets, values: { kind: 'tuple', elements: [value], span: value.span }, span };
}
