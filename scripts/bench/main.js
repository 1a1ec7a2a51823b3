import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { isOnPath } from '#built/solver/start.js';
import { InputError, positive, programFiles, runScript } from '../inputs.js';
import { compare } from './compare.js';
import { describeSetting } from './format.js';
import { growth } from './growth.js';
import { kindOf, KINDS } from './kinds.js';
import { sizes } from './sizes.js';
import { stability } from './stability.js';
import { watching } from './watch.js';

const MODES = ['baseline', 'baseline-tree', 'growth', 'stability', 'sizes', 'saves'];

const options = yargs(hideBin(process.argv))
  .scriptName('npm run bench --')
  .usage(
    '$0 [DIR|FILE...]\n\nTimes `hindsight verify`, by default on the verified fixtures, and prints Markdown tables.',
  )
  .parserConfiguration({ 'greedy-arrays': false, 'parse-positional-numbers': false })
  .options({
    runs: { type: 'number', default: 3, describe: 'Runs of each command; the median counts' },
    solver: {
      type: 'array',
      choices: ['wasm', 'z3', 'cvc5'],
      default: isOnPath('z3') ? ['wasm', 'z3'] : ['wasm'],
      describe: 'May be given several times',
    },
    infer: { type: 'boolean', default: true, describe: 'Also time each set with --infer; --no-infer does not' },
    baseline: { type: 'string', describe: 'A shell command to time side by side; {} stands for the file' },
    'baseline-tree': { type: 'string', describe: 'Another built checkout of hindsight to time side by side' },
    kind: { type: 'array', choices: KINDS, describe: 'Only programs of this kind; may be given several times' },
    together: { type: 'boolean', describe: 'Also time the programs of each kind in one command' },
    sizes: { type: 'string', describe: 'NAME=A,B,...: time the programs that have this constant, with each value' },
    saves: { type: 'number', describe: 'Time this many saves under --watch, against a cold run' },
    timeout: { type: 'number', default: 900, describe: 'Seconds for one run' },
    growth: { type: 'boolean', describe: 'Time generated programs of growing size' },
    stability: { type: 'boolean', describe: 'Time the programs renamed, reordered and with other solver seeds' },
  })
  .check((given) => MODES.filter((name) => given[name]).length < 2 || `give only one of --${MODES.join(', --')}`)
  .check(positive('runs', 'timeout'))
  .check((given) => given.saves === undefined || positive('saves')(given))
  .check(({ sizes }) => sizes === undefined || /^\w+=\d+(,\d+)+$/.test(sizes) || '--sizes needs NAME=A,B,...')
  .check(({ baseline }) => baseline === undefined || baseline.includes('{}') || '--baseline needs {} for the file')
  .check(({ growth, _: paths }) => !growth || !paths.length || '--growth generates its programs, and takes no files')
  .strictOptions()
  .version(false)
  .parseSync();

function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'hindsight-bench-'));
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** @returns {Promise<{ report: string, stable?: boolean }>} */
async function measure() {
  if (options.growth) return { report: await growth(scratchDirectory(), options) };
  const files = programFiles(options._).filter((file) => options.kind?.includes(kindOf(file)) ?? true);
  if (files.length === 0) throw new InputError('none of the programs is of that kind');
  if (options.sizes) return { report: await sizes(files, options) };
  if (options.saves) return { report: await watching(files, scratchDirectory(), options) };
  return options.stability ? stability(files, scratchDirectory(), options) : { report: await compare(files, options) };
}

await runScript(async () => {
  const missing = options.solver.find((name) => name !== 'wasm' && !isOnPath(name));
  if (missing) throw new InputError(`${missing} is not on the PATH`);
  const tree = options['baseline-tree'];
  if (tree && !existsSync(join(tree, 'dist'))) throw new InputError(`${tree} is not a built checkout`);
  const { report, stable = true } = await measure();
  console.log(`${report}\n\n${describeSetting(options)}`);
  return stable;
});
