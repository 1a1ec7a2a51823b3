import { type Counterexample, type Liberty, resultText, type Step } from '../explore/trace/counterexample.js';
import { wrap } from './counterexample-wrap.js';
import { harmless, paint, type Style, type Tint } from './style.js';

export const LIBERTY_LABELS: Readonly<Record<Liberty, string>> = {
  stub: 'by a stub',
  uninitialised: 'uninitialised',
  'spurious-cas': 'fails spuriously',
  'spurious-wake': 'spuriously',
  'reused-address': 'a reused address',
};

/** Each row has one thread in it, so its text may run on under the columns to its right. */
const COLUMN = { widest: 44, narrowest: 3, lastShare: 0.6 };

type Piece = readonly [text: string, tint?: Tint];

/** The steps from top to bottom, with a column for each thread and a line down each call that is running. */
export function interleavingLines(counterexample: Counterexample, style: Style): string[] {
  const { steps, history } = counterexample;
  const threads = [...new Set(steps.map((step) => step.thread))].sort((a, b) => a - b);
  const share = Math.floor((style.width * (1 - COLUMN.lastShare)) / Math.max(1, threads.length - 1));
  const columnWidth = Math.min(COLUMN.widest, Math.max(COLUMN.narrowest, share));
  const digits = Math.max(...steps.map((step) => String(step.line).length));

  const title = (thread: number) => (thread === 0 ? '__init__' : `${columnWidth > 9 ? 'thread ' : ''}${thread}`);
  const lines = [
    paint(
      style,
      'bold',
      threads
        .map((thread) => title(thread).padEnd(columnWidth))
        .join('')
        .trimEnd(),
    ),
  ];
  steps.forEach((step, index) => {
    const column = threads.indexOf(step.thread);
    const lifelines = threads
      .map((thread) =>
        history.some(
          (call) => call.thread === thread && call.calledAt < index && index < (call.returnedAt ?? Infinity),
        ),
      )
      .map((running) => (running ? '│' : ' ').padEnd(columnWidth))
      .join('');
    const start = column * columnWidth;
    for (const pieces of cell(counterexample, index, style.width - start, digits)) {
      const length = pieces.reduce((sum, [text]) => sum + [...text].length, 0);
      const after = lifelines.slice(start + length + 1).trimEnd();
      const row: Piece[] = [[lifelines.slice(0, start), 'dim'], ...pieces, [after && ` ${after}`, 'dim']];
      lines.push(row.map(([text, tint]) => (tint && text.trim() ? paint(style, tint, text) : text)).join(''));
    }
  });
  return lines;
}

function cell({ steps, history, failure }: Counterexample, index: number, width: number, digits: number): Piece[][] {
  const step = steps[index]!;
  const last = index === steps.length - 1;
  const block = (lead: string, text: string, tint?: Tint, under = '│'): Piece[][] =>
    wrap(harmless(text), Math.max(8, width - lead.length)).map((line, row) => [
      [row === 0 ? lead : under.padEnd(lead.length), 'dim'],
      [line, tint],
    ]);
  if (step.kind === 'call') return block('┌ ', step.text, 'bold');
  if (step.kind === 'return') {
    const { results = [] } = history[step.call!]!;
    return block(
      '└ ',
      `returns ${results.length > 0 ? resultText(results) : ''}`.trimEnd(),
      last ? 'red' : 'bold',
      ' ',
    );
  }
  const lead = `│ ${String(step.line).padStart(digits)}  `;
  const margin = '│'.padEnd(lead.length + 2);
  const tint = step.pending ? 'red' : step.reliesOn.length > 0 ? 'yellow' : 'green';
  const phrases = phrasesOf(step);
  const values = phrases.join(' ');
  const rows = continuesLine(steps[index - 1], step) ? [] : block(lead, step.text);
  const fits = rows.length === 1 && lead.length + step.text.length + 3 + values.length <= width;
  if (values && fits) rows[0]!.push([' · ', 'dim'], [harmless(values), tint]);
  else if (values) {
    const lines = pack(phrases, width - margin.length);
    lines.forEach((line, row) => rows.push(...block(row === 0 ? `${margin.slice(0, -2)}· ` : margin, line, tint)));
  }
  const before = steps.slice(0, index).findLast(({ thread, kind }) => thread === step.thread && kind !== 'return');
  if (step.file !== (before?.kind === 'call' ? undefined : before?.file))
    rows.unshift(...block('│ ', `in ${step.file ?? 'the main file'}:`, 'dim'));
  return last ? [...rows, ...block('✗ ', failure.message, 'red', ' ')] : rows;
}

function phrasesOf({ effects, reliesOn }: Step): string[] {
  const labels = reliesOn.map((liberty) => `(${LIBERTY_LABELS[liberty]})`);
  return [...effects.map((effect, index) => (index < effects.length - 1 ? `${effect},` : effect)), ...labels];
}

/** Fills lines with whole phrases. */
function pack(phrases: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const phrase of phrases) {
    const fits = lines.length > 0 && lines.at(-1)!.length + 1 + phrase.length <= width;
    lines.push(fits ? `${lines.pop()} ${phrase}` : phrase);
  }
  return lines;
}

/** A later step of the line just shown, such as the second operand of `&&`. */
function continuesLine(previous: Step | undefined, step: Step): boolean {
  return (
    previous?.kind === 'step' &&
    previous.thread === step.thread &&
    previous.file === step.file &&
    previous.line === step.line &&
    previous.column !== step.column
  );
}
