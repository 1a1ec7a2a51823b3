// The `/*@ ... */` comments, which are in the language of .hind files once their macros are expanded.
import { tokenize, type Token as HindToken } from '../../syntax/lexer.js';
import { parseTokens } from '../../syntax/parse.js';
import { SyntaxProblem } from '../../syntax/problem.js';
import type { Span } from '../../syntax/span.js';
import type { Tree } from '../../syntax/tree.js';
import type { Unit } from '../parse/unit.js';
import { literalOf } from '../preprocess/literals.js';
import { LIMIT_NAMES } from '../preprocess/preprocess.js';
import type { Token } from '../preprocess/tokens.js';
import { CProblem } from '../problem.js';

/** C splits `==>`, `=>` and `@name` in two. */
const FIRST_HALVES = ['==', '=', '@'];

export function parseAnnotations({ annotations, scope }: Unit): Tree {
  if (annotations.length === 0) return { declarations: [] };
  const spelled = (token: Token): string => {
    const entity = scope.find(token.text);
    if (entity?.kind === 'enumerator') return `${entity.value}`;
    if (LIMIT_NAMES.includes(token.text)) return token.text.slice(-3);
    return token.kind === 'number' || token.kind === 'character' ? `${literalOf(token).value}` : token.text;
  };
  // Each token gets a line of its own, so a line's number says where it came from.
  const lines: { text: string; span: Span }[] = [];
  for (const token of annotations) {
    const last = lines.at(-1);
    if (last && !token.spaced && FIRST_HALVES.includes(last.text)) last.text += spelled(token);
    else lines.push({ text: spelled(token), span: token.span });
  }
  const origin = ({ start }: Span): Span => lines[start.line - 1]!.span;
  function* tokens(): Generator<HindToken> {
    try {
      for (const token of tokenize(lines.map(({ text }) => text).join('\n')))
        yield { ...token, span: origin(token.span) };
    } catch (error) {
      throw error instanceof SyntaxProblem
        ? new SyntaxProblem(error.diagnostic.code, error.message, origin(error.diagnostic.span))
        : error;
    }
  }

  const { tree, diagnostics } = parseTokens(tokens());
  const [fault] = diagnostics;
  if (!tree) throw new CProblem(fault!.code, fault!.message, fault!.span, fault!.notes);
  const code = tree.declarations.find(({ kind }) => kind !== 'spec' && kind !== 'def');
  if (code) throw new CProblem('misplaced', 'an annotation of a C file holds only `spec` and `def`', code.span);
  return tree;
}
