import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { isOnPath } from '../../dist/solver/start.js';
import { InputError, positive, programFiles, runScript } from '../inputs.js';
import { compare } from './compare.js';
import { describeSetting } from './format.js';
import { growth } from './growth.js';
import { stability } from './stability.js';

const options = yargs(hideBin(process.argv))
  .scriptName('npm run bench --')
  .usage('$0 [DIR|FILE...]\n\nTimes `hindsight verify`, by default on fixtures/verified, and prints a Markdown table.')
  .parserConfiguration({ 'greedy-arrays': false, 'parse-positional-numbers': false })
  .options({
    runs: { type: 'number', default: 3, describe: 'Runs of each command; the median counts' },
    solver: {
      type: 'array',
      choices: ['wasm', 'z3', 'cvc5'],
      default: isOnPath('z3') ? ['wasm', 'z3'] : ['wasm'],
      describe: 'May be given several times',
    },
    infer: { type: 'boolean', default: true, describe: 'Also time each program with --infer; --no-infer does not' },
    baseline: { type: 'string', describe: 'A shell command to time side by side; {} stands for the file' },
    timeout: { type: 'number', default: 900, describe: 'Seconds for one run' },
    growth: { type: 'boolean', describe: 'Time generated programs of growing size' },
    stability: { type: 'boolean', describe: 'Time the programs renamed, reordered and with other solver seeds' },
  })
  .conflicts({ growth: ['stability', 'baseline'], stability: 'baseline' })
  .check(positive('runs', 'timeout'))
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

async function measure() {
  if (options.growth) return { report: await growth(scratchDirectory(), options) };
  const files = programFiles(options._);
  return options.stability ? stability(files, scratchDirectory(), options) : { report: await compare(files, options) };
}

await runScript(async () => {
  const missing = options.solver.find((name) => name !== 'wasm' && !isOnPath(name));
  if (missing) throw new InputError(`${missing} is not on the PATH`);
  const { report, stable = true } = await measure();
  console.log(`${report}\n\n${describeSetting(options)}`);
  return stable;
});
