// What one thread cannot show: orders of evaluation, memory orders, and faults that gcc's build would hide.
import { search } from '../../src/explore/search.js';
import { printExpression } from '../../src/program/print.js';
import { breaches } from '../program/contract.js';
import { start } from './alone.js';
import { compile, compiled, fixture, fixturesIn, running, withHeaders } from './compiling.js';

const refutation = async (program) => (await search(program, { effort: 'brief', threads: 2, ops: 3 })).counterexample;
const instructions = ({ operations }) =>
  operations.flatMap(({ points }) => points.map(({ instruction }) => instruction));

test.each(fixturesIn('refuted'))('%s is refuted', async (name) => {
  expect((await search(compiled(fixture(name)), { effort: 'medium' })).counterexample).toBeDefined();
});

test.each(fixturesIn('verified', 'unknown'))('%s is well formed', (name) => {
  const program = compiled(fixture(name));
  expect(program.operations.flatMap((operation) => breaches(operation))).toEqual([]);
});

/** `run` touches the shared `x`, `y` and `z`. Gives each order in which it can do so. */
function ordersOf(body) {
  const before = 'static int x, y, z; static int both(void) { int r = x; return r + y; }';
  const [operation] = compiled(running(`if (a) { x = 1; y = 2; z = 3; for (;;); } ${body}`, before)).operations;
  const walk = ({ instruction: { kind, place }, successors }) => {
    if (kind === 'return' || kind === 'loop') return kind === 'loop' ? [] : [''];
    const letter = kind === 'read' ? place.global.name : kind === 'write' ? place.global.name.toUpperCase() : '';
    return successors.flatMap(walk).map((rest) => letter + rest);
  };
  return [...new Set(walk(operation.points[0]))].sort();
}

test.each([
  ['return x - y;', ['xy', 'yx']],
  ['return x + y + z;', ['xyz', 'xzy', 'yxz', 'yzx', 'zxy', 'zyx']],
  ['return x && y;', ['x', 'xy']],
  ['return (x, y) - z;', ['xyz', 'xzy', 'zxy']],
  ['return both() - z;', ['xyz', 'zxy']],
  ['x += y; return 0;', ['xyX', 'yxX']],
  ['x = y++; return 0;', ['yXY', 'yYX']],
  ['x = y = b; z = b; return 0;', ['XYZ', 'YXZ']],
  ['int pair[2] = {x, y}; return pair[0] - pair[1];', ['xy', 'yx']],
])('`%s` takes every order that C allows, and no other', (body, orders) => expect(ordersOf(body)).toEqual(orders));

test('accesses under one lock are in one order and cannot race, unless some access is without it', () => {
  const before = 'static int x, y; static pthread_mutex_t m;';
  const body = 'pthread_mutex_lock(&m); x = a; y = b; int r = x - y; pthread_mutex_unlock(&m);';
  const isOpen = (program) => [
    instructions(program).some(({ kind }) => kind === 'choose'),
    instructions(program).some(({ order }) => order),
  ];
  expect(isOpen(compiled(running(`${body} return r;`, before)))).toEqual([false, false]);
  expect(isOpen(compiled(running(`${body} r += x; return r + y;`, before)))).toEqual([true, true]);
});

test.each([
  ['lock(p); p->v++; unlock(p);', false],
  ['lock(p); lock(q); unlock(p); p = q; p->v++; unlock(p);', false],
  ['pthread_mutex_lock(&stripes[a]); counts[a]++; pthread_mutex_unlock(&stripes[a]);', false],
  ['lock(p); q->v++; unlock(p);', true],
  ['lock(p); unlock(p); p->v++;', true],
  ['lock(p); unlock(q); p->v++;', true],
  ['lock(p); p = p->next; p->v++;', true],
  ['if (a) lock(p); p->v++;', true],
  ['lock(p); p->v++; unlock(p); b = __atomic_load_n(&p->v, __ATOMIC_SEQ_CST);', true],
  ['lock(p); p->v++; pthread_mutex_init(&q->m, NULL);', true],
  ['pthread_mutex_lock(&stripes[a]); counts[b]++;', true],
  ['pthread_mutex_lock(&stripes[a]); a++; counts[a]++;', true],
  ['pthread_mutex_lock(&stripes[0]); counts[a]++; pthread_mutex_init(&stripes[0], NULL);', true],
])('`%s` leaves a race to be ruled out: %s', (body, mayRace) => {
  const before = `struct n { int v; pthread_mutex_t m; struct n *next; }; static _Atomic(struct n *) last;
static pthread_mutex_t stripes[4]; static int counts[4];
static void lock(struct n *n) { pthread_mutex_lock(&n->m); } static void unlock(struct n *n) { pthread_mutex_unlock(&n->m); }`;
  const program = compiled(
    running(`last = calloc(1, sizeof(struct n)); struct n *p = last, *q = last; ${body} return b;`, before),
  );
  expect(instructions(program).some(({ order }) => order)).toBe(mayRace);
});

test.each([
  ['atomic_store(&cell, a); cell++;', undefined],
  ['__sync_fetch_and_add(&plain, a);', undefined],
  ['plain = a;', 'plain'],
  ['atomic_init(&cell, a);', 'plain'],
  ['__sync_lock_release(&plain);', 'weak'],
  ['put(a, memory_order_release);', 'weak'],
  ['put(a, memory_order_seq_cst);', undefined],
  ['put(a, b ? memory_order_seq_cst : memory_order_relaxed);', 'weak'],
  ['atomic_compare_exchange_strong_explicit(&cell, &a, b, memory_order_seq_cst, memory_order_relaxed);', 'weak'],
])('the order of `%s` is %s', (body, order) => {
  const before =
    'static atomic_int cell; static volatile int plain; static void put(int v, memory_order o) { atomic_store_explicit(&cell, v, o); }';
  const writes = instructions(compiled(running(`${body} return 0;`, before))).filter(({ kind }) => kind === 'write');
  expect(new Set(writes.map((write) => write.order))).toEqual(new Set([order]));
});

test('only a weak compare-and-exchange fails for no reason, and only if that is asked for', () => {
  const mayFail = (strength, spurious) =>
    instructions(
      compiled(running(`return atomic_compare_exchange_${strength}(&cell, &a, b);`, 'static atomic_int cell;'), {
        spurious,
      }),
    ).some(({ kind }) => kind === 'choose');
  expect([mayFail('weak', true), mayFail('weak', false), mayFail('strong', true)]).toEqual([true, false, false]);
});

test.each([
  ['struct n *p; if (a > 1) p = &one; return p == NULL;', /`p` is initialised/],
  ['struct n *p = malloc(sizeof *p); if (a > 1) p->next = NULL; return !p->next;', /`next` is initialised/],
  ['kept = malloc(sizeof *kept); if (a > 1) kept->next = NULL; return !kept->next;', /`next` is initialised/],
  [
    'static pthread_spinlock_t spin; if (a > 1) pthread_spin_init(&spin, 0); return pthread_spin_trylock(&spin);',
    /`spin` is initialised/,
  ],
  ['struct n *p = (struct n *)((uintptr_t)&one | (a < 2)); return p->v++;', /not marked/],
  ['if (a < 2) return kept->v; return 0;', /not NULL/],
  ['int *p = a > 1 ? &b : NULL; return *p;', /not NULL/],
  ['free(a > 1 ? (struct n *)malloc(sizeof one) : &one); return 0;', /came from an allocation/],
  ['int *p = malloc(sizeof *p); return p[a - 2] = 0;', /within bounds/],
  ['static int grid[2][2]; return grid[0][3 - a]++;', /within bounds/],
  [
    'static pthread_mutex_t m; if (a < 2) pthread_mutex_destroy(&m); return pthread_mutex_lock(&m);',
    /`m` is initialised/,
  ],
  ['if (a < 2) exit(1); return 0;', /assert/],
  ['struct n *p = malloc(sizeof *p); p->next = &one; if (a < 2) p = NULL; return !p->next;', /bad pointer|not NULL/],
  ['static int *both[2] = {&one.v, &one.v}; return *both[3 - a];', /out of bounds/],
  ['pthread_cond_t *c = calloc(1, sizeof *c); return pthread_cond_signal(a < 2 ? NULL : c);', /not NULL/],
  ['static pthread_cond_t c[2]; return pthread_cond_signal(&c[3 - a]);', /within bounds/],
  ['struct n *p = malloc(sizeof *p); free(a < 2 ? p : NULL); return p->v = 1;', /bad pointer/],
  [
    'struct n *p = malloc(sizeof *p); int *v = a < 2 ? NULL : &p->v; return !((char *)v - offsetof(struct n, v));',
    /offset is added to/,
  ],
  ['struct n *p = a < 2 ? NULL : &one; return !&p->v;', /offset is added to/],
  ['return a < 2 && !&kept->v;', /offset is added to/],
])('`%s` goes wrong for a = 1 and not for a = 2', (body, fault) => {
  const program = compiled(running(body, 'struct n { struct n *next; int v; } one, *kept;'));
  expect(start(program)(program.operations[0], [2n, 0n])).toHaveLength(1);
  expect(() => start(program)(program.operations[0], [1n, 0n])).toThrow(fault);
});

test.each([
  ['static int slots[2]; unsigned *i = malloc(sizeof *i); slots[*i % 2] = 1; return slots[0] + slots[1];', 1n],
  ['long now = -1; time(&now); return now >= 0;', 1n],
  ['unsigned x = a; if (a) x = 0; unsigned long big = 3000000005u + x; return (unsigned)big - 3000000000u;', 5n],
  ['unsigned x = (unsigned long)a * 4000000000u; return 0u - x - x;', 589934592n],
  ['unsigned long w = a; w += 1ul << 32; w += 1ul << 32; return (w & 0xfffe00000000ul) >> 32;', 2n],
])('`%s` gives %d for a = 1', (body, result) => {
  const program = compiled(running(body));
  expect(start(program)(program.operations[0], [1n, 0n])).toEqual([result]);
});

test("a private access may come after another operand's store, which publishes its node", async () => {
  const before = `struct n { int v; }; static _Atomic(struct n *) slot;
static int drop(int v, struct n *old) { free(old); return 0; }`;
  const program = (use) => compiled(running(`struct n *p = calloc(1, sizeof *p); ${use}`, before));
  expect(await refutation(program('return drop(p->v, atomic_exchange(&slot, p));'))).toBeDefined();
  expect(await refutation(program('b = p->v; return drop(b, atomic_exchange(&slot, p));'))).toBeUndefined();
});

test('a write to a new node may race if another operand publishes the node', () => {
  const before = `struct n { int v; }; static _Atomic(struct n *) slot;
static int fill(struct n *p) { return p->v = 1; } static int peek(int v, struct n *old) { return old && old->v; }`;
  const mayRace = (use) =>
    instructions(compiled(running(`struct n *p = calloc(1, sizeof *p); ${use}`, before))).some(({ order }) => order);
  expect(mayRace('return peek(fill(p), atomic_exchange(&slot, p));')).toBe(true);
  expect(mayRace('b = fill(p); return peek(b, atomic_exchange(&slot, p));')).toBe(false);
});

test('an int that is not initialised may be any number, even if it is only ever set to 0 or 1', async () => {
  const program = (allocation) =>
    compiled(running(`int *p = ${allocation}; if (a == 9) *p = 1; return *p > 1 || *p < 0;`));
  expect(await refutation(program('malloc(sizeof *p)'))).toBeDefined();
  expect(await refutation(program('calloc(1, sizeof *p)'))).toBeUndefined();
});

test.each([
  ['pthread_rwlock_wrlock(&rw);', 'pthread_rwlock_unlock(&rw);', false],
  ['pthread_rwlock_rdlock(&rw);', 'pthread_rwlock_unlock(&rw);', true],
  ['sem_wait(&one);', 'sem_post(&one);', false],
  ['while (sem_trywait(&one));', 'sem_post(&one);', false],
  ['sem_post(&one); sem_wait(&one);', '', true],
])('a counter between `%s` and `%s` loses updates: %s', async (enter, leave, loses) => {
  const text = `#include <semaphore.h>
/*@ spec { int n = 0; int next() { n = n + 1; return n; } } */
static pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER; static sem_t one; static int count;
void init(void) { sem_init(&one, 0, 1); }
int next(void) { ${enter} int r = ++count; ${leave} return r; }`;
  expect(!!(await refutation(compiled(withHeaders(text))))).toBe(loses);
});

test('a mutex that is destroyed as its node is freed needs no flag', () => {
  const fields = (between) => {
    const body = `struct n *p = last; pthread_mutex_lock(&p->m); last = calloc(1, sizeof *p); pthread_mutex_destroy(&p->m); ${between} free(p); return 0;`;
    return compiled(running(body, 'static struct n { pthread_mutex_t m; } *last;')).structs[0].fields.map(
      ({ name }) => name,
    );
  };
  expect([fields(''), fields('p = last;'), fields('if (a)')]).toEqual([
    ['m'],
    ['m', 'm_initialized'],
    ['m', 'm_initialized'],
  ]);
});

test('one function that scrambles bits is `hash`, and a second is refused', () => {
  const before = `static unsigned mix(unsigned h) { h ^= h >> 16; h *= 0x45d9f3b; h ^= h >> 13; return h % 8; }
static unsigned other(unsigned h) { return (h ^ (h >> 3)) & 7; }`;
  const { program, assumptions } = compile(running('if (b) return mix(a); return mix(b);', before));
  const results = instructions(program).flatMap(({ kind, values }) =>
    kind === 'assign' || kind === 'return' ? values : [],
  );
  expect(results.map((value) => printExpression(value)).filter((text) => text.includes('hash'))).toEqual([
    'hash(a)',
    'hash(b)',
  ]);
  expect(assumptions).toContainEqual(expect.stringContaining('any fixed function'));
  expect(compile(running('if (b) return mix(a); return other(a);', before)).diagnostics).toMatchObject([
    { code: 'unsupported' },
  ]);
});
