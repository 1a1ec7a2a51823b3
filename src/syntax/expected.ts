import type { Terminal } from './actions.js';
import { adviceOnHabit } from './advice.js';
import type { Token } from './lexer.js';
import { SyntaxProblem } from './problem.js';

/** A kind of phrase: if `marker` may come next, `phrase` is said in place of it and of `members`. */
interface Summary {
  readonly phrase: string;
  readonly marker: string;
  readonly members: readonly string[];
}

const OPERAND_STARTS = ['%name', '%number', '%constant', 'malloc', '(', '@old'];
const TYPE_STARTS = ['%name', '%primitive', 'const', 'ghost', 'enum'];

const SUMMARIES: readonly Summary[] = [
  {
    phrase: 'a declaration',
    marker: 'struct',
    members: [...TYPE_STARTS, 'void', '<', 'inline', 'spec', 'def', '%option', ';', '%end'],
  },
  {
    phrase: 'a statement',
    marker: 'if',
    members: [
      ...[...OPERAND_STARTS, ...TYPE_STARTS, '<', ';', '%brace', 'while', 'do', 'loop', 'choose', 'atomic', 'else'],
      ...['return', 'break', 'continue', 'skip', 'for', '%step', '@join', '@effect', '@stub', '@invariant'],
      ...['assert', 'assume', 'assertFlow', 'assumeFlow', '__lock__', '__unlock__'],
    ],
  },
  { phrase: 'an expression', marker: '%number', members: [...OPERAND_STARTS, '!', '-', '[', '<'] },
  { phrase: 'a type', marker: '%primitive', members: [...TYPE_STARTS, 'void', '<'] },
  {
    phrase: 'an operator',
    marker: '&&',
    members: [
      '||',
      '?',
      '%implies',
      '%equality',
      '%comparison',
      '%additive',
      '%multiplicative',
      'in',
      '->',
      '(',
      '[',
      '.',
      '--',
    ],
  },
];

const TOKEN_TYPES: Readonly<Record<string, string>> = {
  '%name': 'a name',
  '%annotation': 'an annotation such as `@invariant`',
  '%brace': '`{`',
  '%alternative': '`{`',
};

/** A line that ends too early. The parser may go on as if it had its `;`. */
export class MissingSemicolon extends SyntaxProblem {}

/** `before` has the latest tokens of the statement or declaration in which this one stands. */
export function unexpectedToken(token: Token, before: readonly Token[], terminals: readonly Terminal[]): SyntaxProblem {
  const previous = before.at(-1);
  const expected = new Set(
    terminals.map((terminal) => ('literal' in terminal ? terminal.literal : `%${terminal.type}`)),
  );
  const lineEnded = previous && token.span.start.line > previous.span.end.line;
  if (lineEnded && expected.has(';') && !expected.has('%name')) {
    return new MissingSemicolon('syntax', `expected \`;\` after ${quote(previous)}`, previous.span);
  }
  const reserved =
    expected.has('%name') && !expected.has('%number') && !expected.has('%primitive') && /^[A-Za-z_]/.test(token.text);
  const fix = advice(token, before, expected);
  const found = reserved ? `the reserved word ${quote(token)}` : quote(token);
  return new SyntaxProblem(
    'syntax',
    `expected ${describe(expected)}, found ${found}${fix ? `; ${fix}` : ''}`,
    token.span,
  );
}

function describe(symbols: ReadonlySet<string>): string {
  const expected = new Set(symbols);
  const phrases: string[] = [];
  for (const { phrase, marker, members } of SUMMARIES) {
    if (!expected.has(marker)) continue;
    phrases.push(phrase);
    for (const member of [marker, ...members]) expected.delete(member);
  }
  if (expected.has('%update')) for (const symbol of ['%update', '%step', '[', '.']) expected.delete(symbol);
  if (expected.has('>')) expected.delete('>=');
  phrases.push(...[...expected].map((symbol) => TOKEN_TYPES[symbol] ?? `\`${symbol}\``).sort());
  const last = phrases.pop() ?? 'nothing more';
  return phrases.length > 0 ? `${phrases.join(', ')} or ${last}` : last;
}

function quote({ type, text }: Token): string {
  if (type === 'end') return 'the end of the file';
  if (type === 'option') return 'an option';
  return `\`${text.length > 40 ? `${text.slice(0, 40)}...` : text}\``;
}

function advice(token: Token, before: readonly Token[], expected: ReadonlySet<string>): string | undefined {
  const habit = adviceOnHabit([...before, token]);
  if (habit || !expected.has('%equality')) return habit;
  if (token.text === '=') return 'to compare, write `==`';
  return token.type === 'comparison' ? 'comparisons do not chain' : undefined;
}
