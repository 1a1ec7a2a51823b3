import type { Clause } from '../logic/horn.js';
import type { Point, Procedure } from '../program/graph.js';
import type { Answer, Attempt } from '../prove/attempt.js';
import type { Source, Span } from '../syntax/span.js';
import type { Context, Status, WriteCheck } from './explanation.js';

export const statusOf = (answer?: Answer): Status =>
  answer === 'unsat' ? 'proved' : answer === 'sat' ? 'failed' : 'open';

export const worstOf = (statuses: readonly Status[]): Status =>
  (['failed', 'open'] as const).find((status) => statuses.includes(status)) ?? 'proved';

export function checkOf(line: number, clauses: readonly Clause[], { answers }: Attempt): WriteCheck {
  const status = worstOf(clauses.map((clause) => statusOf(answers.get(clause))));
  return { line, status, conditions: clauses.map(({ id }) => id) };
}

export function contextOf({ name }: Procedure, { calls }: Point): Context {
  return { operation: name, calls: calls.map((call) => ({ name: call.name, line: call.span.start.line })) };
}

export const inSourceOrder = (a: Span['start'], b: Span['start']): number => a.line - b.line || a.column - b.column;

/** The lines of a span, without their indentation. */
export function linesOf(program: Source, { start, end, source = program }: Span): string[] {
  const lines = source.text.split('\n').slice(start.line - 1, end.line);
  const cut = (line: string, index: number): string =>
    line.slice(index === 0 ? start.column - 1 : 0, index === lines.length - 1 ? end.column - 1 : undefined);
  return lines.map((line, index) => cut(line, index).trim());
}

/** The text of a span on one line. */
export const textOf = (source: Source, span: Span): string =>
  linesOf(source, span)
    .map((line) => line.replace(/\s*\/\/.*/, ''))
    .filter(Boolean)
    .join(' ');
