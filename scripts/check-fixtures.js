// Runs the built command on every fixture, and compares each verdict with the name of its directory.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { isOnPath } from '#built/solver/start.js';
import { fixtures, flagsOf, InputError, positive, programFiles, runScript, verdictOf } from './inputs.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const CERTIFIED = join(ROOT, 'fixtures/verified/rdcss.hind');
/** By exit code. */
const OUTCOMES = ['verified', 'refuted', 'unknown', 'bad input', 'error'];
/** For each directory, the verdict that each set of flags must give. */
const EXPECTED = new Map([
  ['verified', [['verified']]],
  ['refuted', [['refuted'], ['unknown', '--no-search']]],
  ['unknown', [['unknown']]],
]);

/** These are stuck without any fault in their use of locks. No proof rules that out, so only the search refutes them. */
const ONLY_SEARCHED = [join(ROOT, 'fixtures/refuted/semaphore-lost-wake-up.hind')];
const expectationsOf = (file) =>
  ONLY_SEARCHED.includes(file) ? [['refuted'], ['verified', '--no-search']] : (EXPECTED.get(verdictOf(file)) ?? []);

const options = yargs(hideBin(process.argv))
  .usage('Usage: npm run test:fixtures -- [FILE|DIR]...')
  .option('solver', { choices: ['auto', 'wasm', 'z3', 'cvc5'], default: 'auto' })
  .option('timeout', { type: 'number', default: 120, describe: 'Seconds to allow for each run' })
  .option('unknown-timeout', {
    type: 'number',
    default: 10,
    describe: 'Seconds for a run that must give unknown, since the prover may use them all',
  })
  .check(positive('timeout', 'unknown-timeout'))
  .strictOptions()
  .version(false)
  .parseSync();

async function gives(expected, label, args, solver = options.solver) {
  const seconds = expected === 'unknown' ? options['unknown-timeout'] : options.timeout;
  const command = [join(ROOT, 'dist/cli/main.js'), ...args, '--solver', solver, '--timeout', `${seconds}`];
  const { exitCode, all, durationMs } = await execa(process.execPath, command, {
    reject: false,
    all: true,
    env: { HINDSIGHT_CACHE: 'off' },
  });
  const outcome = OUTCOMES[exitCode ?? -1] ?? 'crash';
  const isRight = outcome === expected;
  console.log(`${isRight ? 'ok  ' : 'FAIL'} ${label}: ${outcome} (${(durationMs / 1000).toFixed(1)} s)`);
  if (!isRight) console.log(`expected ${expected}\n${all}\n`);
  return isRight;
}

async function cvc5Confirms(file, name) {
  if (!isOnPath('cvc5')) {
    console.log(`skip the certificate of ${name}: cvc5 is not installed`);
    return true;
  }
  const scratch = mkdtempSync(join(tmpdir(), 'hindsight-fixtures-'));
  const out = join(scratch, 'certificate');
  try {
    return (
      (await gives('verified', `${name} emitted`, ['emit', file, '--out', out])) &&
      (await gives('verified', `${name} checked by cvc5`, ['check', out, '--source', file], 'cvc5'))
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

await runScript(async () => {
  const directories = [...EXPECTED.keys()];
  const files = options._.length > 0 ? programFiles(options._).map((file) => resolve(file)) : fixtures(...directories);
  const stray = files.find((file) => !EXPECTED.has(verdictOf(file)));
  if (stray) throw new InputError(`${stray}: its directory must be named one of ${directories.join(', ')}`);

  const results = [];
  for (const file of files) {
    const name = relative('.', file);
    for (const [verdict, ...flags] of expectationsOf(file))
      results.push(await gives(verdict, [name, ...flags].join(' '), ['verify', file, ...flagsOf(file), ...flags]));
    if (file === CERTIFIED) results.push(await cvc5Confirms(file, name));
  }
  console.log(`${results.filter(Boolean).length} of ${results.length} as expected`);
  return results.every(Boolean);
});
