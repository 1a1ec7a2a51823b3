import { attempt, compiled } from './listing.js';

const program = (code, helpers = '') =>
  `struct N { bool b; N* n; } N* H; ${helpers} bool add(int k) { bool a = true; ${code} return a; }`;
const times = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join('');

const NESTINGS = {
  parentheses: (n) => program(`a = ${'('.repeat(n)}a${')'.repeat(n)};`),
  blocks: (n) => program('{'.repeat(n) + '}'.repeat(n)),
  negations: (n) => program(`a = ${'!'.repeat(n)}H->b;`),
  conjunctions: (n) => program(`a = a${' && H->b'.repeat(n)};`),
  implications: (n) => program(`assert(a${' ==> H->b'.repeat(n)});`),
  conditionals: (n) => program(`a = ${'H->b ? a : '.repeat(n)}a;`),
  fields: (n) => program(`a = H${'->n'.repeat(n)}->b;`),
  'else if': (n) => program(`${'if (H->b) return a; else '.repeat(n)};`),
  loops: (n) => program(`${'while (H->b) '.repeat(n)};`),
  arguments: (n) => program(`a = ${'f('.repeat(n)}a${')'.repeat(n)};`, 'inline bool f(bool x) { return !x; }'),
  invariants: (n) => program('', `def @invariant { true${' && H->b'.repeat(n)} }`),
  helpers: (n) => {
    const length = Math.floor(n / 3) - 1;
    const chain = times(length, (i) => `inline void f${i}() { f${i + 1}(); }`);
    return program('f0();', `${chain} inline void f${length}() {}`);
  },
};

describe.each(Object.entries(NESTINGS))('%s', (_, nested) => {
  test('compile up to the limit', () => expect(compiled(nested(490)).operations).toHaveLength(1));
  test('are refused past it', () => expect(attempt(nested(600)).diagnostics).toMatchObject([{ code: 'too-deep' }]));
});

test.each([
  ['a huge text', program(' '.repeat(300_000))],
  ['a chain that is slow to parse', program(`a = a${'=>a'.repeat(20_000)};`)],
  ['a long tuple', program(`CAS(<H${',H'.repeat(100)}>, H, H);`)],
  ['a long number', program(`k = ${'9'.repeat(101)};`)],
  [
    'exponential inlining',
    program('f60();', `inline void f0() {} ${times(60, (i) => `inline void f${i + 1}() { f${i}(); f${i}(); }`)}`),
  ],
  ['an exponential closed form', `spec { int n = 1; void f() { ${'n = n + n;'.repeat(60)} } } void f() {}`],
])('refuses %s', (_, text) => expect(attempt(text).diagnostics).toMatchObject([{ code: 'too-large' }]));

test('thousands of statements in a row are not nesting', () => {
  expect(compiled(program('H->b = a;'.repeat(5000))).operations[0].points).toHaveLength(3 * 5000 + 3);
});

test('a spec with many early returns stays small', () => {
  const cases = times(200, (i) => `if (k == ${i}) return ${i};`);
  expect(attempt(`spec { int f(int k) { ${cases} return 0; } } int f(int k) { return 0; }`).diagnostics).toEqual([]);
});
