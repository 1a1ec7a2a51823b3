// Drives nearley token by token, and goes on after an error where that is safe.
import nearley from 'nearley';
import type { Terminal } from './actions.js';
import type { Diagnostic } from './diagnostic.js';
import { MissingSemicolon, unexpectedToken } from './expected.js';
import type { Token } from './lexer.js';
import { SyntaxProblem, type SyntaxCode } from './problem.js';
import { RULES } from './rules.generated.js';
import type { Tree } from './tree.js';

const MAX_PROBLEMS = 10;
const REMEMBERED_TOKENS = 40;

/** Earley parsing is quadratic in the length of an `else if` or `==>` chain; this bounds its work. */
const MAX_EARLEY_ITEMS = 3_000_000;

/** The part of nearley's chart that its types leave out. */
interface Column {
  readonly states: readonly unknown[];
  readonly scannable: readonly { readonly rule: { readonly symbols: readonly Terminal[] }; readonly dot: number }[];
}

export class TreeParser extends nearley.Parser {
  declare table: Column[];
  /** The latest tokens of the present statement. */
  private statement: Token[] = [];

  constructor(private readonly problems: Diagnostic<SyntaxCode>[]) {
    const grammar = { ParserStart: 'Program', ParserRules: [...RULES] } as nearley.CompiledRules;
    super(nearley.Grammar.fromCompiled(grammar), { lexer: new OneTokenLexer() as unknown as nearley.Lexer });
  }

  /** Gives no tree if it finds problems. After one, it skips to the next declaration that starts a line. */
  parse(tokens: Iterable<Token>): Tree | undefined {
    const start = this.save();
    let [items, depth, isSkipping, isBetween] = [0, 0, false, true];
    for (const token of tokens) {
      if (isSkipping && isBetween && token.span.start.column === 1 && token.text !== '}') {
        this.restore(start);
        this.statement = [];
        isSkipping = false;
      }
      isSkipping ||= !this.take(token);
      if (this.problems.length >= MAX_PROBLEMS) break;
      depth = Math.max(0, depth + Number(token.text === '{') - Number(token.text === '}'));
      isBetween = depth === 0 && (token.text === '}' || token.text === ';');
      if (!isSkipping) items += this.table[this.current]?.states.length ?? 0;
      if (items > MAX_EARLEY_ITEMS)
        throw new SyntaxProblem('too-large', 'the program is too large or too deeply nested to parse', token.span);
    }
    if (this.problems.length > 0) return undefined;
    const trees = this.results as Tree[];
    if (trees.length !== 1 || !trees[0]) throw new Error(`The grammar gave ${trees.length} parses instead of one.`);
    return trees[0];
  }

  /** Says whether parsing can go on. */
  private take(token: Token): boolean {
    const problem = this.attempt(token);
    if (problem) this.problems.push(problem.diagnostic);
    if (!(problem instanceof MissingSemicolon)) return !problem;
    return !this.attempt({ ...token, type: 'punctuation', text: ';' }) && !this.attempt(token);
  }

  private attempt(token: Token): SyntaxProblem | undefined {
    const before = this.save();
    try {
      this.feed(token as unknown as string);
    } catch (error) {
      if (!(error instanceof SyntaxProblem)) throw error;
      this.restore(before);
      return error;
    }
    if ([';', '{', '}', ''].includes(token.text) || token.type === 'option') this.statement = [];
    else if (this.statement.push(token) > REMEMBERED_TOKENS) this.statement.shift();
    return undefined;
  }

  /** Replaces nearley's report, which lists derivations and can take exponential time. */
  reportError(token: Token): never {
    const expected = this.table[this.current]?.scannable.flatMap(({ rule, dot }) => rule.symbols[dot] ?? []) ?? [];
    throw unexpectedToken(token, this.statement, expected);
  }
}

/** Lets `feed` take a token. With a lexer that throws, nearley would swallow the error's span. */
class OneTokenLexer {
  private token?: Token;

  reset(token: Token): void {
    this.token = token;
  }

  next(): Token | undefined {
    const token = this.token;
    this.token = undefined;
    return token;
  }

  save(): void {}
}
