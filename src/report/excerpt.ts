import type { Note } from '../syntax/diagnostic.js';
import type { Span } from '../syntax/span.js';
import type { Message } from './result.js';
import { harmless, paint, type Style } from './style.js';

const TAB = '    ';
const LONGEST_EXCERPT = 160;
const LONGEST_NOTE_EXCERPT = 60;

const visible = (text: string): string => harmless(text.replaceAll('\t', TAB));

/** A span's first line, cut down to the span's surroundings if it is long, and the carets to go under it. */
function underline(line: string, { start, end }: Span): { text: string; indent: string; carets: string } {
  const from = start.column - 1;
  const to = end.line === start.line ? end.column - 1 : line.trimEnd().length;
  const left = line.length > LONGEST_EXCERPT ? Math.max(0, from - LONGEST_EXCERPT / 2) : 0;
  const right = left + LONGEST_EXCERPT;
  const lead = left > 0 ? '…' : '';
  return {
    text: lead + visible(line.slice(left, right)).trimEnd() + (right < line.length ? '…' : ''),
    indent: ' '.repeat([...(lead + visible(line.slice(left, from)))].length),
    carets: '^'.repeat(Math.max(1, [...visible(line.slice(from, Math.min(to, right)))].length)),
  };
}

/** The lines of the file that a span lies in, given those of the program. */
const linesAround = (span: Span | undefined, lines: readonly string[]): readonly string[] =>
  span?.source?.text.split('\n') ?? lines;

/** The text of a span, as far as its first line goes. */
export function quote(lines: readonly string[], span: Span): string {
  const { start, end } = span;
  const line = linesAround(span, lines)[start.line - 1] ?? '';
  const text = harmless(line.slice(start.column - 1, end.line === start.line ? end.column - 1 : undefined)).trim();
  return text.length > LONGEST_NOTE_EXCERPT ? `${text.slice(0, LONGEST_NOTE_EXCERPT)}…` : text;
}

function renderNote(
  { message, span }: Note,
  lines: readonly string[],
  gutter: number,
  style: Style,
  elsewhere?: string,
): string {
  const text = message
    .split('\n')
    .map(harmless)
    .join(`\n${' '.repeat(gutter + 3)}`);
  if (!span) return `${paint(style, 'dim', `${' '.repeat(gutter)} =`)} ${text}`;
  const remark = message ? paint(style, 'dim', `← ${harmless(message)}`) : '';
  const parts = [
    paint(style, 'dim', `${String(span.start.line).padStart(gutter)} |`),
    quote(lines, span),
    remark,
    elsewhere && paint(style, 'dim', `(in ${harmless(elsewhere)})`),
  ];
  return parts.filter(Boolean).join(' ');
}

/** A diagnostic in the form that editors follow, then its source line and its notes. */
export function renderMessage(file: string, lines: readonly string[], diagnostic: Message, style: Style): string {
  const { severity, message, span, notes = [] } = diagnostic;
  const tint = severity === 'error' ? 'red' : 'yellow';
  const fileOf = (within?: Span): string => within?.source?.file ?? file;
  const place = harmless(span ? `${fileOf(span)}:${span.start.line}:${span.start.column}` : file);
  const output = [`${paint(style, 'bold', `${place}:`)} ${paint(style, tint, `${severity}:`)} ${harmless(message)}`];
  const lastLine = Math.max(lines.length, ...[diagnostic, ...notes].map((each) => each.span?.start.line ?? 0));
  const gutter = 2 + String(lastLine).length;
  const line = span && linesAround(span, lines)[span.start.line - 1];
  if (span && line?.trim()) {
    const { text, indent, carets } = underline(line, span);
    output.push(`${paint(style, 'dim', `${String(span.start.line).padStart(gutter)} |`)} ${text}`);
    output.push(`${paint(style, 'dim', `${' '.repeat(gutter)} |`)} ${indent}${paint(style, tint, carets)}`);
  }
  const elsewhere = (note: Note): string | undefined =>
    fileOf(note.span) === fileOf(span) ? undefined : fileOf(note.span);
  return [...output, ...notes.map((note) => renderNote(note, lines, gutter, style, elsewhere(note)))].join('\n');
}
