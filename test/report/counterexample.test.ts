import { readFileSync } from 'node:fs';
import { describeSearch, renderCounterexample } from '../../src/report/counterexample.js';
import { fixture, refutation, register } from '../explore/programs.js';

const rendered = async (program, width = 80, color = false) =>
  renderCounterexample(await refutation(program), { width, color });

test('the manual shows what is printed', async () => {
  const text = await rendered(fixture('refuted/counter-lost-update'), 100);
  expect(readFileSync('docs/counterexamples.md', 'utf8')).toContain(`\n${text}\`\`\``);
});

test.each(['harris-torn-read', 'rdcss-plain-write', 'lo-tree-tree-first'])(
  '%s fits any width, and loses no value',
  async (name) => {
    const counterexample = await refutation(fixture(`refuted/${name}`));
    for (const width of [40, 61, 80, 200]) {
      const text = renderCounterexample(counterexample, { width, color: false });
      expect(Math.max(...text.split('\n').map((line) => [...line].length))).toBeLessThanOrEqual(width);
      const squeezed = text.replace(/[\s│]/g, '');
      for (const effect of counterexample.steps.flatMap((step) => step.effects))
        expect(squeezed).toContain(effect.replaceAll(' ', ''));
    }
  },
);

test.each([
  ['lo-tree-duplicate-values', '(by a stub)', 'relies on a @stub'],
  ['michael-unset-mark', '(uninitialised)', 'relies on an uninitialised value'],
  ['once-flag-weak-cas', '(fails spuriously)', '--no-spurious'],
])('%s marks the step that it relies on', async (name, label, sentence) => {
  const text = await rendered(fixture(`refuted/${name}`), 160);
  expect(text).toContain(label);
  expect(text).toContain(sentence);
});

test('a fault in __init__ has steps and no calls', async () => {
  const text = await rendered(register('return 0;', { init: 'R->value = 0;' }));
  expect(text).toMatch(/^Step by step:\n {2}__init__\n.*\n {2}✗ R is NULL in R->value\n$/);
});

test('colour is only decoration, and source text cannot steer the terminal', async () => {
  const program = register('return 1 + R->value; /* \x1b[2J */');
  const plain = await rendered(program);
  expect(plain).not.toContain('\x1b');
  const coloured = await rendered(program, 80, true);
  expect(coloured).not.toBe(plain);
  expect(coloured.replaceAll('\x1b', '§').replace(/§\[\d+m/g, '')).toBe(plain);
});

test('a search states its bounds', () => {
  const searched = [
    { threads: 1, ops: 3, keys: 0, prefix: 1 },
    { threads: 2, ops: 3, keys: 1, prefix: 2 },
  ];
  expect(
    describeSearch({ searched, sampled: { executions: 9, threads: 4, ops: 12, keys: 5 }, timedOut: true }),
  ).toEqual([
    'No bug in any execution of 4 operations on 1 thread.',
    'No bug in any execution of 3 operations on 2 threads after 2 in sequence, over 1 key.',
    'No bug in 9 random executions of up to 12 operations on up to 4 threads, over up to 5 keys.',
    'The search ran out of time.',
  ]);
});
