import nearley from 'nearley';
import type { Terminal } from './actions.js';
import type { Diagnostic } from './diagnostic.js';
import { unexpectedToken } from './expected.js';
import { tokenize, type Token } from './lexer.js';
import { MAX_NESTING, MAX_SOURCE_SIZE, MAX_TUPLE_SIZE } from './limits.js';
import { START_OF_FILE, SyntaxProblem, TOO_LARGE, tooDeep, type SyntaxCode } from './problem.js';
import { RULES } from './rules.generated.js';
import type { Source } from './span.js';
import type { Tree } from './tree.js';
import { walk } from './walk.js';

export interface ParseResult {
  readonly tree?: Tree;
  readonly diagnostics: Diagnostic<SyntaxCode>[];
}

export function parse(source: Source): ParseResult {
  if (source.text.length <= MAX_SOURCE_SIZE) return parseTokens(tokenize(source.text));
  return { diagnostics: [new SyntaxProblem('too-large', TOO_LARGE, START_OF_FILE).diagnostic] };
}

/** The tokens are as `tokenize` gives them, the `end` included, but may carry the spans of another text. */
export function parseTokens(tokens: Iterable<Token>): ParseResult {
  try {
    const tree = new TreeParser().parse(tokens);
    enforceLimits(tree);
    return { tree, diagnostics: [] };
  } catch (error) {
    if (error instanceof SyntaxProblem) return { diagnostics: [error.diagnostic] };
    throw error;
  }
}

function enforceLimits({ declarations }: Tree): void {
  for (const declaration of declarations) {
    walk(declaration, (node, depth) => {
      if (depth > MAX_NESTING) throw tooDeep(node.span);
      if (node.kind === 'tuple' && node.elements.length > MAX_TUPLE_SIZE) {
        throw new SyntaxProblem(
          'too-large',
          `this tuple is longer than the limit of ${MAX_TUPLE_SIZE} elements`,
          node.span,
        );
      }
    });
  }
}

/** Earley parsing is quadratic in the length of an `else if` or `==>` chain; this bounds its work. */
const MAX_EARLEY_ITEMS = 3_000_000;

/** The part of nearley's chart that its types leave out. */
interface Column {
  readonly states: readonly unknown[];
  readonly scannable: readonly { readonly rule: { readonly symbols: readonly Terminal[] }; readonly dot: number }[];
}

class TreeParser extends nearley.Parser {
  declare table: Column[];
  private previous?: Token;

  constructor() {
    const grammar = { ParserStart: 'Program', ParserRules: [...RULES] } as nearley.CompiledRules;
    super(nearley.Grammar.fromCompiled(grammar), { lexer: new OneTokenLexer() as unknown as nearley.Lexer });
  }

  parse(tokens: Iterable<Token>): Tree {
    let items = 0;
    for (const token of tokens) {
      this.feed(token as unknown as string);
      this.previous = token;
      items += this.table[this.current]?.states.length ?? 0;
      if (items > MAX_EARLEY_ITEMS)
        throw new SyntaxProblem('too-large', 'the program is too large or too deeply nested to parse', token.span);
    }
    const trees = this.results as Tree[];
    if (trees.length !== 1 || !trees[0]) throw new Error(`The grammar gave ${trees.length} parses instead of one.`);
    return trees[0];
  }

  /** Replaces nearley's report, which lists derivations and can take exponential time. */
  reportError(token: Token): never {
    const expected = this.table[this.current]?.scannable.flatMap(({ rule, dot }) => rule.symbols[dot] ?? []) ?? [];
    throw unexpectedToken(token, this.previous, expected);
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
