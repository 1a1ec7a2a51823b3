import { hindsight, hindsightJson, VERIFIED } from '../support/command.js';
import { useScratch } from '../support/scratch.js';
import { fakeSolver, survivors, until } from '../support/solvers.js';

const scratch = useScratch();
const HANG = 'for (;;);';

function withFake(onQuery) {
  const directory = scratch();
  return { ...fakeSolver(directory, onQuery), options: { env: { PATH: directory } } };
}

test.each([
  ['crashes', 'process.kill(process.pid, "SIGKILL")', 'error', 4],
  ['says unsat and exits', 'console.log("unsat"); process.exit(0)', 'error', 4],
  ['prints an error and then unsat', 'console.log(`(error "out of memory")\\nunsat`)', 'error', 4],
  ['answers unknown', 'console.log("unknown")', 'unknown', 2],
  ['answers nothing', '', 'error', 4],
  ['answers something else', 'console.log("unsatisfied")', 'error', 4],
])('a solver that %s proves nothing', async (_, onQuery, verdict, code) => {
  const { options, pids } = withFake(onQuery);
  const { result, exitCode } = await hindsightJson(['verify', VERIFIED, '--no-search'], options);
  expect([result.verdict, exitCode]).toEqual([verdict, code]);
  expect(pids()).not.toEqual([]);
  expect(survivors(pids())).toEqual([]);
});

test('a solver that hangs is ended at the timeout', async () => {
  const { options, pids } = withFake(HANG);
  const { result, exitCode } = await hindsightJson(['verify', VERIFIED, '--timeout', '1'], options);
  expect(result).toMatchObject({ verdict: 'unknown', diagnostics: [{ code: 'timeout' }] });
  expect(exitCode).toBe(2);
  expect(survivors(pids())).toEqual([]);
});

test('a solver that is not installed is an error', async () => {
  const { stdout, exitCode } = await hindsight(['verify', VERIFIED, '--no-search', '--solver', 'cvc5'], {
    env: { PATH: scratch() },
  });
  expect(stdout).toContain('cvc5 could not be started');
  expect(exitCode).toBe(4);
});

test.each(['SIGINT', 'SIGKILL'])('%s leaves no solver behind', async (signal) => {
  const { options, pids } = withFake(`require('node:fs').appendFileSync(__dirname + '/pids', '-1\\n'); ${HANG}`);
  const run = hindsight(['verify', VERIFIED, '--no-search'], options);
  await until(() => pids().includes(-1));
  run.kill(signal);
  expect(await run).toMatchObject({ signal, stdout: '' });
  await until(() => survivors(pids()).length === 0);
});
