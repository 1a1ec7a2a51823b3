import { markdownTable } from '../markdown.js';
import { OPERATORS } from './operators.js';

/**
 * @typedef {{ operator: string, line: number, before: string, after: string }} Change
 * @typedef {{ outcome: string, seconds: number, disagreement?: string, error?: string, text?: string }} Trial
 * @typedef {{ file: string } & Change & Trial} MutantResult
 */

const OUTCOMES = ['verified', 'refuted', 'unknown', 'timed out', 'disagreement', 'error'];

export const isFailure = ({ outcome }) => outcome === 'disagreement' || outcome === 'error';

const oneLine = (text) => text.replace(/\s+/g, ' ').replace(/(?<=.{50}).{4,}/, '...');

export function describeResult({ outcome, file, line, operator, before, after, seconds }) {
  const change = `${operator}: \`${oneLine(before)}\` to \`${oneLine(after)}\``;
  return `${outcome} (${seconds.toFixed(1)} s) ${file}:${line} ${change}`;
}

export function summarise(results) {
  const row = (name, some) => [
    name,
    some.length,
    ...OUTCOMES.map((outcome) => some.filter((result) => result.outcome === outcome).length),
  ];
  const byOperator = Object.keys(OPERATORS).map((name) => [name, results.filter(({ operator }) => operator === name)]);
  const rows = [...byOperator, ['all', results]].map(([name, some]) => row(name, some));
  const states = results.reduce((sum, { statesChecked = 0 }) => sum + statesChecked, 0);
  const table = markdownTable([['mutation', 'mutants', ...OUTCOMES], ...rows]);
  return `${table}\n\nThe proved invariants were evaluated on ${states} explored states.`;
}
