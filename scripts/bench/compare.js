import { markdownTable } from '../markdown.js';
import { memory, programName, ratio, time } from './format.js';
import { baseline, hindsight, measureInTurn, SUCCESS } from './measure.js';

/** Each column is a contender, with the index of the column that it is compared with, if any. */
function columnsOf(options) {
  const columns = options.baseline ? [{ contender: baseline(options.baseline) }] : [];
  for (const solver of options.solver) {
    const plain = columns.length;
    columns.push({ contender: hindsight(solver), ...(options.baseline && { speedUpOver: 0 }) });
    if (options.infer) columns.push({ contender: hindsight(solver, ['--infer']), costOver: plain });
  }
  return columns;
}

function total(results) {
  const failures = results.filter(({ verdict }) => verdict !== SUCCESS).length;
  return {
    seconds: results.reduce((sum, { seconds }) => sum + seconds, 0),
    megabytes: Math.max(...results.map(({ megabytes }) => megabytes)),
    verdict: failures ? `${failures} not verified` : SUCCESS,
  };
}

function headings({ contender, speedUpOver, costOver }) {
  const comparison = [speedUpOver !== undefined && 'speed-up', costOver !== undefined && 'cost'];
  return [contender.name, 'memory', ...comparison.filter(Boolean)];
}

function cells({ speedUpOver, costOver }, result, row) {
  const shown = [time(result), memory(result)];
  if (speedUpOver !== undefined) shown.push(ratio(row[speedUpOver].seconds, result.seconds));
  if (costOver !== undefined) shown.push(ratio(result.seconds, row[costOver].seconds));
  return shown;
}

export async function compare(files, options) {
  const columns = columnsOf(options);
  const rows = [];
  for (const file of files) {
    const trials = columns.map(({ contender }) => ({ contender, file }));
    rows.push(await measureInTurn(trials, options));
  }
  const totals = columns.map((_, index) => total(rows.map((row) => row[index])));
  const line = (name, row) => [name, ...columns.flatMap((column, index) => cells(column, row[index], row))];
  const table = markdownTable([
    ['program', ...columns.flatMap(headings)],
    ...rows.map((row, index) => line(programName(files[index]), row)),
    line('total, or largest', totals),
  ]);
  const legend = [
    'Memory is the peak of all processes together, sampled.',
    options.baseline && "Speed-up is the baseline's time over ours.",
    options.infer && 'Cost is the time with `--infer` over the time without.',
  ];
  return `${table}\n\n${legend.filter(Boolean).join(' ')}`;
}
