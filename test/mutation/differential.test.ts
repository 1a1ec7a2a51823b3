import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { useScratch } from '../support/scratch.js';

const scratch = useScratch();

test('prover and explorer agree on a few mutants', async () => {
  const out = join(scratch(), 'results.jsonl');
  const files = ['counter', 'max-register', 'lazy-list-annotated'].map((name) => `fixtures/verified/${name}.hind`);
  const flags = ['--count', '5', '--seed', '1', '--search-time', '1', '--out', out];
  const { exitCode, stdout } = await execa('node', ['scripts/mutation/main.js', ...files, ...flags], { reject: false });
  expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: expect.stringMatching(/\| all +\| +5 \|/) });

  const results = readFileSync(out, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(results).toContainEqual(expect.objectContaining({ outcome: 'refuted', prover: 'not proved' }));
  expect(results.find(({ outcome }) => outcome === 'verified').statesChecked).toBeGreaterThan(0);
});
