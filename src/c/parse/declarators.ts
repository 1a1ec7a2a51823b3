import { MAX_DEPTH } from '../limits.js';
import type { Token } from '../preprocess/tokens.js';
import { caught, CProblem, overLimit, unsupported } from '../problem.js';
import { pointerTo, type CType, type FunctionType } from '../types/types.js';
import { assignment, constant } from './expressions.js';
import type { Parser } from './parser.js';
import { qualifiers, specifiers, startsType } from './specifiers.js';
import type { Designator, Initializer } from './tree.js';

export interface Declarator {
  /** Absent in a type name and in an unnamed parameter. */
  readonly name?: Token;
  readonly type: CType;
  readonly problem?: CProblem;
}

type Wrapper = (type: CType) => CType;

export const ASM = ['asm', '__asm', '__asm__'];

export function declarator(parser: Parser, base: CType): Declarator {
  const { name, wrappers } = parser.nested(() => derivation(parser));
  let problem: CProblem | undefined;
  if (name && parser.accept(...ASM)) problem = unsupported('an assembler name', parser.bracketed()[0]!.span);
  const type = wrappers.reduce((inner, wrapper) => wrapper(inner), base);
  if (depthOf(type) > MAX_DEPTH) throw overLimit('this type nests too deeply', MAX_DEPTH, parser.peek().span);
  return { name, type, problem: qualifiers(parser).problem ?? problem };
}

function depthOf(type: CType): number {
  let depth = 0;
  for (; type.kind === 'pointer' || type.kind === 'array'; depth++)
    type = type.kind === 'array' ? type.element : type.to;
  return depth;
}

/** The wrappers are in the order in which they apply to the base type. */
function derivation(parser: Parser): { name?: Token; wrappers: Wrapper[] } {
  const pointers: Wrapper[] = [];
  while (parser.accept('*')) {
    const { atomic, problem } = qualifiers(parser);
    if (problem) throw problem;
    pointers.push((to) => ({ kind: 'pointer', to, atomic }));
  }
  let inner: ReturnType<typeof derivation> = { wrappers: [] };
  if (parser.sees('(') && parser.peek(1).text !== ')' && !startsType(parser, 1)) {
    parser.next();
    inner = parser.nested(() => derivation(parser));
    parser.expect(')');
  } else if (parser.peek().kind === 'name' && !parser.sees('__attribute__')) inner.name = parser.next();
  const suffixes: Wrapper[] = [];
  while (parser.sees('(', '[')) suffixes.unshift(parser.sees('(') ? functionSuffix(parser) : arraySuffix(parser));
  return { name: inner.name, wrappers: [...pointers, ...suffixes, ...inner.wrappers] };
}

function arraySuffix(parser: Parser): Wrapper {
  const start = parser.at;
  parser.bracketed();
  const end = parser.at;
  parser.at = start + 1;
  while (parser.accept('static', 'const', 'restrict', 'volatile'));
  const length = parser.sees(']') ? undefined : caught(() => constant(parser).value);
  if (!(length instanceof CProblem)) parser.expect(']');
  parser.at = end;
  if (length instanceof CProblem || (length ?? 0n) < 0n || (length ?? 0n) > 2n ** 40n)
    return () => ({ kind: 'array', element: VARIABLE_LENGTH, length: 1 });
  return (element) => ({ kind: 'array', element, length: length === undefined ? undefined : Number(length) });
}

const VARIABLE_LENGTH: CType = { kind: 'opaque', what: 'an array whose length is not a usable constant', size: 8 };

function functionSuffix(parser: Parser): Wrapper {
  parser.expect('(');
  if (parser.sees('void') && parser.peek(1).text === ')') parser.next();
  let variadic = false;
  const parameters = parser.scoped(() =>
    parser.list(')', (): FunctionType['parameters'] => {
      if (parser.accept('...')) return ((variadic = true), []);
      const start = parser.peek();
      const { name, type: written } = declarator(parser, specifiers(parser).type);
      const type = adjusted(written);
      const span = name?.span ?? start.span;
      if (name)
        parser.scope.names.set(name.text, { kind: 'variable', name: name.text, type, span, storage: 'automatic' });
      return [{ name: name?.text, type, span }];
    }),
  );
  return (result) => ({ kind: 'function', result, parameters: parameters.flat(), variadic });
}

/** A parameter that is written as an array or a function is a pointer. */
function adjusted(type: CType): CType {
  if (type.kind === 'array') return pointerTo(type.element);
  return type.kind === 'function' ? pointerTo(type) : type;
}

export function typeName(parser: Parser): CType {
  const base = specifiers(parser);
  const { name, type, problem = base.problem } = declarator(parser, base.type);
  if (name) throw new CProblem('syntax', `expected a type with no name, found \`${name.text}\``, name.span);
  if (problem) throw problem;
  return type;
}

export function initializer(parser: Parser): Initializer {
  const start = parser.peek();
  if (!parser.accept('{')) return assignment(parser);
  const items = parser.list('}', () => {
    const designators = designation(parser);
    if (designators.length > 0) parser.expect('=');
    return { designators, value: parser.nested(() => initializer(parser)) };
  });
  return { kind: 'list', items, span: parser.since(start) };
}

export function designation(parser: Parser): Designator[] {
  const designators: Designator[] = [];
  while (parser.sees('.', '[')) {
    if (parser.next().text === '.') designators.push({ member: parser.name().text });
    else {
      designators.push({ index: Number(constant(parser).value) });
      if (parser.sees('...')) throw unsupported('a range of elements in an initializer', parser.peek().span);
      parser.expect(']');
    }
  }
  return designators;
}

/** Passes a `_Static_assert`, if one comes next. It is the compiler's to check, since sizes here ignore alignment attributes. */
export function staticAssertion(parser: Parser): boolean {
  if (!parser.accept('_Static_assert')) return false;
  parser.bracketed();
  parser.expect(';');
  return true;
}
