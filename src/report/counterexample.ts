import { type Call, callText, type Counterexample, type Liberty } from '../explore/trace/counterexample.js';
import type { Bounds, SearchResult } from '../explore/search.js';
import { interleavingLines } from './counterexample-steps.js';
import { wrap } from './counterexample-wrap.js';
import { count, harmless, paint, type Style } from './style.js';

const INDENT = '  ';
const NARROWEST = 40;

export const LIBERTY_SENTENCES: Readonly<Record<Liberty, string>> = {
  stub: 'This execution relies on a @stub, which may change its field in any way. The code that the stub stands for may never do so.',
  uninitialised: 'This execution relies on an uninitialised value, which may be anything.',
  'spurious-cas': 'This execution relies on a CAS that fails spuriously. If your CAS never does, pass --no-spurious.',
  'spurious-wake': 'This execution relies on a thread that wakes with no signal, which a condition variable allows.',
  'reused-address':
    'This execution relies on malloc giving the address of a freed node again. A pointer to the old node then equals one to the new.',
};

/** The calls and results, what is wrong with them, and the interleaving. The failure itself is a diagnostic. */
export function renderCounterexample(counterexample: Counterexample, style: Style): string {
  const { failure, history, explanation, reliesOn } = counterexample;
  const width = Math.max(style.width, NARROWEST);
  const inner = { color: style.color, width: width - INDENT.length };
  const section = (title: string, lines: readonly string[]) =>
    lines.length > 0 ? [[paint(style, 'bold', title), ...lines.map((line) => INDENT + line)]] : [];
  const blocks = [
    ...section('Calls and results:', historyLines(history, inner)),
    ...section(
      failure.kind === 'not-linearizable' ? 'No order of the calls explains this:' : 'What goes wrong:',
      explanation.flatMap((sentence) => wrap(harmless(sentence), inner.width, INDENT)),
    ),
    ...section('Step by step:', interleavingLines(counterexample, inner)),
    ...reliesOn.map((liberty) => wrap(LIBERTY_SENTENCES[liberty], width).map((line) => paint(style, 'yellow', line))),
  ];
  return `${blocks.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

/** Sentences that state how far a search went without finding a bug. */
export function describeSearch({ searched, sampled, timedOut }: SearchResult): string[] {
  const sentences = searched.map((bounds) => `No bug in any execution of ${describeBounds(bounds)}.`);
  if (sampled.ops > 0) {
    const keys = sampled.keys > 0 ? `, over up to ${count(sampled.keys, 'key')}` : '';
    const reach = `up to ${count(sampled.ops, 'operation')} on up to ${count(sampled.threads, 'thread')}${keys}`;
    sentences.push(`No bug in ${count(sampled.executions, 'random execution')} of ${reach}.`);
  }
  return timedOut ? [...sentences, 'The search ran out of time.'] : sentences;
}

function describeBounds({ threads, ops, keys, prefix }: Bounds): string {
  const over = keys > 0 ? `, over ${count(keys, 'key')}` : '';
  if (threads === 1) return `${count(prefix + ops, 'operation')} on 1 thread${over}`;
  const after = prefix > 0 ? ` after ${prefix} in sequence` : '';
  return `${count(ops, 'operation')} on ${count(threads, 'thread')}${after}${over}`;
}

/** A row for each call, with a bar for when it runs if there is room. */
function historyLines(history: readonly Call[], style: Style): string[] {
  const labels = history.map((call, index) => {
    const text = harmless(callText(call)) + (call.results ? '' : ' …');
    return `${`[${index + 1}]`.padEnd(String(history.length).length + 2)} thread ${call.thread}  ${text}`;
  });
  const events = history
    .flatMap(({ calledAt, returnedAt }) => [calledAt, returnedAt ?? []].flat())
    .sort((a, b) => a - b);
  const labelWidth = Math.max(...labels.map((label) => label.length)) + 2;
  const scale = Math.min(3, Math.floor((style.width - labelWidth - 1) / events.length));
  if (scale < 1 || history.length === 1) return labels.flatMap((label) => wrap(label, style.width, INDENT));
  return history.map(({ calledAt, returnedAt }, index) => {
    const from = scale * events.indexOf(calledAt);
    const to = scale * (returnedAt === undefined ? events.length : events.indexOf(returnedAt));
    const bar = `├${'─'.repeat(to - from - 1)}${returnedAt === undefined ? '╌' : '┤'}`;
    return labels[index]!.padEnd(labelWidth + from) + paint(style, 'dim', bar);
  });
}
