import { compiled, complaint, listing, lowered } from './listing.js';

const HEAP = `const int N = 2 + 2; enum { ZERO, FIVE = N + 1, SIX };
  struct Node { int v; Node* n; Node* up[N]; } Node* H; int G = 0; int A[N]; thread_t L[N];`;
const program = (code, helpers = '') => `${HEAP} ${helpers} spec { void f(int k) {} } void f(int k) { ${code} }`;

test.each([
  ['G = SIX * N - ZERO + -7 / 2 + -7 % 2;', '[G <- 20]; return'],
  ['G = (N > 3 && !false ? N : 1) * k / N % FIVE;', '[G <- 4 * k / 4 % 5]; return'],
  ['const int M = N / 2; enum { P = M, Q } G = k * Q--M;', '[G <- k * 3 - -2]; return'],
  ['int i = k; i++; --i; i *= 2; G = i;', 'i := k; i := i + 1; i := i - 1; i := i * 2; [G <- i]; return'],
  [
    'H->n->v += A[k];',
    '[{H->n} <- H->n]; [{H->n->v} <- {H->n}->v]; [{A[k]} <- A[k]]; [{H->n}->v <- {H->n->v} + {A[k]}]; return',
  ],
  [
    'for (int i = 0; i < N; i++) { if (i == k) continue; G = i; }',
    'i := 0 | L1: loop; branch i < 4 => L2 L5 | L2: branch i == k => L4 L3 | L3: [G <- i] | L4: i := i + 1 => L1 | L5: return',
  ],
  ['const Node* p = H; p = p->n;', 'p := H; [p <- p->n]; return'],
  ['for (;;) break;', 'loop; return'],
  ['int i = XCHG(G, k);', '[i <- G; G <- k]; return'],
  [
    'int i = 0; Node* p; <i, p> = XCHG(<A[i], H->n>, <i, NULL>);',
    'i := 0; [{A[i]} <- A[i]; p <- H->n; A[i] <- i; H->n <- NULL]; i := {A[i]}; return',
  ],
  ['H->up[A[hash(k) % N]] = NULL;', '[{A[hash(k) % N]} <- A[hash(k) % 4]]; [H->up[{A[hash(k) % N]}] <- NULL]; return'],
  ['__lock__(L[k]); FAA(A[k], 1);', '[lock L[k]]; [{FAA(A[k], 1)} <- A[k]; A[k] <- {FAA(A[k], 1)} + 1]; return'],
  ['int a[] = { k, 7 };', 'allocate a; [a[0] <- k]; [a[1] <- 7]; return'],
  ['free(H->n); free(NULL);', '[{H->n} <- H->n]; [free {H->n}]; return'],
])('lowers %s', (code, expected) => expect(lowered(program(code))).toBe(expected));

test('an array is passed by reference, whether it is local, global or a field', () => {
  const text = program(
    'Node* a[N]; set(a); set(H->up); zero(A);',
    'void set(Node* to[N]) { to[1] = H; } void zero(int to[]) { to[0] = 0; }',
  );
  expect(lowered(text)).toBe('allocate a; [a[1] <- H]; [H->up[1] <- H]; [A[0] <- 0]; return');
  const { structs, globals } = compiled(text);
  expect(structs.map(({ local }) => local)).toEqual([undefined, true]);
  expect(globals.filter(({ constant }) => !constant).map(({ name }) => name)).toEqual(['A']);
});

test('the elements that a list leaves out are zero', () => {
  expect(listing(compiled(`int B[3] = { 5 }; ${program('')}`).initializer).join(' | ')).toBe(
    'B[0] <- 5; {index} := 1 | L1: loop; branch {index} < 3 => L2 L3 | L2: B[{index}] <- 0; {index} := {index} + 1 => L1 | L3: G <- 0; return',
  );
});

test('`-D` changes a constant and all that depend on it', () => {
  const defines = { N: '8' };
  expect(lowered(program('G = SIX;'), { defines })).toBe('[G <- 10]; return');
  const { globals, constants } = compiled(program(''), { defines });
  expect(globals[2].type.length).toBe(8);
  expect(constants).toEqual(new Map([['N', 8n]]));
  expect(complaint(program(''), { defines: { G: '1' } })).toContain('`-D G` names no constant');
  expect(complaint(program(''), { defines: { N: '0x8' } })).toContain('needs a decimal integer');
});

test('the new words give way to the names of the user', () => {
  const text = `struct ghost { int const; } struct seq { ghost* enum; } seq* map; int set = 0;
    inline int hash(int for) { return for--1; } inline void free(ghost* ghost) { ghost->const = 1; }
    inline void for(int await) { set = await; } inline int XCHG() { return 2; }
    bool add(int k) { free(map->enum); for(hash(XCHG())); return false; }`;
  expect(lowered(text)).toBe(
    '[ghost <- map->enum]; [ghost->const <- 1]; for := 2; await := for - -1; [set <- await]; return false',
  );
});

test.each([
  [program('N = 1;'), 'not-assignable: `N` is a constant'],
  [program('const int c = k; c++;'), 'not-assignable: `c` is a constant'],
  [program('k /= G;'), 'non-linear: `/` takes a positive constant'],
  [program('k = k % ZERO;'), 'on its right, not 0'],
  [program('H++;'), 'expected `int`, found `Node*`'],
  [program('for (int i = 0; ; ) {} G = i;'), 'unknown name `i`'],
  [program('int a[k];'), 'not-constant: the length of an array'],
  [program('int a[ZERO];'), 'positive length'],
  [program('int a[1048577];'), 'too-large'],
  [program('int a[];'), 'needs a length'],
  [program('int a[1] = { 1, 2 };'), 'at most 1 value'],
  [program('int a[N]; a = A;'), 'a whole array'],
  [program('G[0] = 1;'), 'expected an array'],
  [program('g(A);', 'inline void g(int a[FIVE]) {}'), 'expected `int[5]`, found `int[4]`'],
  [program('k = free(H);'), 'returns no values'],
  [program('', 'const int P = Q, Q = 1;'), 'earlier constants'],
  [program('', 'int N;'), 'duplicate'],
  [program('if (H) skip;'), 'compare it, with `!= NULL` or `== NULL`'],
  [program('while (1) skip;'), 'write `true`'],
  [program('H = 0;'), 'write `NULL`'],
  [program('long x;'), 'write `int`'],
])('rejects case %#', (text, message) => expect(complaint(text)).toContain(message));

test.each([
  [program('int G = G + 1;'), 'is not the one being declared'],
  [`#include "list.h"\n${program('')}`, '`#include` is read as an option'],
  [program('int a, *b;'), '`b` is no pointer'],
  [program('Node *a, b;'), '`b` is a pointer too'],
  [program('G = k-- - 1;'), 'two minus signs'],
  [program('// off \\\nG = 1;'), 'the next line is code'],
  [program('Count++;', 'int Count;'), '`Count` starts with an arbitrary value'],
  [program('Flag[0] = true;', 'bool Flag[2];'), '`Flag` starts with an arbitrary value'],
])('warns where C differs, case %#', (text, message) => {
  expect(complaint(text)).toMatch(/^unlike-c/);
  expect(complaint(text)).toContain(message);
});

test('warns of a function that only an unused helper calls', () => {
  expect(complaint(program('', 'void spoil() { G = 1; } inline void unused() { spoil(); }'))).toMatch(
    /^unused-operation: `spoil`/,
  );
});

test('a hypothesis splits at its last arrow', () => {
  const [{ premises, conclusion }] = compiled(
    `${program('')} def @hypothesis[h] { G > 0 ==> G > 1 ==> false }`,
  ).hypotheses;
  expect(premises).toMatchObject([{ operator: '==>' }]);
  expect(conclusion).toEqual({ kind: 'bool', value: false });
});

test('3,000 additions in a row are lowered', () => {
  expect(compiled(program('k = k + 1;'.repeat(3000))).operations[0].points).toHaveLength(3003);
});
