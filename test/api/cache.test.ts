import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emit, explain, verify, Workspace } from '../../dist/index.js';
import { CacheSlot } from '../../src/api/cache.js';
import { sha256 } from '../../src/emit/manifest.js';
import { REFUTED, SMALL_SET, VERIFIED } from '../support/command.js';
import { useScratch } from '../support/scratch.js';

const scratch = useScratch();
const ENTRY = { proved: true, hints: { facts: ['x < 1'] } };

test('an entry comes back under its key, and under no other', () => {
  const directory = join(scratch(), 'not', 'there');
  new CacheSlot(directory, ['a']).write(ENTRY);
  expect([['a'], ['b']].map((key) => new CacheSlot(directory, key).read())).toEqual([ENTRY, undefined]);
});

test.each([(text) => text.slice(0, -5), (text) => text.replace('x < 1', 'x < 2'), () => 'null', () => '{}'])(
  'a damaged entry is a miss (%#)',
  (damage) => {
    const directory = scratch();
    const slot = new CacheSlot(directory, 'key');
    slot.write(ENTRY);
    const path = join(directory, readdirSync(directory)[0]);
    writeFileSync(path, damage(readFileSync(path, 'utf8')));
    expect(slot.read()).toBeUndefined();
    slot.write(ENTRY);
    expect(slot.read()).toEqual(ENTRY);
  },
);

test('a place that cannot be written is a miss', () => {
  const file = join(scratch(), 'file');
  writeFileSync(file, 'mine');
  const slot = new CacheSlot(file, 'key');
  slot.write(ENTRY);
  expect([slot.read(), readFileSync(file, 'utf8')]).toEqual([undefined, 'mine']);
});

test("the oldest entries go, and never the user's files", () => {
  const directory = scratch();
  const old = Array.from({ length: 250 }, (_, index) => `hints-${String(index).padStart(64, '0')}.json`);
  for (const [index, name] of ['notes.json', ...old].entries()) {
    writeFileSync(join(directory, name), '');
    utimesSync(join(directory, name), index, index);
  }
  const slot = new CacheSlot(directory, 'key');
  slot.write(ENTRY);
  expect(readdirSync(directory)).toHaveLength(201);
  expect(readdirSync(directory)).toEqual(expect.arrayContaining(['notes.json', ...old.slice(-199)]));
  expect(slot.read()).toEqual(ENTRY);
});

const onlyEntry = (directory) => join(directory, readdirSync(directory)[0]);

test('explain shows the try that verify reported, without making it again, and believes no entry', async () => {
  const [cache, other] = [scratch(), scratch()];
  const failed = await verify(REFUTED, { cache, search: false });
  const { id } = failed.obligations.find(({ answer }) => answer === 'sat');
  const explained = await explain(REFUTED, { cache, vc: id });
  expect(explained.obligations).toEqual(failed.obligations);
  expect(explained.stats.queries).toBeLessThan(failed.stats.queries);

  await verify(VERIFIED, { cache: other, search: false });
  const stolen = JSON.parse(readFileSync(onlyEntry(other), 'utf8')).entry;
  expect(stolen.proved).toBe(true);
  const absurd = Object.fromEntries(Object.keys(stolen.hints.facts).map((name) => [name, [false]]));
  for (const entry of [stolen, { ...stolen, hints: { ...stolen.hints, facts: absurd } }]) {
    writeFileSync(onlyEntry(cache), JSON.stringify({ checksum: sha256(JSON.stringify(entry)), entry }));
    expect((await emit(REFUTED, { cache, out: scratch() })).verdict).toBe('unknown');
  }
});

test('a workspace starts from its last proof of a file, and still checks every condition', async () => {
  const workspace = new Workspace();
  const text = readFileSync(SMALL_SET, 'utf8');
  const run = (prefix) => verify({ file: 'set.hind', text: prefix + text }, { workspace, search: false });
  const [cold, warm] = [await run(''), await run('// edited\n')];
  await workspace.close();
  expect([cold.verdict, warm.verdict]).toEqual(['verified', 'verified']);
  expect(warm.stats.queries).toBeLessThan(cold.stats.queries);
  expect(warm.stats.queries).toBeGreaterThanOrEqual(warm.obligations.length);
});
