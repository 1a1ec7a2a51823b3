import { flagsOf } from '../inputs.js';
import { markdownTable } from '../markdown.js';
import { memory, programName, ratio, time } from './format.js';
import { kindOf, KINDS } from './kinds.js';
import { baseline, hindsight, measureInTurn, SUCCESS } from './measure.js';

/** Each column is a contender, with the index of the column that it is compared with, if any. */
function columnsOf(options) {
  const tree = options['baseline-tree'];
  /** @type {{ contender: ReturnType<typeof baseline>, speedUpOver?: number, costOver?: number }[]} */
  const columns = options.baseline ? [{ contender: baseline(options.baseline) }] : [];
  for (const solver of options.solver) {
    if (tree) columns.push({ contender: hindsight(solver, [], tree) });
    const plain = columns.length;
    columns.push({ contender: hindsight(solver), speedUpOver: tree ? plain - 1 : options.baseline ? 0 : undefined });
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

function headings(column) {
  const { contender, speedUpOver, costOver } = column;
  const comparison = [speedUpOver !== undefined && 'speed-up', costOver !== undefined && 'cost'];
  return [contender.name, 'memory', ...comparison.filter(Boolean)];
}

function cells(column, result, row) {
  const { speedUpOver, costOver } = column;
  const shown = [time(result), memory(result)];
  if (speedUpOver !== undefined)
    shown.push(row[speedUpOver].verdict === result.verdict ? ratio(row[speedUpOver].seconds, result.seconds) : '');
  if (costOver !== undefined) shown.push(ratio(result.seconds, row[costOver].seconds));
  return shown;
}

async function tableOf(title, files, columns, options) {
  const measure = (some) =>
    measureInTurn(
      columns.map(({ contender }) => ({ contender, files: some })),
      options,
    );
  const line = (name, row) => [name, ...columns.flatMap((column, index) => cells(column, row[index], row))];
  const rows = [];
  for (const file of files) rows.push(await measure([file]));
  const totals = columns.map((_, index) => total(rows.map((row) => row[index])));
  const canJoin = options.together && files.length > 1 && new Set(files.map((file) => flagsOf(file).join())).size === 1;
  return markdownTable([
    [title, ...columns.flatMap(headings)],
    ...rows.map((row, index) => line(programName(files[index]), row)),
    line('total, or largest', totals),
    ...(canJoin ? [line('in one command', await measure(files))] : []),
  ]);
}

/** A table for each kind of program. */
export async function compare(files, options) {
  const columns = columnsOf(options);
  const kinds = files.map(kindOf);
  const tables = [];
  for (const kind of KINDS.filter((each) => kinds.includes(each))) {
    // Only a set has annotations for `--infer` to ignore.
    const used = kind === 'sets' ? columns : columnsOf({ ...options, infer: false });
    tables.push(
      await tableOf(
        kind,
        files.filter((_, index) => kinds[index] === kind),
        used,
        options,
      ),
    );
  }
  const legend = [
    'Memory is the peak of all processes together, sampled.',
    (options.baseline || options['baseline-tree']) && "Speed-up is the baseline's time over ours.",
    options.infer && 'Cost is the time with `--infer` over the time without.',
  ];
  return `${tables.join('\n\n')}\n\n${legend.filter(Boolean).join(' ')}`;
}
