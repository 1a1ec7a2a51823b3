// A spread of the fixtures. `npm run test:fixtures` runs all of them, and every try on the wrong ones.
import { tries } from '../../src/infer/strategy.js';
import { noFeedback } from '../../src/infer/tries/try.js';
import { allHold } from '../../src/prove/final-check.js';
import { Stopwatch } from '../../src/prove/stopwatch.js';
import { solve } from '../../src/prove/tries.js';
import { SessionPool } from '../../src/solver/session-pool.js';
import { compiled } from '../program/listing.js';
import { fixture, messagesOf, proved, startSolver } from './proving.js';

// Harris's list, the coarse list, the contention-friendly tree and the plain counter are in definitions.test.ts.
test.each([
  'lazy-list',
  'michael-list',
  'lo-tree',
  'doubly-linked-list',
  'spin-lock-list',
  'bare-list',
  'boxed-map',
  'two-way-tree',
  'striped-hash-map',
  'coupled-priority-queue',
  'double-collect',
  'counter-cas',
  'counter-down',
  'counter-globals',
  'counter-hypothesis',
  'counter-three-cells',
  'locked-mark',
  'rdcss',
  'rw-lock-monitor',
  'gated-account',
])('%s is proved', async (name) => {
  const attempt = await proved(fixture(`verified/${name}`), { jobs: 2 });
  expect(messagesOf(attempt)).toEqual([]);
  expect(attempt.proved).toBe(true);
});

test.each([
  'rdcss-early-control-read',
  'rdcss-get-does-not-help',
  'rdcss-owner-leaves',
  'rdcss-plain-write',
  'lo-tree-duplicate-values',
  'lo-tree-insertion-order',
  'lo-tree-tree-first',
  'locked-mark-released',
])('the first try on %s has a clause with a countermodel', async (name) => {
  const [first] = tries(compiled(fixture(`refuted/${name}`)), {}, noFeedback());
  const pool = new SessionPool(startSolver, 2);
  const { encoding, answers } = await solve(first.make(), pool, new Stopwatch({})).finally(() => pool.close());
  expect([...answers.values()]).toContain('sat');
  expect(allHold(encoding.system, answers)).toBe(false);
});
