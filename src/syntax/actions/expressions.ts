import type { Token } from '../lexer.js';
import type * as tree from '../tree.js';
import type { Expression } from '../tree.js';
import { nameOf, over, toArray, type List } from './parts.js';

export function tuple([first, elements, last]: [Token, List<Expression>, Token]): tree.Tuple {
  return { kind: 'tuple', elements: toArray(elements), span: over(first, last) };
}

export function conditional([condition, , whenTrue, , whenFalse]: [
  Expression,
  Token,
  Expression,
  Token,
  Expression,
]): Expression {
  return { kind: 'conditional', condition, whenTrue, whenFalse, span: over(condition, whenFalse) };
}

export function binary([left, { text }, right]: [Expression, Token, Expression]): Expression {
  const operator = (text === '=>' ? '==>' : text) as tree.Binary['operator'];
  return { kind: 'binary', operator, left, right, span: over(left, right) };
}

/** `a--b` is `a - (-b)`. */
export function minusNegated([left, signs, operand]: [Expression, Token, Expression]): Expression {
  const { line, column } = signs.span.start;
  const span = { ...signs.span, start: { line, column: column + 1 }, end: operand.span.end };
  const right: Expression = { kind: 'unary', operator: '-', operand, joined: true, span };
  return { kind: 'binary', operator: '-', left, right, span: over(left, operand) };
}

export function unary([first, operand]: [Token, Expression]): Expression {
  return { kind: 'unary', operator: first.text as '!' | '-', operand, span: over(first, operand) };
}

export function keyIn([key, , flow]: [Expression, Token, Expression]): Expression {
  return { kind: 'key-in', key, flow, span: over(key, flow) };
}

export function rangeIn([first, low, , high, , , flow]: [
  Token,
  Expression,
  Token,
  Expression,
  Token,
  Token,
  Expression,
]): Expression {
  return { kind: 'range-in', low, high, flow, span: over(first, flow) };
}

export const name = ([{ text, span }]: [Token]): Expression => ({ kind: 'name', text, span });
export const number = ([{ text, span }]: [Token]): Expression => ({ kind: 'int', value: BigInt(text), span });

export function constant([{ text, span }]: [Token]): Expression {
  if (text === 'MIN' || text === 'MAX' || text === 'UNLOCKED') return { kind: 'constant', name: text, span };
  if (text === 'true' || text === 'false') return { kind: 'bool', value: text === 'true', span };
  return { kind: 'null', span };
}

export function malloc([first, , last]: [Token, Token?, Token?]): Expression {
  return { kind: 'malloc', span: over(first, last ?? first) };
}

export function group([first, inner, last]: [Token, Expression, Token]): Expression {
  return { kind: 'group', inner, span: over(first, last) };
}

export function field([node, , name]: [Expression, Token, Token]): Expression {
  return { kind: 'field', node, field: nameOf(name), span: over(node, name) };
}

export function call([callee, , args, last]: [Token, Token, List<tree.Operands>, Token]): tree.Call {
  return { kind: 'call', callee: nameOf(callee), args: toArray(args), span: over(callee, last) };
}

export function method([receiver, , call]: [Expression, Token, tree.Call]): tree.Method {
  return { ...call, kind: 'method', receiver, span: over(receiver, call) };
}

export function element([array, , index, last]: [Expression, Token, Expression, Token]): Expression {
  return { kind: 'element', array, index, span: over(array, last) };
}
