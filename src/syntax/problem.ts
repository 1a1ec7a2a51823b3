import type { Diagnostic, Note } from './diagnostic.js';
import { MAX_NESTING, MAX_SOURCE_SIZE } from './limits.js';
import type { Span } from './span.js';

export type SyntaxCode = 'unreadable-file' | 'empty-file' | 'not-text' | 'too-large' | 'too-deep' | 'syntax';

export const START_OF_FILE: Span = { start: { line: 1, column: 1 }, end: { line: 1, column: 1 } };

export const TOO_LARGE = `the file is larger than the limit of ${MAX_SOURCE_SIZE / 1024} KB`;

/** Unwinds from a fault in the input to the entry point, which returns it as a diagnostic. */
export class Problem<Code extends string> extends Error {
  readonly diagnostic: Diagnostic<Code>;

  constructor(code: Code, message: string, span: Span, notes: readonly Note[] = []) {
    super(message);
    this.diagnostic = { code, severity: 'error', message, span, ...(notes.length > 0 && { notes }) };
  }
}

export class SyntaxProblem extends Problem<SyntaxCode> {}

export function tooDeep(span: Span): SyntaxProblem {
  const levels = 'each operator of a chain and each `else if` is a level';
  return new SyntaxProblem('too-deep', `this nests deeper than the limit of ${MAX_NESTING} levels (${levels})`, span);
}
