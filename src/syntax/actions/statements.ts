import type { Token } from '../lexer.js';
import type * as tree from '../tree.js';
import type { Expression, Statement } from '../tree.js';
import { nameOf, over, toArray, type List } from './parts.js';

export function block([first, statements, last]: [Token, List<Statement>, Token]): tree.Block {
  return { kind: 'block', statements: toArray(statements), span: over(first, last) };
}

export function ifStatement([first, condition, whenTrue, , whenFalse]: [
  Token,
  Expression,
  Statement,
  Token?,
  Statement?,
]): Statement {
  return { kind: 'if', condition, whenTrue, whenFalse, span: over(first, whenFalse ?? whenTrue) };
}

export function whileLoop([first, condition, invariants, body]: [
  Token,
  Expression,
  List<Expression>,
  Statement,
]): Statement {
  return { kind: 'while', condition, invariants: toArray(invariants), body, span: over(first, body) };
}

export function doLoop(children: [Token, List<Expression>, Statement, Token, Expression, Token]): Statement {
  const [first, invariants, body, , condition, last] = children;
  return { kind: 'do', condition, invariants: toArray(invariants), body, span: over(first, last) };
}

export function endlessLoop([first, invariants, body]: [Token, List<Expression>, tree.Block]): Statement {
  return { kind: 'loop', invariants: toArray(invariants), body, span: over(first, body) };
}

export function atomic([first, body]: [Token, Statement]): Statement {
  return { kind: 'atomic', body, span: over(first, body) };
}

export function choose([first, alternatives]: [Token, NonNullable<List<tree.Block>>]): Statement {
  return { kind: 'choose', alternatives: toArray(alternatives), span: over(first, alternatives.last) };
}

type ForHead = Pick<Extract<Statement, { kind: 'for' }>, 'start' | 'condition' | 'steps' | 'span'>;

export function forHead([first, , start, condition, , steps]: [
  Token,
  Token,
  Statement[],
  Expression | undefined,
  Token,
  Statement[],
]): ForHead {
  return { start, condition, steps, span: first.span };
}

export function forLoop([head, invariants, body]: [ForHead, List<Expression>, Statement]): Statement {
  return { kind: 'for', ...head, invariants: toArray(invariants), body, span: over(head, body) };
}

export const ghost = ([first, body]: [Token, Statement]): Statement => ({
  kind: 'ghost',
  body,
  span: over(first, body),
});
export const effect = ([first, last]: [Token, Token]): Statement => ({ kind: 'effect', span: over(first, last) });

export function effectIf([first, condition, last]: [Token, Expression, Token]): Statement {
  return { kind: 'effect', condition, span: over(first, last) };
}

export const terminated = ([simple, last]: [Statement, Token]): Statement => ({ ...simple, span: over(simple, last) });

export function assignOne([target, , value]: [Expression, Token, tree.Operands]): Statement {
  return { kind: 'assign', targets: [target], value, span: over(target, value) };
}

export function assignMany([first, targets, , value]: [Token, List<Expression>, unknown, tree.Operands]): Statement {
  return { kind: 'assign', targets: toArray(targets), value, span: over(first, value) };
}

export function update([target, { text }, value]: [Expression, Token, Expression]): Statement {
  return { kind: 'update', target, operator: text[0] as tree.Arithmetic, value, span: over(target, value) };
}

export function stepAfter([target, sign]: [Expression, Token]): Statement {
  return update([target, sign, { kind: 'int', value: 1n, span: sign.span }]);
}

export function stepBefore([sign, target]: [Token, Expression]): Statement {
  return { ...stepAfter([target, sign]), span: over(sign, target) };
}

export const callStatement = ([call]: [tree.Call | tree.Method]): Statement => ({
  kind: 'evaluate',
  call,
  span: call.span,
});

export function returnValues([first, value, last]: [Token, tree.Operands, Token]): Statement {
  return { kind: 'return', value, span: over(first, last) };
}

export function bare([first, last]: [Token, Token]): Statement {
  return { kind: first.text as 'return' | 'break' | 'continue' | 'skip', span: over(first, last) };
}

export const skip = ([first, last]: [Token, Token?]): Statement => ({ kind: 'skip', span: over(first, last ?? first) });

export function stub([first, struct, , field, last]: [Token, Token, Token, Token, Token]): Statement {
  return { kind: 'stub', struct: nameOf(struct), field: nameOf(field), span: over(first, last) };
}

export function claim([first, condition, last]: [Token, Expression, Token]): Statement {
  return { kind: first.text as 'assert' | 'assume', condition, span: over(first, last) };
}

export function flowClaim([first, , key, , node, , last]: [
  Token,
  Token,
  Expression,
  Token,
  Expression,
  Token,
  Token,
]): Statement {
  return { kind: first.text as 'assertFlow' | 'assumeFlow', key, node, span: over(first, last) };
}

export function locking([first, , place, closing, last = closing]: [
  Token,
  Token,
  Expression,
  Token,
  Token?,
]): Statement {
  return { kind: first.text === '__lock__' ? 'lock' : 'unlock', place, span: over(first, last) };
}
