import type { Token } from '../lexer.js';
import type * as tree from '../tree.js';
import type { Expression } from '../tree.js';
import { nameOf, over, toArray, type List, type Spanned } from './parts.js';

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

export function ghostField([first, type, struct, , name, length, last]: [
  Token,
  tree.TypeName,
  Token,
  Token,
  Token,
  tree.Length | undefined,
  Token,
]): tree.Declaration {
  const span = over(first, last);
  const declarators = [declarator([name, length])];
  const member = { kind: 'variables', modifier: 'ghost', type, declarators, span } as const;
  return { kind: 'ghost-field', struct: nameOf(struct), member, span };
}

export const ordinal = ([, { text, span }]: [Token, Token]): tree.Attachment['ordinal'] => ({
  value: BigInt(text),
  span,
});

export function attachment([first, , , write, , ordinal, , within, code]: [
  Token,
  Token,
  Token,
  tree.Statement,
  Token,
  tree.Attachment['ordinal'],
  Token,
  Token,
  tree.Block,
]): tree.Attachment {
  return { kind: 'attachment', write, ordinal, within: nameOf(within), code, span: over(first, code) };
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
