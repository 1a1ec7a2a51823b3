// Which steps Lipton's reduction joins, and that doing so loses no bug.
import { joinCriticalSections } from '../../src/encode/reduce/critical-sections.js';
import { search } from '../../src/explore/search.js';
import { compiled } from '../program/listing.js';

const counter = (body, more = '', role = '') =>
  compiled(`struct Box { thread_t lock; int v; }
    thread_t L, M; int X = 0, Y = 0; Box* Slot; Box* Fixed;
    spec { int n = 0; ${role} int next() { n = n + 1; return n; } }
    void __init__() { Slot = malloc; Fixed = malloc; }
    int next() { int t; ${body} return t; }
    ${more}`);

const BUMP = 't = X + 1; X = t;';
const locked = (body, lock = 'L') => `__lock__(${lock}); ${body} __unlock__(${lock});`;
const maintenance = (body) => `void maintenance() { ${body} }`;
const stepsOf = ({ operations: [{ points }] }) => points.filter(({ instruction }) => instruction.kind === 'begin');

test.each([
  ['a critical section', 1, locked(BUMP)],
  ['one under the lock of a constant node', 1, locked(BUMP, 'Fixed->lock')],
  ['one with a single unprotected access', 1, locked(BUMP), maintenance('assert(X >= 0);')],
  ['one with two', 2, locked(`${BUMP} Y = 1; Y = 0;`), maintenance('assert(Y >= 0);')],
  ['nested sections, since a lock may wait', 2, locked(locked(BUMP, 'M'))],
  ['a section with a loop', 2, locked(`${BUMP} while (nondet()) skip; Y = 1;`)],
  ['the calls of one role', 1, BUMP, '', '@single(only)'],
  ['a section that an invariant looks into', 4, locked(BUMP), 'def @invariant { X >= 0 }'],
])('%s takes %i steps', (_, steps, ...parts) => {
  expect(stepsOf(joinCriticalSections(counter(...parts)))).toHaveLength(steps);
});

test.each([
  ['an access under another lock', locked(BUMP), maintenance(locked('X = X + 1; X = X - 1;', 'M'))],
  ['a lock that only some calls take', `bool b = nondet(); if (b) __lock__(L); ${BUMP} if (b) __unlock__(L);`],
  ['a lock that differs between calls', `Box* b = malloc; ${locked(BUMP, 'b->lock')}`],
  ['a lock that is released by another name', `Box* b = Fixed; __lock__(Fixed->lock); __unlock__(b->lock); ${BUMP}`],
  ['a lock that is released by a write', `__lock__(L); L = UNLOCKED; ${BUMP}`],
  ['a lock that another thread resets', `__lock__(L); ${BUMP} L = UNLOCKED;`, maintenance('L = UNLOCKED;')],
  ['a lock that another thread tests', locked(BUMP), maintenance('assert(L == UNLOCKED);')],
  ['a state in the middle', locked(`Y = 1; ${BUMP} Y = 0;`), maintenance('assert(Y == 0);')],
  [
    'a write before a false assumption',
    locked(BUMP),
    `${maintenance('assert(Y == 0);')} void maintenance2() { ${locked('Y = 1; assume(X < 0);')} }`,
  ],
  [
    'a node that is reached after it is published',
    `Box* b = malloc; b->v = 0; ${locked(`${BUMP} Slot = b; b->v = 1; b->v = 0;`)}`,
    maintenance('Box* b = Slot; if (X > 0) assert(b->v == 0);'),
  ],
  [
    'a comparison with an address that is reused in the middle',
    locked(`${BUMP} Box* b = Slot; Slot = NULL; free(b); Y = 1;`),
    maintenance(`Box* a; ${locked('a = Slot;')} Box* b = malloc; atomic { if (Y == 0) assert(a != b); }`),
  ],
])('a bug stays that needs %s', async (_, ...parts) => {
  const program = counter(...parts);
  for (const version of [program, joinCriticalSections(program)])
    expect((await search(version, { effort: 'brief' })).counterexample).toBeDefined();
});
