import { loadProgram } from '../../scripts/inputs.js';
import { mutantsOf, mutationsOf } from '../../scripts/mutation/mutants.js';

const fixture = (name) => loadProgram(`fixtures/verified/${name}.hind`);
const texts = (mutants) => Array.from(mutants, ({ program }) => program.source.text);
const mutated = (name, operator, infer = false) =>
  mutationsOf(fixture(name), { infer })
    .get(operator)
    .map(({ text }) => text);

test('the seed decides the mutants, and a larger count extends a smaller one', () => {
  const originals = [fixture('counter'), fixture('lazy-list')];
  const six = texts(mutantsOf(originals, { count: 6, seed: 1 }));
  expect(six).toHaveLength(6);
  expect(texts(mutantsOf(originals, { count: 3, seed: 1 }))).toEqual(six.slice(0, 3));
  expect(texts(mutantsOf(originals, { count: 6, seed: 2 }))).not.toEqual(six);
});

test('a small program runs out of mutants rather than repeat one', () => {
  const original = fixture('once-flag');
  const all = texts(mutantsOf([original], { count: 1000, seed: 1 }));
  expect(all.length).toBeGreaterThan(10);
  expect(all.length).toBeLessThan(1000);
  expect(new Set([original.source.text, ...all]).size).toBe(all.length + 1);
});

test.each([
  ['max-register', 'drop statement', 'void __init__() {\n    skip;\n}'],
  ['counter', 'swap statements', 'int right = Counter->right;\n    int left = Counter->left;'],
  ['counter', 'negate condition', 'if (!(nondet()))'],
  ['max-register', 'drop condition', 'if (CAS(Largest, seen, value)) return;'],
  ['max-register', 'change operator', '(seen > value)'],
  ['counter', 'change constant', 'FAA(Counter->left, 2)'],
  ['counter', 'change variable', 'int left = Counter->right;'],
  ['max-register', 'weaken CAS', 'CAS(Largest, Largest, value)'],
  ['once-flag', 'weaken CAS', 'wasTaken = CAS(Taken, false, true)'],
  ['counter-globals', 'split step', 'Odd = Odd + (1);'],
  ['locked-mark', 'remove lock', 'skip;\n    Shared->mark = !Shared->mark;\n    skip;'],
])('in %s, "%s" gives %j', (name, operator, expected) => {
  expect(mutated(name, operator)).toContainEqual(expect.stringContaining(expected));
});

test('annotations are mutated unless they are ignored', () => {
  const outflow = expect.stringContaining('{ (node->key <= key) }');
  expect(mutated('lazy-list-annotated', 'change operator')).toContainEqual(outflow);
  expect(mutated('lazy-list-annotated', 'change operator', true)).not.toContainEqual(outflow);
});

const EVERYDAY = `const int N = 2;
struct Node { int value; }
int Slots[N]; thread_t A; thread_t B;
spec { seq items; void put(int v) { items.pushBack(v); } }
void __init__() { for (int i = 0; i < N; i++) Slots[i] = 0; }
void put(int v) {
    Node* n = malloc; __lock__(A); __lock__(B); int old = XCHG(Slots[v % N], v);
    n->value = old; free(n); __unlock__(B); __unlock__(A);
}`;
const IN_C = `void f(void) {
    pthread_mutex_lock(&a);
    pthread_mutex_lock(&b);
    if (x < 1)
        x = n->value;
    free(n);
    pthread_mutex_unlock(&b);
}`;

test.each([
  ['f.hind', 'change operator', 'i--)'],
  ['f.hind', 'change operator', 'Slots[v], v'],
  ['f.hind', 'change operator', 'items.pushFront(v)'],
  ['f.hind', 'change index', 'Slots[(i) + 1] = 0'],
  ['f.hind', 'drop statement', 'void __init__() { skip; }'],
  ['f.hind', 'split step', 'int old = Slots[v % N]; Slots[v % N] = v;'],
  ['f.hind', 'drop unlock', '__unlock__(B); skip;'],
  ['f.hind', 'swap locks', '__lock__(B); __lock__(A);'],
  ['f.hind', 'move free', 'free(n); n->value = old; skip;'],
  ['f.c', 'negate condition', 'if (!(x < 1))'],
  ['f.c', 'drop unlock', 'free(n); ; }'],
  ['f.c', 'swap locks', 'lock(&b); pthread_mutex_lock(&a);'],
  ['f.c', 'move free', 'free(n); x = n->value; ;'],
])('in %s, "%s" gives %j', (file, operator, expected) => {
  const program = { source: { file, text: file === 'f.c' ? IN_C : EVERYDAY }, specification: { kind: 'user' } };
  const mutants = mutationsOf(program, { infer: false }).get(operator);
  expect(mutants.map(({ text }) => text.replace(/\s+/g, ' '))).toContainEqual(expect.stringContaining(expected));
});
