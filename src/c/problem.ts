import type { ProgramCode } from '../program/problem.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import { Problem, type SyntaxCode } from '../syntax/problem.js';
import type { Position, Span } from '../syntax/span.js';

export type CCode = SyntaxCode | ProgramCode | 'preprocessor' | 'unsupported' | 'bad-set-up';

export class CProblem extends Problem<CCode> {}

export const unsupported = (construct: string, span: Span): CProblem =>
  new CProblem('unsupported', `${construct} is not supported`, span);

export const mismatch = (message: string, span: Span): CProblem => new CProblem('type-mismatch', message, span);

export const overLimit = (what: string, limit: number, span: Span): CProblem =>
  new CProblem('too-large', `${what} (the limit is ${limit.toLocaleString('en-US')})`, span);

export const relocated = ({ diagnostic }: CProblem, span: Span): CProblem =>
  new CProblem(diagnostic.code, diagnostic.message, span);

/** Gives the fault in the input that `action` met, or else its result. */
export function caught<T>(action: () => T): T | CProblem {
  try {
    return action();
  } catch (error) {
    if (error instanceof CProblem) return error;
    throw error;
  }
}

const MAX_REPORTED = 50;

/** In source order, the named file first, and each once however often its function was inlined. */
export function distinct(diagnostics: readonly Diagnostic<CCode>[]): Diagnostic<CCode>[] {
  const fileOf = ({ span }: Diagnostic): string => span.source?.file ?? '';
  const byKey = new Map(diagnostics.map((one) => [`${fileOf(one)}:${one.span.start.line}:${one.message}`, one]));
  return [...byKey.values()]
    .sort((a, b) => fileOf(a).localeCompare(fileOf(b)) || compare(a.span.start, b.span.start))
    .slice(0, MAX_REPORTED);
}

const compare = (a: Position, b: Position): number => a.line - b.line || a.column - b.column;

/** The least span that covers both. Macros can put them in either order. */
export function cover(first: Span, last: Span): Span {
  if (first.source !== last.source) return first;
  return {
    ...first,
    start: compare(first.start, last.start) <= 0 ? first.start : last.start,
    end: compare(first.end, last.end) >= 0 ? first.end : last.end,
  };
}
