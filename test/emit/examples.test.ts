import { join } from 'node:path';
import { execa } from 'execa';
import { contentsOf, useScratch } from '../support/scratch.js';

const scratch = useScratch();

test('smt/ is current; `npm run examples` rewrites it', async () => {
  const directory = scratch();
  await execa(process.execPath, ['scripts/examples.js', directory]);
  for (const format of ['vcs', 'horn'])
    expect(contentsOf(join('smt', format))).toEqual(contentsOf(join(directory, format)));
});
