import { readFileSync } from 'node:fs';
import { execa } from 'execa';

test('the tutorial shows what its commands print; `npm run tutorial` rewrites it', async () => {
  const { stdout } = await execa(process.execPath, ['scripts/tutorial.js', '--print'], { stripFinalNewline: false });
  expect(readFileSync('docs/tutorial.md', 'utf8')).toBe(stdout);
  // A rewrite must still tell the story.
  const verdicts = [...stdout.matchAll(/^fixtures\/tutorial\/[\w-]+\.hind: ([\w-]+)( \(|$)/gm)].map(
    (match) => match[1],
  );
  expect(verdicts.join(' ')).toBe('refuted verified verified verified verified bad-input unknown unknown verified');
  expect(stdout).toMatch(/Sold <= 4\n +25 \| FAA\(Sold, 1\) ← may break it[^]*\nCountermodel\n/);
}, 120_000);
