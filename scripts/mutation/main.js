import { appendFileSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { SOLVERS } from '#built/api/options.js';
import { prove } from '#built/prove/prove.js';
import { solverStarter } from '#built/solver/start.js';
import { InputError, loadProgram, positive, programFiles, runScript } from '../inputs.js';
import { mutantsOf } from './mutants.js';
import { OPERATORS } from './operators.js';
import { describeResult, isFailure, summarise } from './summary.js';
import { runTrial } from './trial.js';

const options = yargs(hideBin(process.argv))
  .scriptName('npm run mutate --')
  .usage('$0 [DIR|FILE...]\n\nMutates programs, by default the verified fixtures. Fails if a wrong mutant is proved.')
  .parserConfiguration({ 'greedy-arrays': false, 'parse-positional-numbers': false })
  .options({
    count: { type: 'number', default: 500, describe: 'How many mutants' },
    seed: { type: 'number', default: 1, describe: 'Chooses the mutants' },
    infer: { type: 'boolean', default: false, describe: 'Ignore the annotations of sets' },
    progress: { type: 'boolean', default: false, describe: 'Also compare the two on deadlock' },
    operator: {
      type: 'array',
      choices: Object.keys(OPERATORS),
      default: Object.keys(OPERATORS),
      describe: 'Only mutations of this kind',
    },
    solver: { choices: SOLVERS, default: SOLVERS[0] },
    jobs: { type: 'number', default: 1, describe: 'Mutants in progress at once' },
    timeout: { type: 'number', default: 30, describe: 'Seconds for the prover, on each mutant' },
    'search-time': { type: 'number', default: 3, describe: 'Seconds for the deep search on a proved mutant' },
    out: { type: 'string', describe: 'Append a line of JSON for each mutant here, not to a temporary file' },
  })
  .check(positive('count', 'seed', 'jobs', 'timeout', 'search-time'))
  .strictOptions()
  .version(false)
  .parseSync();

const starter = (signal) => solverStarter(options.solver, { signal });

/** @returns {Promise<import('./summary.js').MutantResult>} */
async function judge({ program, flags, file, line, operator, before, after }) {
  const start = performance.now();
  const trial = await runTrial(program, {
    ...flags,
    ...options,
    progress: options.progress || flags.progress,
    prove,
    starter,
  }).catch((error) => ({
    outcome: 'error',
    error: error.stack ?? String(error),
  }));
  const result = {
    file,
    operator,
    line,
    before,
    after,
    ...trial,
    seconds: Math.round(performance.now() - start) / 1000,
  };
  return isFailure(result) ? { ...result, text: program.source.text } : result;
}

function openLog() {
  const path = options.out ?? join(mkdtempSync(join(tmpdir(), 'hindsight-mutants-')), 'results.jsonl');
  try {
    appendFileSync(path, '');
  } catch (error) {
    throw new InputError(`${path}: cannot be written (${/** @type {NodeJS.ErrnoException} */ (error).code})`);
  }
  console.error(`Results go to ${path}`);
  return (result) => appendFileSync(path, `${JSON.stringify(result)}\n`);
}

await runScript(async () => {
  const mutants = mutantsOf(programFiles(options._).map(loadProgram), options);
  const log = openLog();
  const results = [];
  process.once('SIGINT', () => {
    console.log(`\nInterrupted.\n\n${summarise(results)}`);
    process.exit(130);
  });
  const work = async () => {
    for (const mutant of mutants) {
      const result = await judge(mutant);
      results.push(result);
      log(result);
      console.error(`${results.length}/${options.count} ${describeResult(result)}`);
      if (isFailure(result))
        console.log([describeResult(result), result.disagreement ?? result.error, result.text].join('\n'));
    }
  };
  await Promise.all(Array.from({ length: options.jobs }, work));
  console.log(summarise(results));
  return !results.some(isFailure);
});
