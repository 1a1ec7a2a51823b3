import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { zeroOf } from '../builders.js';
import { BOOL, INT, type Struct, type Type } from '../declarations.js';
import type { Expression } from '../expression.js';
import { sameType, typeOf } from '../traversal.js';
import { printExpression, printType } from '../print.js';
import { ProgramProblem } from '../problem.js';
import { inferCall } from './calls.js';
import type { Value } from './checked.js';
import { inferMethod } from './collections.js';
import { constantOf } from './constants.js';
import { inferName, requireGhostState } from './names.js';
import { inferBinary, literalOf, negate } from './operators.js';
import { FLOW_USAGE, inferFlowTest, inferMembership } from './ghosts.js';
import type { Context } from './scope.js';
import { isCollection, resolveField } from './types.js';

export function atom(expression: Expression, span: Span): Value {
  return { kind: 'atom', expression, type: typeOf(expression), span };
}

export function checkValue(expression: tree.Operands, type: Type, context: Context): Value {
  const value = inferValue(expression, context, type);
  if (sameType(value.type, type)) return value;
  const found = `\`${printType(value.type)}\`${conversionAdvice(value, type)}`;
  throw mismatch(`\`${printType(type)}\``, found, expression.span);
}

/** What to write where C would convert. */
function conversionAdvice(value: Value, wanted: Type): string {
  const number = literalOf(value);
  if (number === 0n && (wanted.kind === 'pointer' || wanted.kind === 'thread'))
    return `; write \`${printExpression(zeroOf(wanted))}\``;
  if (wanted.kind === 'int' && value.type.kind === 'bool') return '; to convert, write `b ? 1 : 0`';
  if (wanted.kind !== 'bool') return '';
  if (number !== undefined) return `; write \`${number !== 0n}\``;
  const zero = printExpression(zeroOf(value.type));
  return `; compare it, with \`!= ${zero}\` or \`== ${zero}\``;
}

export function requireType(actual: Type, expected: Type, span: Span): void {
  if (!sameType(actual, expected)) throw mismatch(`\`${printType(expected)}\``, `\`${printType(actual)}\``, span);
}

export function inferPointer(expression: tree.Operands, context: Context): { node: Value; struct: Struct } {
  const node = inferValue(expression, context);
  if (node.type.kind !== 'pointer') throw mismatch('a pointer', `\`${printType(node.type)}\``, expression.span);
  return { node, struct: node.type.struct };
}

/** `hint` gives their type to `NULL`, `malloc` and `nondet()`, which have none of their own. */
export function inferValue(expression: tree.Operands, context: Context, hint?: Type): Value {
  const value = inferAny(expression, context, hint);
  if (value.type.kind === 'array')
    throw mismatch('one value', 'a whole array; pick an element, as in `a[i]`', value.span);
  if (!isCollection(value.type)) return value;
  if (value.kind === 'method')
    throw new ProgramProblem('wrong-count', `expected 1 value, but \`${value.method}\` returns no values`, value.span);
  throw mismatch('one value', `a whole \`${value.type.kind}\`; call a method, such as \`.size()\``, value.span);
}

/** A value, or a whole array or collection. */
export function inferAny(expression: tree.Operands, context: Context, hint?: Type): Value {
  const { span } = expression;
  switch (expression.kind) {
    case 'tuple':
      throw mismatch('one value', 'a tuple', span);
    case 'group':
      return inferAny(expression.inner, context, hint);
    case 'bool':
      return atom({ kind: 'bool', value: expression.value }, span);
    case 'int':
      return atom({ kind: 'int', value: expression.value }, span);
    case 'constant':
      return atom({ kind: 'constant', name: expression.name }, span);
    case 'null':
      return atom({ kind: 'null', struct: hintedStruct('NULL', hint, span) }, span);
    case 'malloc':
      return { kind: 'malloc', type: { kind: 'pointer', struct: hintedStruct('malloc', hint, span) }, span };
    case 'name':
      return inferName(expression, context);
    case 'field': {
      if (expression.field.text === '_flow') throw new ProgramProblem('misplaced', FLOW_USAGE, span);
      const { node, struct } = inferPointer(expression.node, context);
      const field = resolveField(struct, expression.field);
      if (field.ghost) requireGhostState(expression.field, context);
      return { kind: 'field', node, field, type: field.type, span };
    }
    case 'element': {
      const array = inferAny(expression.array, context);
      if (array.type.kind !== 'array') throw mismatch('an array', `\`${printType(array.type)}\``, array.span);
      const index = checkValue(expression.index, INT, context);
      return { kind: 'element', array, index, type: array.type.element, span };
    }
    case 'method':
      return inferMethod(expression, context);
    case 'unary': {
      const { operator, operand } = expression;
      return negate(operator, checkValue(operand, operator === '!' ? BOOL : INT, context), span);
    }
    case 'binary':
      return inferFlowTest(expression, context) ?? inferBinary(expression, context);
    case 'conditional': {
      const condition = checkValue(expression.condition, BOOL, context);
      const [whenTrue, whenFalse] = inferAlike(expression.whenTrue, expression.whenFalse, context, hint);
      const known = constantOf(whenTrue) && constantOf(whenFalse) && literalOf(condition);
      if (known !== undefined) return { ...(known ? whenTrue : whenFalse), span };
      return { kind: 'conditional', condition, whenTrue, whenFalse, type: whenTrue.type, span };
    }
    case 'key-in':
    case 'range-in':
      return inferMembership(expression, context);
    case 'call':
      return inferCall(expression, context, hint);
  }
}

/** Two expressions of one type, which either may supply. */
export function inferAlike(
  left: tree.Expression,
  right: tree.Expression,
  context: Context,
  hint?: Type,
): [Value, Value] {
  if (needsHint(left) && !needsHint(right)) {
    const second = inferValue(right, context, hint);
    return [checkValue(left, second.type, context), second];
  }
  const first = inferValue(left, context, hint);
  return [first, checkValue(right, first.type, context)];
}

function needsHint(expression: tree.Expression): boolean {
  const inner = ungrouped(expression);
  if (inner.kind === 'conditional') return needsHint(inner.whenTrue) && needsHint(inner.whenFalse);
  return inner.kind === 'null' || inner.kind === 'malloc' || (inner.kind === 'call' && inner.callee.text === 'nondet');
}

function hintedStruct(word: string, hint: Type | undefined, span: Span): Struct {
  if (hint?.kind === 'pointer') return hint.struct;
  if (hint) throw mismatch(`\`${printType(hint)}\``, `\`${word}\``, span);
  throw new ProgramProblem('type-mismatch', `nothing here tells which struct this \`${word}\` points to`, span);
}

export function mismatch(expected: string, found: string, span: Span): ProgramProblem {
  return new ProgramProblem('type-mismatch', `expected ${expected}, found ${found}`, span);
}
