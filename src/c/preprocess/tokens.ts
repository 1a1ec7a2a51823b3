// Splits a text into C's preprocessing tokens.
import type { Position, Source, Span } from '../../syntax/span.js';
import { CProblem } from '../problem.js';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'character' | 'punctuator' | 'other' | 'annotation' | 'end';
  readonly text: string;
  /** For a token from a macro's body, the use of that macro. */
  readonly span: Span;
  readonly spaced: boolean;
  readonly startsLine?: boolean;
  /** The macros that it came from, which may not expand it again. */
  readonly hidden?: ReadonlySet<string>;
  /** The contents of an annotation. */
  readonly inner?: readonly Token[];
}

const LEXEME = new RegExp(
  [
    /(?<space>[^\S\n]+|\/\/[^\n]*)/,
    /(?<newline>\n)/,
    /(?<comment>\/\*)/,
    /(?<string>(?:u8|[uUL])?"(?:\\.|[^"\\\n])*")/,
    /(?<character>[uUL]?'(?:\\.|[^'\\\n])+')/,
    /(?<name>[\p{L}_$][\p{L}\p{N}_$]*)/u,
    /(?<number>\.?\d(?:[eEpP][+-]|[\w.])*)/,
    /(?<punctuator>\.\.\.|<<=|>>=|%:%:|->|\+\+|--|<<|>>|&&|\|\||##|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=|[-+*/%&|^<>=!~?:;,.#()[\]{}])/,
    /(?<other>[^])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'uy',
);
const KINDS = ['space', 'newline', 'comment', 'string', 'character', 'name', 'number', 'punctuator', 'other'] as const;

const DIGRAPHS = new Map(Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' }));

/** Doxygen's groups and Splint's marks also open with an at sign. */
const FOREIGN_ANNOTATION = /^@(?:[{}@*]|\S[^\n]*@$|\s*$)/;

/** `included` is the source to name in spans: absent for the file that the user named. */
export function tokenize(original: string, included?: Source): Token[] {
  const { text, positionOf } = joinLines(original);
  const spanOf = (start: number, end: number): Span => {
    const [first, last] = [positionOf(start), positionOf(end - 1)];
    return { start: first, end: { line: last.line, column: last.column + 1 }, ...(included && { source: included }) };
  };

  function scan(from: number, to: number): Token[] {
    const tokens: Token[] = [];
    const visible = text.slice(0, to);
    let [spaced, startsLine] = [false, true];
    for (let at = from, end: number; at < to; at = end) {
      LEXEME.lastIndex = at;
      const match = LEXEME.exec(visible)!;
      const kind = KINDS.find((_, index) => match[index + 1] !== undefined)!;
      end = at + match[0].length;
      if (kind === 'comment') {
        end = visible.indexOf('*/', at + 2) + 2;
        if (end < 2) throw new CProblem('syntax', 'this comment is never closed with `*/`', spanOf(at, at + 2));
        const body = text.slice(at + 2, end - 2);
        if (body.startsWith('@') && !FOREIGN_ANNOTATION.test(body)) {
          const inner = scan(at + 3, end - (body.endsWith('@') ? 3 : 2));
          tokens.push({ kind: 'annotation', text: '/*@', span: spanOf(at, at + 3), spaced, startsLine, inner });
        }
      }
      if (kind === 'space' || kind === 'newline' || kind === 'comment') {
        spaced = true;
        startsLine ||= kind === 'newline';
        continue;
      }
      tokens.push({ kind, text: DIGRAPHS.get(match[0]) ?? match[0], span: spanOf(at, end), spaced, startsLine });
      spaced = startsLine = false;
    }
    return tokens;
  }
  return scan(0, text.length);
}

/** Removes each backslash that ends a line, and remembers where every line began. */
function joinLines(original: string): { text: string; positionOf: (offset: number) => Position } {
  const starts: number[] = [];
  let text = '';
  for (const line of original.split('\n')) {
    starts.push(text.length);
    const trimmed = line.trimEnd();
    text += trimmed.endsWith('\\') ? trimmed.slice(0, -1) : `${line}\n`;
  }
  const positionOf = (offset: number): Position => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low]! + 1 };
  };
  return { text, positionOf };
}

export const spell = (tokens: readonly Token[]): string =>
  tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
