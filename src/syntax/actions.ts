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

const over = (first: Spanned, last: Spanned): Span => ({ ...first.span, end: last.span.end });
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
export const wholeList = <T>([list]: [List<T>]): T[] => toArray(list);
export const one = <T>([item]: [T]): T[] => [item];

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

export function single([, , role, , declaration]: [
  Token,
  Token,
  Token,
  Token,
  tree.FunctionDeclaration,
]): tree.FunctionDeclaration {
  return { ...declaration, role: nameOf(role) };
}

type ParameterParts = [tree.TypeName, Token, tree.Length?];

export function parameter([type, name, length]: ParameterParts): tree.Parameter {
  return { type, name: nameOf(name), ...(length && { length }) };
}

export const constParameter = ([, ...parts]: [Token, ...ParameterParts]): tree.Parameter => parameter(parts);

export function type([name, star]: [Token, Token?]): tree.TypeName {
  return { name: name.text, pointer: star !== undefined, span: over(name, star ?? name) };
}

export function variables([type, declarators, last]: [tree.TypeName, List<tree.Declarator>, Token]): tree.Variables {
  return { kind: 'variables', type, declarators: toArray(declarators), span: over(type, last) };
}

export function modified([first, group]: [Token, tree.Variables]): tree.Variables {
  return { ...group, modifier: first.text as 'const' | 'ghost', span: over(first, group) };
}

export function enumeration([first, , , list, , last]: [
  Token,
  unknown,
  Token,
  List<tree.Declarator>,
  unknown,
  Token,
]): tree.Variables {
  const type = { name: 'int', pointer: false, span: first.span };
  return { kind: 'variables', modifier: 'enum', type, declarators: toArray(list), span: over(first, last) };
}

export function enumerator([name, , initial]: [Token, Token?, Expression?]): tree.Declarator {
  return { name: nameOf(name), initial, span: over(name, initial ?? name) };
}

export function declarator([name, length, , value]: [
  Token,
  tree.Length?,
  Token?,
  (Expression | tree.Elements)?,
]): tree.Declarator {
  const start = value?.kind === 'elements' ? { elements: value } : { initial: value };
  return { name: nameOf(name), ...(length && { length }), ...start, span: over(name, value ?? length ?? name) };
}

export function extendStarred([before, , , last]: [
  List<tree.Declarator>,
  Token,
  Token,
  tree.Declarator,
]): List<tree.Declarator> {
  return { before, last: { ...last, starred: true } };
}

export const noLength = ([first, last]: [Token, Token]): tree.Length => ({ span: over(first, last) });
export const length = ([first, size, last]: [Token, Expression, Token]): tree.Length => ({
  size,
  span: over(first, last),
});

export function elements([first, values, , last]: [Token, List<Expression>, unknown, Token]): tree.Elements {
  return { kind: 'elements', values: toArray(values), span: over(first, last) };
}

export const noElements = ([first, last]: [Token, Token]): tree.Elements =>
  elements([first, undefined, undefined, last]);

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
