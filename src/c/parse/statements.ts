import { CProblem, unsupported } from '../problem.js';
import { declaration } from './declarations.js';
import { ASM } from './declarators.js';
import { constant, expression } from './expressions.js';
import type { Parser } from './parser.js';
import { startsType } from './specifiers.js';
import type { CExpression, CStatement } from './tree.js';

/** Barriers and hints, which do nothing under sequential consistency. */
const IDLE_ASSEMBLY = /^(?:\\[nt]|[\s;]|pause|rep|nop|yield|[lsm]fence|isb|dmb(?: +\w+)?)*$/;

export function block(parser: Parser): CStatement & { kind: 'block' } {
  const start = parser.expect('{');
  const body: CStatement[] = [];
  parser.scoped(() => {
    while (!parser.accept('}')) body.push(...blockItem(parser));
  });
  return { kind: 'block', body, span: parser.since(start) };
}

function blockItem(parser: Parser): CStatement[] {
  const [first, second] = [parser.peek(), parser.peek(1)];
  if (isLabel(parser)) return [label(parser)];
  if (parser.sees('__attribute__') && parser.peek(5).text === ')' && parser.peek(6).text === ';') parser.at += 6;
  else if (parser.sees('__label__')) throw unsupported('a local label', first.span);
  else if (startsType(parser)) return declaration(parser);
  else if (
    first.kind === 'name' &&
    second.kind === 'name' &&
    !/^(?:return|goto|do|else|sizeof|_*asm_*|__extension__)$/.test(first.text)
  )
    throw new CProblem('unknown-name', `the type \`${first.text}\` is not declared`, first.span);
  return [statement(parser)];
}

const isLabel = (parser: Parser): boolean =>
  parser.sees('case') || (parser.peek().kind === 'name' && parser.peek(1).text === ':');

function label(parser: Parser): CStatement {
  const { text, span } = parser.next();
  const low = text === 'case' ? constant(parser).value : undefined;
  const range = low === undefined ? undefined : ([low, parser.accept('...') ? constant(parser).value : low] as const);
  parser.expect(':');
  return range || text === 'default' ? { kind: 'case', range, span } : { kind: 'label', label: text, span };
}

function statement(parser: Parser): CStatement {
  return parser.nested(() => {
    const start = parser.peek();
    const ended = <T>(value: T) => (parser.expect(';'), { ...value, span: parser.since(start) });
    if (parser.sees('{')) return block(parser);
    if (isLabel(parser)) return { kind: 'block', body: [label(parser), statement(parser)], span: start.span };
    if (parser.sees(';')) return ended({ kind: 'block', body: [] } as const);
    if (parser.accept(...ASM)) return ended(assembly(parser));
    if (parser.accept('break', 'continue')) return ended({ kind: start.text as 'break' | 'continue' });
    if (parser.accept('return')) return ended({ kind: 'return', value: optional(parser, ';') } as const);
    if (parser.accept('goto')) {
      if (parser.sees('*')) throw unsupported('a computed `goto`', start.span);
      return ended({ kind: 'goto', label: parser.name().text } as const);
    }
    if (parser.accept('for')) return parser.scoped(() => forLoop(parser));
    if (parser.accept('do')) {
      const body = statement(parser);
      parser.expect('while');
      return ended({ kind: 'loop', body, after: bracketed(parser) } as const);
    }
    if (!parser.accept('if', 'while', 'switch'))
      return ended({ kind: 'evaluate', expression: expression(parser) } as const);
    const condition = bracketed(parser);
    const body = statement(parser);
    if (start.text === 'while') return { kind: 'loop', before: condition, body, span: parser.since(start) };
    if (start.text === 'switch') return { kind: 'switch', value: condition, body, span: parser.since(start) };
    const no = parser.accept('else') ? statement(parser) : undefined;
    return { kind: 'if', condition, yes: body, no, span: parser.since(start) };
  });
}

const optional = (parser: Parser, close: string): CExpression | undefined =>
  parser.sees(close) ? undefined : expression(parser);

function bracketed(parser: Parser): CExpression {
  parser.expect('(');
  const inner = expression(parser);
  parser.expect(')');
  return inner;
}

function forLoop(parser: Parser): CStatement {
  const start = parser.peek(-1);
  parser.expect('(');
  const first = startsType(parser) ? declaration(parser) : [statement(parser)];
  const before = optional(parser, ';');
  parser.expect(';');
  const step = optional(parser, ')');
  parser.expect(')');
  const body = statement(parser);
  const span = parser.since(start);
  return { kind: 'block', body: [...first, { kind: 'loop', before, step, body, span }], span };
}

function assembly(parser: Parser): { kind: 'block'; body: [] } | { kind: 'evaluate'; expression: CExpression } {
  const start = parser.peek(-1);
  while (parser.accept('volatile', '__volatile', '__volatile__', 'inline', 'goto'));
  const tokens = parser.bracketed().slice(1, -1);
  const colon = tokens.findIndex(({ text }) => text === ':');
  const template = tokens.slice(0, colon < 0 ? undefined : colon).map(({ text }) => text.slice(1, -1));
  const hasOperands = tokens.some(({ kind, text }) => kind !== 'string' && text !== ':' && text !== ',');
  if (!hasOperands && IDLE_ASSEMBLY.test(template.join(''))) return { kind: 'block', body: [] };
  const span = parser.since(start);
  return { kind: 'evaluate', expression: { kind: 'refused', problem: unsupported('inline assembly', span), span } };
}
