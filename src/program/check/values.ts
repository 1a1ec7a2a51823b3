import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { BOOL, INT, type Struct, type Type } from '../declarations.js';
import type { Expression } from '../expression.js';
import { sameType, typeOf } from '../traversal.js';
import { printType } from '../print.js';
import { ProgramProblem } from '../problem.js';
import { inferCall } from './calls.js';
import type { Value } from './checked.js';
import { FLOW_USAGE, ghost, inferFlowTest, inferMembership } from './ghosts.js';
import type { Context } from './scope.js';
import { unknownName } from './suggest.js';
import { resolveField } from './symbols.js';

const BUILT_IN_NAMES = ['true', 'false', 'NULL', 'MIN', 'MAX', 'UNLOCKED', 'malloc'];

export function atom(expression: Expression, span: Span): Value {
  return { kind: 'atom', expression, type: typeOf(expression), span };
}

export function checkValue(expression: tree.Operands, type: Type, context: Context): Value {
  const value = inferValue(expression, context, type);
  requireType(value.type, type, expression.span);
  return value;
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
  const { span } = expression;
  switch (expression.kind) {
    case 'tuple':
      throw mismatch('one value', 'a tuple', span);
    case 'group':
      return inferValue(expression.inner, context, hint);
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
      return { kind: 'field', node, field, type: field.type, span };
    }
    case 'unary': {
      const type = expression.operator === '!' ? BOOL : INT;
      const operand = checkValue(expression.operand, type, context);
      const literal = literalOf(operand);
      if (literal !== undefined) return atom({ kind: 'int', value: -literal }, span);
      return { kind: 'unary', operator: expression.operator, operand, type, span };
    }
    case 'binary':
      return inferFlowTest(expression, context) ?? inferBinary(expression, context);
    case 'conditional': {
      const condition = checkValue(expression.condition, BOOL, context);
      const [whenTrue, whenFalse] = inferAlike(expression.whenTrue, expression.whenFalse, context, hint);
      return { kind: 'conditional', condition, whenTrue, whenFalse, type: whenTrue.type, span };
    }
    case 'key-in':
    case 'range-in':
      return inferMembership(expression, context);
    case 'call':
      return inferCall(expression, context, hint);
  }
}

function inferName(name: tree.Name, context: Context): Value {
  const { text, span } = name;
  const { scope, symbols, setting } = context;
  const variable = scope.find(text);
  if (variable) return atom({ kind: 'variable', variable }, span);
  const global = symbols.globals.get(text);
  if (global && setting.sequential) {
    throw new ProgramProblem('bad-spec', `a \`spec\` block sees only its own state, not the global \`${text}\``, span);
  }
  if (global) return { kind: 'global', global, type: global.type, span };
  const state = symbols.state.get(text);
  if (state && setting.ghosts && !symbols.abstracted) {
    throw new ProgramProblem('bad-spec', `\`${text}\` has no meaning here without a \`def @abstraction\``, span);
  }
  if (state)
    return ghost(`the \`spec\` variable \`${text}\``, span, context, () => ({ kind: 'state', variable: state }));
  if (text === 'SELF') return ghost('`SELF`', span, context, () => ({ kind: 'constant', name: 'SELF' }));
  if (symbols.functions.has(text)) throw mismatch('a value', `the function \`${text}\``, span);
  const ghosts = setting.ghosts ? [...symbols.state.keys(), 'SELF'] : [];
  throw unknownName('name', name, [...scope.names(), ...symbols.globals.keys(), ...ghosts, ...BUILT_IN_NAMES]);
}

function inferBinary({ operator, left, right, span }: tree.Binary, context: Context): Value {
  const both = (type: Type): { left: Value; right: Value } => ({
    left: checkValue(left, type, context),
    right: checkValue(right, type, context),
  });
  switch (operator) {
    case '&&':
    case '||':
    case '==>':
      return { kind: 'binary', operator, ...both(BOOL), type: BOOL, span };
    case '==':
    case '!=': {
      const [first, second] = inferAlike(left, right, context);
      return { kind: 'binary', operator, left: first, right: second, type: BOOL, span };
    }
    case '+':
    case '-':
    case '*':
      return arithmetic(operator, both(INT), span);
    case '/':
    case '%':
      throw new ProgramProblem('non-linear', `\`${operator}\` is not supported: arithmetic must be linear`, span);
    default:
      return { kind: 'binary', operator, ...both(INT), type: BOOL, span };
  }
}

/** Folds literals, so that `(2 + 3) * x` counts as linear. */
function arithmetic(operator: '+' | '-' | '*', operands: { left: Value; right: Value }, span: Span): Value {
  const left = literalOf(operands.left);
  const right = literalOf(operands.right);
  if (left !== undefined && right !== undefined) {
    const value = operator === '+' ? left + right : operator === '-' ? left - right : left * right;
    return atom({ kind: 'int', value }, span);
  }
  if (operator === '*' && left === undefined && right === undefined) {
    throw new ProgramProblem('non-linear', 'arithmetic must be linear: one operand of `*` must be a number', span);
  }
  return { kind: 'binary', operator, ...operands, type: INT, span };
}

function literalOf(value: Value): bigint | undefined {
  return value.kind === 'atom' && value.expression.kind === 'int' ? value.expression.value : undefined;
}

/** Two expressions of one type, which either may supply. */
function inferAlike(left: tree.Expression, right: tree.Expression, context: Context, hint?: Type): [Value, Value] {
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
