import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hindsight, hindsightJson, VERIFIED } from '../support/command.js';
import { useScratch } from '../support/scratch.js';

const UNPROVED = 'fixtures/unknown/counter-false-hypothesis.hind';
const scratch = useScratch();

test('the id in a note of verify leads to a countermodel', async () => {
  const { stdout } = await hindsight(['verify', '--no-search', UNPROVED]);
  const [, id] = /condition ([\w.-]+\.\d+)/.exec(stdout);
  const { result, exitCode } = await hindsightJson(['explain', UNPROVED, '--vc', id]);
  expect(exitCode).toBe(2);
  expect(result.condition).toMatchObject({ id, status: 'failed', smt: expect.stringContaining('(check-sat)') });
  expect(result.condition.countermodel.start).toEqual([expect.stringMatching(/^past\(/)]);
});

test.each([
  [['--vc', 'read.linearisation.1'], 3, /no condition 'read.linearisation.1'; the nearest id is read.linearization.1/],
  [['--line', '3'], 0, /line 3 has no conditions; the nearest line that has some is \d+/],
  [['--line', '900'], 3, /there is no line 900; the file ends at line \d+/],
  [['--line', '0'], 3, /--line must be a whole number/],
  [[UNPROVED], 3, /explain takes one file/],
])('%j says what is wrong', async (args, code, message) => {
  const { all, exitCode } = await hindsight(['explain', VERIFIED, ...args], { all: true });
  expect(all).toMatch(message);
  expect(exitCode).toBe(code);
});

test('the outline goes on the page of verify, and not on its terminal', async () => {
  const page = join(scratch(), 'proof.html');
  const { stdout } = await hindsight(['verify', VERIFIED, '--html', page]);
  expect(readFileSync(page, 'utf8')).toMatch(/class="facts"[^]*<h2>Interferences<\/h2>/);
  expect(stdout).not.toContain('Interferences');
});
