import { readFileSync } from 'node:fs';
import { attempt } from './listing.js';

test.each(['language', 'specifications', 'annotations'])(
  'the whole programs in docs/%s.md compile without warnings',
  (page) => {
    const programs = [...readFileSync(`docs/${page}.md`, 'utf8').matchAll(/```c\n([^]*?)```/g)];
    expect(programs).not.toEqual([]);
    expect(programs.flatMap(([, text]) => attempt(text).diagnostics)).toEqual([]);
  },
);
