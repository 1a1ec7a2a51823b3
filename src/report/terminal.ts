import { renderCounterexample } from './counterexample.js';
import { renderMessage } from './excerpt.js';
import { renderCondition, renderLine } from './explain/condition.js';
import { renderProof } from './explain/proof.js';
import type { AnyResult, Stats, Verdict } from './result.js';
import { count, harmless, paint, type Style, type Tint } from './style.js';
import { summarise } from './summary.js';

const MOST_DIAGNOSTICS = 20;
/** The later ones mostly follow from the first. */
const MOST_UNPROVED = 3;

const TINTS: Readonly<Record<Verdict, Tint>> = {
  verified: 'green',
  refuted: 'red',
  unknown: 'yellow',
  'bad-input': 'red',
  error: 'red',
};

function statsRows({ phases, seconds, solver, clauses, queries, bytes, states }: Stats): string[] {
  const times = Object.entries({ ...phases, total: seconds });
  const rows = [
    ...times.map(([phase, time]) => [phase.replace('final-check', 'final check'), `${time.toFixed(2)} s`] as const),
    ...Object.entries({ solver, clauses, queries, 'bytes sent': bytes, states }),
  ];
  return rows.map(([label, value]) => `${label.padEnd(12)}${String(value).padStart(10)}`);
}

function renderVerdict(result: AnyResult, style: Style, withStats: boolean): string {
  const { file, verdict, stats } = result;
  const time = verdict === 'bad-input' ? '' : paint(style, 'dim', ` (${stats.seconds.toFixed(1)} s)`);
  const headline = `${paint(style, 'bold', `${harmless(file)}:`)} ${paint(style, TINTS[verdict], verdict)}${time}`;
  const details = [...summarise(result), ...(withStats ? statsRows(stats) : [])];
  return [headline, ...details.map((line) => `  ${harmless(line)}`)].join('\n');
}

function explanationBlocks({ source, obligations, explanation, atLine, condition }: AnyResult, style: Style): string[] {
  if (!source) return [];
  return [
    ...(explanation ? renderProof(source, explanation, obligations, style) : []),
    ...(atLine?.conditions.length ? [renderLine(source, atLine.line, atLine.conditions, style)] : []),
    ...(condition ? renderCondition(source, condition, style) : []),
  ];
}

/** The evidence, and then the verdict, which thus stays on the screen. */
export function renderResult(result: AnyResult, style: Style, withStats = false): string {
  const { file, source, counterexample, inferred, atLine, condition } = result;
  // Who asks about one line or condition does not want to hear of the others.
  const diagnostics = result.diagnostics.filter(({ code }) => !(atLine || condition) || code !== 'unproved');
  const lines = source?.text.split('\n') ?? [];
  const later = diagnostics.filter(({ code }) => code === 'unproved').slice(MOST_UNPROVED);
  const shown = diagnostics.filter((message) => !later.includes(message)).slice(0, MOST_DIAGNOSTICS);
  const blocks = shown.map((message, index) => {
    // The first diagnostic is the counterexample's failure.
    const execution = message.counterexample ?? (index === 0 ? counterexample : undefined);
    const text = renderMessage(file, lines, message, style);
    return execution ? `${text}\n\n${renderCounterexample(execution, style).trimEnd()}` : text;
  });
  const hidden = diagnostics.length - blocks.length;
  if (hidden > 0) blocks.push(`${count(hidden, 'more diagnostic')} not shown; --json lists all.`);
  if (inferred?.trim()) blocks.push(inferred.trimEnd());
  return `${[...explanationBlocks(result, style), ...blocks, renderVerdict(result, style, withStats)].join('\n\n')}\n`;
}

/** Such as "3 files: 2 verified, 1 refuted". */
export function renderTally(verdicts: readonly Verdict[]): string {
  const parts = Object.keys(TINTS).flatMap((verdict) => {
    const amount = verdicts.filter((other) => other === verdict).length;
    return amount > 0 ? [`${amount} ${verdict}`] : [];
  });
  return `${count(verdicts.length, 'file')}: ${parts.join(', ')}\n`;
}
