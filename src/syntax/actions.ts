// What each rule of the grammar builds from its children.
import type { Token } from './lexer.js';
import type { Span } from './span.js';
import type * as tree from './tree.js';

export type Terminal = { readonly literal: string } | { readonly type: string };

export interface Rule {
  readonly name: string;
  readonly symbols: (string | Terminal)[];
  readonly postprocess: (children: never) => unknown;
}

type Spanned = { readonly span: Span };
type Expression = tree.Expression;
type Statement = tree.Statement;

const over = (first: Spanned, last: Spanned): Span => ({ start: first.span.start, end: last.span.end });
const nameOf = ({ text, span }: Token): tree.Name => ({ text, span });

// Rival partial parses share a list's prefix, so lists are linked and never mutated.
type List<T> = { readonly before: List<T>; readonly last: T } | undefined;

function toArray<T>(list: List<T>): T[] {
  const items: T[] = [];
  for (let link = list; link; link = link.before) items.push(link.last);
  return items.reverse();
}

export const nothing = (): undefined => undefined;
export const emptyArray = (): never[] => [];
export const only = <T>(children: [T]): T => children[0];
export const enclosed = <T>(children: [Token, T]): T => children[1];
export const enclosedList = <T>([, list]: [Token, List<T>]): T[] => toArray(list);
export const startList = <T>([last]: [T]): List<T> => ({ before: undefined, last });
export const extendList = <T>([before, last]: [List<T>, T?]): List<T> => (last ? { before, last } : before);
export const extendSeparated = <T>([before, , last]: [List<T>, Token, T]): List<T> => ({ before, last });
export const extendStarred = <T>([before, , , last]: [List<T>, Token, Token, T]): List<T> => ({ before, last });

// Declarations

export const program = ([list]: [List<tree.Declaration>]): tree.Tree => ({ declarations: toArray(list) });

export const option = ([{ span }]: [Token]): tree.Declaration => ({ kind: 'option', span });

export function struct([first, name, , members, last]: [
  Token,
  Token,
  Token,
  List<tree.Variables>,
  Token,
]): tree.Declaration {
  return { kind: 'struct', name: nameOf(name), members: toArray(members), span: over(first, last) };
}

export function spec([first, , items, last]: [
  Token,
  Token,
  List<tree.Variables | tree.FunctionDeclaration>,
  Token,
]): tree.Declaration {
  return { kind: 'spec', items: toArray(items), span: over(first, last) };
}

type Formula = Spanned & { readonly body: Expression };

export const formula = ([first, body, last]: [Token, Expression, Token]): Formula => ({
  body,
  span: over(first, last),
});

export function def(
  children: [Token, Token, Token[] | undefined, tree.Parameter[] | undefined, Formula, Formula?],
): tree.Def {
  const [first, annotation, tags = [], parameters = [], main, by] = children;
  const span = over(first, by ?? main);
  return {
    kind: 'def',
    annotation: nameOf(annotation),
    tags: tags.map(nameOf),
    parameters,
    body: main.body,
    by: by?.body,
    span,
  };
}

type Results = Spanned & { readonly types: readonly tree.TypeName[] };

export const noResults = ([{ span }]: [Token]): Results => ({ types: [], span });
export const oneResult = ([type]: [tree.TypeName]): Results => ({ types: [type], span: type.span });

export function manyResults([first, types, last]: [Token, List<tree.TypeName>, Token]): Results {
  return { types: toArray(types), span: over(first, last) };
}

export function functionDeclaration(
  children: [Results, Token, tree.Parameter[], tree.Block],
): tree.FunctionDeclaration {
  const [results, name, parameters, body] = children;
  const span = over(results, body);
  return { kind: 'function', inline: false, results: results.types, name: nameOf(name), parameters, body, span };
}

export function inline([first, declaration]: [Token, tree.FunctionDeclaration]): tree.FunctionDeclaration {
  return { ...declaration, inline: true, span: over(first, declaration) };
}

export const parameter = ([type, name]: [tree.TypeName, Token]): tree.Parameter => ({ type, name: nameOf(name) });

export function type([name, star]: [Token, Token?]): tree.TypeName {
  return { name: name.text, pointer: star !== undefined, span: over(name, star ?? name) };
}

export function variables([type, declarators, last]: [tree.TypeName, List<tree.Declarator>, Token]): tree.Variables {
  return { kind: 'variables', type, declarators: toArray(declarators), span: over(type, last) };
}

export function declarator([name, , initial]: [Token, Token?, Expression?]): tree.Declarator {
  return { name: nameOf(name), initial, span: over(name, initial ?? name) };
}

// Statements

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

export function assignOne([target, , value, last]: [Expression, Token, tree.Operands, Token]): Statement {
  return { kind: 'assign', targets: [target], value, span: over(target, last) };
}

export function assignMany([first, targets, , value, last]: [
  Token,
  List<Expression>,
  unknown,
  tree.Operands,
  Token,
]): Statement {
  return { kind: 'assign', targets: toArray(targets), value, span: over(first, last) };
}

export function callStatement([call, last]: [tree.Call, Token]): Statement {
  return { kind: 'evaluate', call, span: over(call, last) };
}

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

export function locking([first, , place, , last]: [Token, Token, Expression, Token, Token]): Statement {
  return { kind: first.text === '__lock__' ? 'lock' : 'unlock', place, span: over(first, last) };
}

// Expressions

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
