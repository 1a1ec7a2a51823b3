import type { Diagnostic } from './diagnostic.js';
import { tokenize, type Token } from './lexer.js';
import { MAX_NESTING, MAX_SOURCE_SIZE, MAX_TUPLE_SIZE } from './limits.js';
import { START_OF_FILE, SyntaxProblem, TOO_LARGE, tooDeep, type SyntaxCode } from './problem.js';
import type { Source } from './span.js';
import type { Tree } from './tree.js';
import { TreeParser } from './tree-parser.js';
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
  const problems: Diagnostic<SyntaxCode>[] = [];
  try {
    const tree = new TreeParser(problems).parse(tokens);
    if (!tree) return { diagnostics: problems };
    enforceLimits(tree);
    return { tree, diagnostics: [] };
  } catch (error) {
    if (error instanceof SyntaxProblem) return { diagnostics: [...problems, error.diagnostic] };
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
