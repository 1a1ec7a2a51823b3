import moo from 'moo';
import { adviceOnStray } from './advice.js';
import { MAX_DIGITS, MAX_NESTING } from './limits.js';
import { SyntaxProblem, tooDeep } from './problem.js';
import type { Span } from './span.js';

export interface Token {
  readonly type: string;
  readonly text: string;
  readonly span: Span;
}

const KEYWORDS = {
  primitive: ['bool', 'int', 'data_t', 'thread_t'],
  constant: ['true', 'false', 'NULL', 'nullptr', 'MIN', 'MAX', 'UNLOCKED'],
  keyword: [
    ...['struct', 'inline', 'void', 'def', 'malloc'],
    ...['if', 'else', 'while', 'do', 'loop', 'choose', 'atomic', 'break', 'continue', 'return', 'skip'],
    ...['assert', 'assume', 'assertFlow', 'assumeFlow', '__lock__', '__unlock__'],
  ],
};

const RULES: moo.Rules = {
  space: { match: /\s+/, lineBreaks: true },
  comment: [{ match: /\/\/[^\n]*/ }, { match: /\/\*[^]*?\*\//, lineBreaks: true }],
  unclosedComment: { match: /\/\*[^]*/, lineBreaks: true },
  option: /#[ \t]*[\w-]+[ \t]*(?:"(?:\\[^\n]|[^"\\\n])*"|'[^'\n]*')/,
  annotation: /@\w+/,
  number: /\d[\w.]*/,
  name: { match: /[A-Za-z_]\w*/, type: moo.keywords(KEYWORDS) },
  implies: ['==>', '=>'],
  equality: ['==', '!='],
  comparison: ['<=', '>=', '<', '>'],
  punctuation: ['->', '&&', '||', '::', '(', ')', '[', ']', '}', ',', ';', '?', ':', '=', '!', '.'],
  step: ['++', '--'],
  update: ['+=', '-=', '*=', '/=', '%='],
  brace: '{',
  additive: ['+', '-'],
  multiplicative: ['*', '/', '%'],
  stray: moo.error,
};

/** Yields the tokens, ending with one of type `end`. */
export function* tokenize(text: string): Generator<Token, void> {
  const openBrackets: string[] = [];
  let afterChoose = false;
  let afterAlternative = false;
  for (const lexeme of scan(text)) {
    const opensAlternative = lexeme.text === '{' && (afterChoose || afterAlternative);
    if (afterAlternative && !opensAlternative) yield { type: 'endOfChoice', text: '', span: lexeme.span };
    const token: Token = opensAlternative ? { ...lexeme, type: 'alternative' } : lexeme;
    if (['{', '(', '['].includes(token.text)) openBrackets.push(token.type);
    if (openBrackets.length > MAX_NESTING) throw tooDeep(token.span);
    afterChoose = token.text === 'choose';
    afterAlternative = ['}', ')', ']'].includes(token.text) && openBrackets.pop() === 'alternative';
    yield token;
  }
}

function* scan(text: string): Generator<Token, void> {
  let previous: Token | undefined;
  let end = { line: 1, column: 1 };
  for (const { type = '', text: lexeme, line, col } of moo.compile(RULES).reset(text)) {
    if (type === 'space' || type === 'comment') continue;
    end = { line, column: col + (type === 'stray' || type === 'unclosedComment' ? 1 : lexeme.length) };
    const token = { type, text: lexeme, span: { start: { line, column: col }, end } };
    rejectMalformed(token, previous);
    previous = token;
    yield token;
  }
  yield { type: 'end', text: '', span: { start: end, end } };
}

function rejectMalformed({ type, text, span }: Token, previous: Token | undefined): void {
  if (type === 'unclosedComment') throw new SyntaxProblem('syntax', 'this comment is never closed with `*/`', span);
  if (type === 'stray') throw new SyntaxProblem('syntax', describeStray(text, previous), span);
  if (type !== 'number') return;
  if (text.length > MAX_DIGITS) {
    throw new SyntaxProblem('too-large', `this number is longer than the limit of ${MAX_DIGITS} digits`, span);
  }
  // C would read a leading zero as octal.
  if (!/^(?:0|[1-9]\d*)$/.test(text)) {
    throw new SyntaxProblem('syntax', `expected a decimal integer with no leading zero, found \`${text}\``, span);
  }
}

function describeStray(rest: string, previous: Token | undefined): string {
  const codePoint = rest.codePointAt(0) ?? 0;
  const character = String.fromCodePoint(codePoint);
  const unicode = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  if (/\p{C}/u.test(character)) return `unexpected character ${unicode}`;
  const advice = adviceOnStray(rest, previous);
  return `unexpected character \`${character}\`${codePoint > 0x7f ? ` (${unicode})` : ''}${advice ? `: ${advice}` : ''}`;
}
