import { readFileSync } from 'node:fs';
import { attempt } from './listing.js';

test('the whole programs in the language reference compile without warnings', () => {
  const programs = [...readFileSync('docs/language.md', 'utf8').matchAll(/```c\n([^]*?)```/g)];
  expect(programs.map(([, text]) => attempt(text).diagnostics)).toEqual([[], []]);
});
