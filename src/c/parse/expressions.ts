import type { Span } from '../../syntax/span.js';
import { literalOf } from '../preprocess/literals.js';
import type { Token } from '../preprocess/tokens.js';
import { caught, CProblem, mismatch, unsupported } from '../problem.js';
import { PRECEDENCE } from '../types/integers.js';
import { alignmentOf, pathTo, sizeOf } from '../types/layout.js';
import { describe, INT, pointerTo, sameType, UNSIGNED_LONG, type CType, type IntegerType } from '../types/types.js';
import { initialize } from './declarations.js';
import { designation, typeName } from './declarators.js';
import type { Parser } from './parser.js';
import { startsType } from './specifiers.js';
import { block } from './statements.js';
import type { CExpression, CVariable } from './tree.js';

const ASSIGNMENT = /^(?:[-+*/%&|^]|<<|>>)?=$/;
const KEYWORDS = /^(?:if|else|while|do|for|switch|case|default|break|continue|return|goto)$/;

const number = (value: number | boolean, type: IntegerType, span: Span): CExpression => ({
  kind: 'number',
  value: BigInt(value),
  type,
  span,
});
const refused = (problem: CProblem): CExpression => ({ kind: 'refused', problem, span: problem.diagnostic.span });

export function expression(parser: Parser): CExpression {
  return parser.nested(() => {
    let left = assignment(parser);
    for (; parser.accept(','); parser.deepen())
      left = { kind: 'binary', operator: ',', left, right: assignment(parser), span: parser.since(left) };
    return left;
  });
}

export function assignment(parser: Parser): CExpression {
  const left = conditional(parser);
  if (!ASSIGNMENT.test(parser.peek().text)) return left;
  const operator = parser.next().text.slice(0, -1);
  return { kind: 'assign', operator, left, right: parser.nested(() => assignment(parser)), span: parser.since(left) };
}

export function constant(parser: Parser): { readonly value: bigint; readonly type: IntegerType } {
  const written = conditional(parser);
  const value = parser.oracle.valueOf(written);
  if (!value) throw mismatch('expected an integer constant', written.span);
  return value;
}

function conditional(parser: Parser): CExpression {
  const condition = binary(parser, 0);
  if (!parser.accept('?')) return condition;
  const yes = parser.sees(':') ? undefined : expression(parser);
  parser.expect(':');
  const no = parser.nested(() => conditional(parser));
  return { kind: 'conditional', condition, yes, no, span: parser.since(condition) };
}

function binary(parser: Parser, least: number): CExpression {
  return parser.nested(() => {
    const start = parser.peek();
    let left = unary(parser);
    for (let level; (level = PRECEDENCE.get(parser.peek().text) ?? -1) >= least; parser.deepen()) {
      const operator = parser.next().text;
      left = { kind: 'binary', operator, left, right: binary(parser, level + 1), span: parser.since(start) };
    }
    return left;
  });
}

function unary(parser: Parser): CExpression {
  const start = parser.peek();
  const operand = (): CExpression => parser.nested(() => unary(parser));
  if (parser.accept('__extension__')) return operand();
  if (parser.accept('++', '--')) return increment(operand(), start, parser.since(start), false);
  if (parser.accept('&&')) return refused(unsupported('the address of a label', parser.name().span));
  if (parser.accept('&', '*', '+', '-', '~', '!')) {
    const inner = operand();
    if (start.text === '&' && inner.kind === 'name' && inner.entity?.kind === 'variable') inner.entity.addressed = true;
    return { kind: 'unary', operator: start.text, operand: inner, span: parser.since(start) };
  }
  if (parser.accept('sizeof', '_Alignof', '__alignof__', '__alignof')) {
    const written = parser.sees('(') && startsType(parser, 1) ? bracketedType(parser) : undefined;
    const measured = written ? undefined : operand();
    const type = written ?? caught(() => parser.oracle.typeOf(measured!));
    if (type instanceof CProblem) return refused(type);
    const inner = type.kind === 'array' ? type.element : type;
    if (measured?.kind === 'string' || (inner.kind === 'opaque' && inner.what !== 'floating point'))
      return refused(
        unsupported(`the size of ${measured?.kind === 'string' ? 'a string' : describe(inner)}`, start.span),
      );
    return number((start.text === 'sizeof' ? sizeOf : alignmentOf)(type), UNSIGNED_LONG, parser.since(start));
  }
  if (!parser.sees('(') || !startsType(parser, 1)) return postfix(parser, primary(parser), start);
  const type = bracketedType(parser);
  if (!parser.sees('{')) return { kind: 'cast', type, operand: operand(), span: parser.since(start) };
  const storage = parser.scope.outer ? 'automatic' : 'static';
  const variable: CVariable = {
    kind: 'variable',
    name: describe(type),
    type,
    storage,
    span: start.span,
    addressed: true,
    temporary: true,
  };
  initialize(parser, variable);
  return postfix(parser, { kind: 'literal', variable, span: parser.since(start) }, start);
}

function bracketedType(parser: Parser): CType {
  parser.expect('(');
  const type = typeName(parser);
  parser.expect(')');
  return type;
}

function increment(left: CExpression, { text }: Token, span: Span, postfix: boolean): CExpression {
  return { kind: 'assign', operator: text[0]!, left, right: number(1, INT, span), postfix, span };
}

function postfix(parser: Parser, operand: CExpression, start: Token): CExpression {
  for (; ; parser.deepen()) {
    const token = parser.peek();
    if (parser.accept('++', '--')) operand = increment(operand, token, parser.since(start), true);
    else if (parser.accept('(')) {
      const args = parser.list(')', () => assignment(parser));
      operand = { kind: 'call', callee: operand, args, span: parser.since(start) };
    } else if (parser.accept('[')) {
      const right = expression(parser);
      parser.expect(']');
      operand = { kind: 'index', left: operand, right, span: parser.since(start) };
    } else if (parser.accept('.', '->')) {
      if (token.text === '->') operand = { kind: 'unary', operator: '*', operand, span: operand.span };
      operand = { kind: 'member', operand, name: parser.name().text, span: parser.since(start) };
    } else return operand;
  }
}

function primary(parser: Parser): CExpression {
  const token = parser.peek();
  const { kind, text, span } = token;
  if (parser.accept('(')) {
    const inner: CExpression = parser.sees('{')
      ? { kind: 'statements', body: block(parser).body, span }
      : expression(parser);
    parser.expect(')');
    return inner.kind === 'statements' ? { ...inner, span: parser.since(token) } : inner;
  }
  if (kind === 'number' || kind === 'character') {
    const literal = caught(() => literalOf(parser.next()));
    return literal instanceof CProblem ? refused(literal) : { kind: 'number', ...literal, span };
  }
  if (kind === 'string' || /^__(?:func|FUNCTION|PRETTY_FUNCTION)__$/.test(text)) {
    do parser.next();
    while (parser.peek().kind === 'string');
    return { kind: 'string', span: parser.since(token) };
  }
  if (kind !== 'name' || KEYWORDS.test(text) || startsType(parser)) parser.fail('an expression');
  parser.next();
  const form = TYPE_FORMS.get(text);
  if (form) {
    parser.expect('(');
    const result = form(parser, span);
    parser.expect(')');
    return result;
  }
  const entity = parser.scope.find(text);
  if (entity?.kind === 'enumerator') return { ...entity, kind: 'number', span };
  return { kind: 'name', name: text, entity: entity?.kind === 'typedef' ? undefined : entity, span };
}

/** What looks like a call, but takes a type or is decided before the program runs. */
const TYPE_FORMS = new Map<string, (parser: Parser, span: Span) => CExpression>([
  ['__builtin_offsetof', offsetOf],
  ['_Generic', genericSelection],
]);

function offsetOf(parser: Parser, span: Span): CExpression {
  let type = typeName(parser);
  parser.expect(',');
  let offset = 0;
  for (const step of [{ member: parser.name().text }, ...designation(parser)]) {
    const path =
      'member' in step
        ? pathTo(type, step.member)
        : type.kind === 'array' && [{ type: type.element, offset: step.index * sizeOf(type.element) }];
    if (!path) throw mismatch(`\`${describe(type)}\` has no such member`, span);
    for (const member of path) [type, offset] = [member.type, offset + member.offset];
  }
  return number(offset, UNSIGNED_LONG, span);
}

function genericSelection(parser: Parser, span: Span): CExpression {
  const written = parser.oracle.typeOf(assignment(parser));
  const type = written.kind === 'array' ? pointerTo(written.element) : written;
  const matches: CExpression[] = [];
  let fallback: CExpression | undefined;
  while (parser.accept(',')) {
    const label = parser.accept('default') ? undefined : typeName(parser);
    parser.expect(':');
    const value = assignment(parser);
    if (!label) fallback = value;
    else if (sameType(label, type)) matches.push(value);
  }
  // Types here forget `const`, and do not tell `long` from `long long`, so a match could be one that C would not make.
  const exact = type.kind === 'aggregate' || (type.kind === 'integer' && type.bits !== 64 && type.bits !== 8);
  const chosen =
    matches.length === 0 || (matches.length === 1 && (exact || !fallback)) ? (matches[0] ?? fallback) : undefined;
  return chosen ?? refused(unsupported('a `_Generic` that turns on qualifiers or on types of one size', span));
}
