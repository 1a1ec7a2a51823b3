// Which functions are the operations and the set-up, and what annotations can say.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printExpression, printType } from '../../src/program/print.js';
import { useScratch } from '../support/scratch.js';
import { start } from './alone.js';
import { compile, compiled, fixture, withHeaders } from './compiling.js';

const scratch = useScratch();
const names = (items) => items.map(({ name }) => name);
const HANDLE = 'typedef struct { int n; } T;';
const POP = 'bool pop(T *t, int *out) { *out = t->n; return true; }';

test.each([
  ['void Stack_Push(int v) {} bool stackPop(void **out) { return 0; }', 'stack', ['Stack_Push', 'stackPop']],
  ['void lfqenqueue(intptr_t v) {} static void enqueue(int v) {}', 'queue', ['lfqenqueue']],
  [
    'int m_get(int k, int *out) { return 0; } int m_remove(int k, int *out) { return 0; }',
    'map',
    ['m_get', 'm_remove'],
  ],
  [
    `${HANDLE} int s_remove(T *s, long k) { return 0; } void s_delete(T *s) {} void s_maintenance(T *s) {}`,
    'set',
    ['s_remove', 's_maintenance'],
  ],
  [
    'bool list_add(int k) { return 0; } bool table_add(int k) { return list_add(k); } int size_get(void) { return 0; }',
    'set',
    ['table_add'],
  ],
])('%s is a %s', (text, family, operations) => {
  const program = compiled(withHeaders(text));
  expect([program.specification.chosen ?? program.specification.kind, names(program.operations)]).toEqual([
    family,
    operations,
  ]);
});

test.each([
  ['void push(int v) {} void try_push(int v) {}', /not clear which of these are the operations: `push`, `try_push`/],
  ['void push(int v) {} void enqueue(int v) {}', /not clear which/],
  ['int push(int v) { return 0; }', /expected the signature `void push\(int\)`/],
  [
    `${HANDLE} void push(T *t, int v) {} void *pop(T *t) { return 0; }`,
    /expected the signature `bool pop\(int \*out\)`/,
  ],
  ['int main(void) { return 0; }', /the program has no operation/],
  [`${HANDLE} ${POP} void t_init(T *t, int size) {}`, /`t_init` must take only a `T \*`/],
  [`${HANDLE} ${POP} void t_init(T *t) {} T *t_new(void) { return 0; }`, /not clear which of `t_init` and `t_new`/],
  [`${HANDLE} ${POP} T *t_new(void) { return 0; }`, /`t_new` gives no structure/],
  [
    'int fetch(void) { return 0; } /*@ spec { int fetched() { return 0; } } */',
    /no function implements `fetched`; did you mean `fetch`/,
  ],
  ['void push(int v) {} /*@ int Extra; */', /only `spec` and `def`/],
])('%s is refused', (text, message) => {
  expect(compile(withHeaders(text)).diagnostics).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test.each([
  ['', 0n],
  ['void t_init(T *t) { t->n = 1; }', 1n],
  ['void t_init(T *t) { t->n = 1; } T *createT(void) { T *t = malloc(sizeof *t); t_init(t); t->n++; return t; }', 2n],
  ['int t_create(T **t) { *t = calloc(1, sizeof **t); (*t)->n = 3; return 0; }', 3n],
  ['T t_new(void) { return (T){4}; }', 4n],
])('the set-up `%s` leaves %i', (setUp, value) => {
  const program = compiled(withHeaders(`${HANDLE} ${setUp} ${POP}`));
  expect(start(program)(program.operations[0], [])).toEqual([1n, value]);
});

test('operations come from the includes only if the named file has none', () => {
  const directory = scratch();
  writeFileSync(join(directory, 'lib.h'), 'void lib_push(int v) {} void lib_init(void) {}');
  const from = (text) => compile({ file: join(directory, 'main.c'), text: `#include "lib.h"\n${text}` });
  expect(from('')).toMatchObject({
    program: { operations: [{ name: 'lib_push' }] },
    assumptions: ['`lib_init` sets the structure up'],
  });
  expect(from('void enqueue(int v) {}')).toMatchObject({
    program: { operations: [{ name: 'enqueue' }] },
    leftOut: ['lib_push', 'lib_init'],
  });
});

test('a handle becomes globals, and a marked pointer two fields', () => {
  const { structs, globals } = compiled(fixture('verified/tagged-list.c'));
  const listed = (homes) => homes.map(({ name, type }) => `${printType(type)} ${name}`);
  expect(listed(structs[0].fields)).toEqual(['int key', 'entry* link', 'bool link_marked']);
  expect(listed(globals.filter(({ constant }) => constant))).toContain('entry* low');
});

test('annotations see macros, enumerators, limits and the names of the structure', () => {
  const { invariants } = compiled(
    withHeaders(`#define LEAST INT_MIN
enum { SPARE = 0x10 };
/*@{*/ struct item { int key; struct item *next; } *head; int spare = SPARE; /*@}*/
/*@ def @invariant(item* x) { x->next != NULL ==> x->key > LEAST + 1u && spare == SPARE } */
bool add(int key) { struct item *x = malloc(sizeof *x); x->key = key; x->next = head; head = x; return true; }`),
  );
  expect(invariants[0].claims.map(({ formula }) => printExpression(formula))).toEqual([
    'x->next != NULL ==> x->key > MIN + 1',
    'spare == 16',
  ]);
});

test('a size can be overridden only where the code lets -D do so', () => {
  const source = fixture('verified/mailbox-driver.c');
  expect(compiled(source).constants).toEqual(new Map([['CAPACITY', 2n]]));
  const { globals, constants } = compiled(source, { defines: { CAPACITY: '5' } });
  expect([constants.get('CAPACITY'), globals.find(({ name }) => name === 'letters').type.length]).toEqual([5n, 5]);
});

test('a header that was not found is named among the assumptions', () => {
  expect(compile(withHeaders('#include <linux/futex.h>\nvoid push(int v) {}')).assumptions).toContainEqual(
    expect.stringContaining('<linux/futex.h>'),
  );
});
