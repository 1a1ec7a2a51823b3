// Hints come from a cache or from an earlier text of the program. They may save time, and nothing else.
import { readHints } from '../../src/prove/hints.js';
import { proved } from './proving.js';

const counter = (step, more = '') => `int Count = 0;
  spec { int n = 0; int next() { n = n + 1; return n; } } ${more}
  int next() { return FAA(Count, ${step}) + 1; }`;
const [RIGHT, WRONG] = [counter('1'), counter('nondet() > 1000 ? 2 : 1')];

let hints;
beforeAll(async () => ({ hints } = await proved(RIGHT)));

const withFacts = (facts) => ({ ...hints, facts: { ...hints.facts, Globals: facts } });

test('hints survive JSON, and then are the whole proof', async () => {
  const onlyHints = (given) => proved(RIGHT, { hints: given, patience: 0 });
  expect((await onlyHints(JSON.parse(JSON.stringify(hints)))).proved).toBe(true);
  expect((await onlyHints(withFacts([]))).proved).toBe(false);
});

test.each([
  ['stale facts', () => hints],
  ['false facts', () => withFacts([false])],
])('%s prove nothing', async (_, given) => {
  expect((await proved(WRONG, { hints: given(), patience: 0 })).proved).toBe(false);
});

test.each([null, 'garbage', 7, { name: 'calls' }, { name: 'calls', failedKinds: [], facts: null }])(
  '%j is no hint',
  (given) => expect(readHints(given)).toBeUndefined(),
);

const NONSENSE = [null, 7, {}, [], ['int', 'x'], 'Nobody', 'Count', ['+', true, 'Count'], ['?', 'Count', true, true]];
const NONLINEAR = ['*', '/', '%'].map((operator) => ['==', [operator, 'Count', 'Count'], ['int', '0']]);

test('facts that are ill-formed are dropped, and the others kept', async () => {
  const given = withFacts([...NONSENSE, ...NONLINEAR, ...hints.facts.Globals]);
  expect((await proved(RIGHT, { hints: given, patience: 0 })).hints.facts).toEqual(hints.facts);
});

test.each([
  ['an unknown try', () => ({ ...hints, name: 'constructor' })],
  ['facts that are no list', () => ({ ...hints, failedKinds: [null], facts: { Globals: 3 } })],
])('%s only costs time', async (_, given) => {
  expect((await proved(RIGHT, { hints: given() })).proved).toBe(true);
});

test('so does a try that the edited program no longer allows', async () => {
  const annotated = counter(
    '1',
    'def @abstraction { n == Count } def @hypothesis[h](int a) { a < a ==> past(n == a) }',
  );
  expect((await proved(annotated, { hints })).proved).toBe(true);
});
