import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CacheSlot } from '../../src/api/cache.js';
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
