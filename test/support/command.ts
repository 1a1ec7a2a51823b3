import { execa } from 'execa';

export const VERIFIED = 'fixtures/verified/counter.hind';
export const REFUTED = 'fixtures/refuted/counter-lost-update.hind';
export const SMALL_SET = 'test/support/grow-only-set.hind';

const MAIN = new URL('../../dist/cli/main.js', import.meta.url).pathname;

/** Runs the built command. */
export const hindsight = (args, options = {}) =>
  execa(process.execPath, [MAIN, ...args], {
    reject: false,
    stdin: 'ignore',
    ...options,
    env: { NO_COLOR: undefined, FORCE_COLOR: undefined, ...options.env },
  });

/** Runs the built command with `--json`, and parses each line. */
export async function hindsightJson(args, options = {}) {
  const { stdout, stderr, exitCode } = await hindsight([...args, '--json'], options);
  const results = stdout.split('\n').map((line) => JSON.parse(line));
  return { results, result: results[0], stderr, exitCode };
}
