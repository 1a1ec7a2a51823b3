import { printGhostDeclaration } from '../../src/program/print.js';
import { compiled, complaint, lowered } from './listing.js';

const GHOSTS = 'ghost int G; ghost int A[]; ghost Node* Owner[2];';
const program = (code, more = '') => `struct Node { int v; Node* n; ghost int pos; } Node* H; int R = 0; ${GHOSTS}
  void push(int k) { ${code} } ${more}`;

test.each([
  ['H->n->pos = H->v + items.end();', '[H->n->pos = H->v + items.end()]; return'],
  ['ghost int t; t += k; G = t;', 't = 0; t = t + k; [G = t]; return'],
  ['atomic { R = k; G++; @effect(k > 0); }', '[R <- k; G = G + 1; @effect(k > 0)]; return'],
  ['ghost if (G > 0) G = 0;', '[ghost if (G > 0) G = 0]; return'],
  [
    'ghost if (G > 0) G = 0; else G = 1;',
    '[{G > 0} = G > 0; ghost if ({G > 0}) G = 0; ghost if (!{G > 0}) G = 1]; return',
  ],
  ['ghost if (R > 0) { G = 0; if (k > 0) @effect; }', '[ghost if (R > 0) G = 0; @effect(R > 0 && k > 0)]; return'],
  ['<G, A[G]> = <k, G>;', '[{G} = G; {G} = G; G = k; A[{G}] = {G}]; return'],
  [
    'ghost if (items.size() == 0) { @effect; G = 1; }',
    '[{items.size() == 0} = items.size() == 0; @effect({items.size() == 0}); ghost if ({items.size() == 0}) G = 1]; return',
  ],
  ['G = 1; assert(G == R && A[k] > 0);', '[G = 1]; [assert G == R && A[k] > 0]; return'],
])('lowers %s', (code, expected) => expect(lowered(program(code))).toBe(expected));

test('declarations print as they are written, and only unwritten ghosts are constant', () => {
  const ghosts = compiled(program('A[k] = 1;')).globals.filter(({ ghost }) => ghost);
  expect(ghosts.map(printGhostDeclaration).join(' ')).toBe(GHOSTS);
  expect(ghosts.map(({ constant }) => constant)).toEqual([true, false, true]);
});

test('an invariant ranges over nodes and integers', () => {
  const { invariants } = compiled(
    program('', 'def @invariant(int i, Node* x) { x->pos == i ==> items.at(i) == A[i] }'),
  );
  expect(invariants).toMatchObject([{ nodes: [{ name: 'x' }], integers: [{ name: 'i' }] }]);
});

test('a call from `__init__` takes no effect', () => {
  const { initializer } = compiled(program('@effect;', 'void __init__() { push(1); }'));
  expect(initializer.points.map(({ instruction }) => instruction.kind)).toEqual(['skip', 'write', 'return']);
});

test.each([
  'R = G;',
  'if (H->pos > 0) return;',
  'ghost int t; k = t;',
  'Owner[0]->v = 1;',
  'Owner[0]->v++;',
  'int a[2]; a[G] = 1;',
  'CAS(G, 0, 1);',
  'free(Owner[0]);',
  'use(A);',
  'assume(G > 0);',
  'assume(items.size() > 0);',
])('no ghost leaks through %s', (code) => {
  expect(complaint(program(code, 'inline void use(int a[]) {}'))).toMatch(/^misplaced: `\w+` is a ghost, which/);
});

test('no ghost steers the flow, which an `assume` may read', () => {
  const set = 'struct N { ghost N* g; } ghost N* G; bool add(int k) { return true; }';
  expect(complaint(`${set} def @outflow[g](N* x, int k) { true }`)).toContain('only along real fields');
  expect(compiled(`${set} def @invariant { [MIN, MAX] in G->_flow }`).specification.written).toEqual({});
});

test('no ghost leaks through the abstraction', () => {
  const text = 'ghost int G; spec { int n = 0; void f() {} } def @abstraction { n == G } void f() { assume(n > 0); }';
  expect(complaint(text)).toContain('an `assume` cannot use');
});

test.each([
  ['ghost { R = 1; }', 'assigns only ghosts'],
  ['<G, k> = <1, 2>;', 'assigns only ghosts'],
  ['ghost if (k > 0) return;', 'ghost code has only'],
  ['ghost { while (true) G++; }', 'ghost code has only'],
  ['ghost { assume(k > 0); }', 'ghost code has only'],
  ['G = FAA(R, 1);', '`FAA` is not allowed in ghost code'],
  ['G = nondet();', '`nondet()` is not allowed in ghost code'],
  ['G = items.popBack();', 'only the `spec` block'],
  ['@effect(published(H));', 'not allowed in ghost code'],
  ['@stub Node::pos;', 'neither a ghost nor an array'],
  ['ghost int a[2];', 'a global or a field'],
])('rejects %s', (code, message) => expect(complaint(program(code))).toContain(message));
