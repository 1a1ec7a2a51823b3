import type { Explanation } from '../../explain/explanation.js';
import type { Source } from '../../syntax/span.js';
import type { PageEntry, PageOutline } from '../html/input.js';
import type { Obligation } from '../result.js';
import { harmless, paint, type Style } from '../style.js';
import { arrange } from './outline.js';
import { conjunction, fill } from './wording.js';

const TAB = '    ';
const ENTRY_INDENT = '    ';

function listing(source: Source, { annotations }: PageOutline, obligations: readonly Obligation[], style: Style) {
  const lines = source.text.replace(/\n$/, '').split('\n');
  const gutter = 2 + String(lines.length).length;
  const margin = (label: string | number): string => paint(style, 'dim', `${String(label).padStart(gutter)} |`);
  return lines.flatMap((raw, index) => {
    const text = harmless(raw.replaceAll('\t', TAB)).trimEnd();
    const indent = /^ */.exec(text)![0];
    const isHere = ({ line }: { line: number }): boolean => line === index + 1;
    const assertions = annotations
      .filter(isHere)
      .flatMap(({ label, facts }) =>
        conjunction(`${indent}${label ? `${label}: ` : ''}{ `, facts, ' }', style.width - gutter - 3),
      );
    const open = obligations.filter(
      (obligation) =>
        isHere(obligation) && !obligation.sourceFile && obligation.answer !== 'unsat' && !obligation.unreached,
    );
    const failures = open.length > 0 ? [`${indent}^ not proved: ${open.map(({ id }) => id).join(', ')}`] : [];
    return [
      ...assertions.map((row) => `${margin('')} ${paint(style, 'green', harmless(row))}`),
      `${margin(index + 1)} ${text}`.trimEnd(),
      ...failures.map((row) => `${margin('')} ${paint(style, 'red', row)}`),
    ];
  });
}

function entryRows({ text, note, lines = [] }: PageEntry, style: Style): string[] {
  const rows = text.split('\n').map(harmless);
  if (!note) return rows.map((row) => `  ${row}`);
  const places = lines.length > 0 ? ` ${lines.length > 1 ? 'lines' : 'line'} ${lines.join(', ')}` : '';
  const heading = fill(harmless(`${note}${places}:`).split(' '), '', style.width - 2);
  return [...heading.map((row) => `  ${paint(style, 'dim', row)}`), ...rows.map((row) => ENTRY_INDENT + row)];
}

export const section = (title: string, rows: readonly string[], style: Style): string =>
  [paint(style, 'bold', title), ...(rows.length > 0 ? rows : ['  None.'])].join('\n');

/** The annotated source, then what belongs to no line, in blocks. */
export function renderProof(
  source: Source,
  explanation: Explanation,
  obligations: readonly Obligation[],
  style: Style,
): string[] {
  const outline = arrange(explanation, style.width - ENTRY_INDENT.length);
  return [
    section('Proof outline', listing(source, outline, obligations, style), style),
    ...outline.sections.map(({ title, entries }) =>
      section(
        title,
        entries.flatMap((entry) => entryRows(entry, style)),
        style,
      ),
    ),
  ];
}
