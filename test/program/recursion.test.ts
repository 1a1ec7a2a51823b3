import { complaint, lowered } from './listing.js';

const HEAP = 'struct Node { int v; Node* n; int a[2]; } Node* H; int G = 0; int A[2], B[2];';
const program = (code, helpers) => `${HEAP} bool add(int k) { ${code} } ${helpers}`;

test.each([
  [
    'a parameter that never changes needs no variable',
    program('return has(H, k);', 'bool has(Node* x, int v) { return x != NULL && (x->v == v || has(x->n, v)); }'),
    'x := H | L1: loop; branch x != NULL => L2 L5 | L2: [{x->v} <- x->v]; branch {x->v} == k => L3 L4 | L3: {has(H, k)} := true => L6 | L4: [{x->n} <- x->n]; x := {x->n} => L1 | L5: {has(H, k)} := false | L6: return {has(H, k)}',
  ],
  [
    'parameters are assigned at once',
    program('turn(k, 0); return true;', 'void turn(int a, int b) { if (a > b) turn(b, a); else G = a; }'),
    'a, b := k, 0 | L1: loop; branch a > b => L2 L3 | L2: a, b := b, a => L1 | L3: [G <- a]; return true',
  ],
  [
    'two functions share one loop',
    program(
      'return even(k);',
      'bool even(int n) { if (n == 0) return true; return odd(n - 1); } bool odd(int m) { if (m == 0) return false; return even(m - 1); }',
    ),
    'n := k | L1: loop; branch n == 0 => L2 L3 | L2: {even(k)} := true => L5 | L3: m := n - 1; branch m == 0 => L4 L6 | L4: {even(k)} := false | L5: return {even(k)} | L6: n := m - 1 => L1',
  ],
  [
    'an operation may try again',
    program('if (G == 0) return add(k); G = k; return true;', ''),
    'L1: loop; [{G} <- G]; branch {G} == 0 => L1 L2 | L2: [G <- k]; return true',
  ],
  [
    'an array may move from node to node',
    program('clear(H->a, H); return true;', 'void clear(int a[], Node* x) { a[0] = 0; clear(x->a, x->n); }'),
    'a, x := H, H | L1: loop; [a->a[0] <- 0]; [{x->n} <- x->n]; a, x := x, {x->n} => L1',
  ],
  [
    'a whole recursion may be one step',
    program('atomic down(k); return true;', 'void down(int n) { if (n > 0) { G = n; down(n - 1); return; } }'),
    '[n := k | L1: loop; branch n > 0 => L2 L3 | L2: G <- n; n := n - 1 => L1 | L3: ]; return true',
  ],
])('%s', (_, text, expected) => expect(lowered(text)).toBe(expected));

test.each([
  'int f(int n) { return f(n) + 1; }',
  'int f(int n) { return f(f(n)); }',
  'int f(int n) { atomic return f(n); }',
  'bool f(int n) { return f(n) && n > 0; }',
  'bool f(int n) { return !f(n); }',
  'void f(int n) { while (n > 0) f(n); }',
  'void f(int n) { f(n); G = 1; }',
  'int f(int n) { g(n); return 1; } void g(int n) { f(n); }',
])('refuses %s', (helpers) => {
  expect(complaint(program('f(k); return true;', helpers))).toMatch(/^recursion: .* has more to do afterwards/);
});

test('refuses an array that changes from one global to another', () => {
  expect(complaint(program('f(A); return true;', 'void f(int a[]) { f(B); }'))).toContain('the same global or field');
});
