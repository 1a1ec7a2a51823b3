import { compiled, listing } from './listing.js';

const PRELUDE = `
  struct N { int v; bool b; N* n; thread_t l; }
  N* H;
  int G;
  void maintenance() { G = 0; }`;

/** The graph of `code`, which has the nodes x and y and the key k. */
function lowered(code, helpers = '', options = {}) {
  const text = `${PRELUDE} ${helpers} bool add(int k) { N* x = H, y = H; ${code} return true; }`;
  return listing(compiled(text, options).operations.at(-1))
    .join(' | ')
    .replace(/^x := H; y := H(; | \| )/, '');
}

test.each([
  ['x = x->n;', '[x <- x->n]; return true'],
  ['x->v = y->v;', '[{y->v} <- y->v]; [x->v <- {y->v}]; return true'],
  ['x->n->v = G;', '[{x->n} <- x->n]; [{G} <- G]; [{x->n}->v <- {G}]; return true'],
  ['return x->v < y->v;', '[{x->v} <- x->v]; [{y->v} <- y->v]; return {x->v} < {y->v}'],
  ['return k > 0 && x == H;', 'return k > 0 && x == H'],
  ['return x != NULL && x->b;', 'branch x != NULL => L1 L2 | L1: [{x->b} <- x->b]; return {x->b} | L2: return false'],
  ['x = k > 0 ? x->n : y;', 'branch k > 0 => L1 L2 | L1: [x <- x->n] => L3 | L2: x := y | L3: return true'],
  ['assert(x->b && y->b);', '[{x->b} <- x->b]; assert {x->b}; [{y->b} <- y->b]; assert {y->b}; return true'],
  ['assert(x->b && published(y->n));', '[assert x->b && published(y->n)]; return true'],
  ['assertFlow(k, x);', '[assert k in x->_flow]; return true'],
  ['__lock__(x->n->l);', '[{x->n} <- x->n]; [lock {x->n}->l]; return true'],
  ['@stub N::n; @join;', '[stub n]; return true'],
  ['k = k + 1; return k > 0;', 'k := k; x := H; y := H; k := k + 1; return k > 0'],
])('%s', (code, graph) => expect(lowered(code)).toBe(graph));

describe('tuples', () => {
  test.each([
    ['<x, y> = <y, x>;', 'x, y := y, x'],
    ['<x, y> = <H->n, H->n->n>;', '[{H->n} <- H->n]; [x <- H->n; y <- {H->n}->n]'],
    ['<x, y> = <y, y->n>;', '[{y->n} <- y->n]; x, y := y, {y->n}'],
    ['<x, y> = <x->n, x->n>;', '[{x->n} <- x->n; y <- x->n]; x := {x->n}'],
    ['<x->v, y->v> = <y->v, G>;', '[{y->v} <- y->v; {G} <- G]; [x->v <- {y->v}; y->v <- {G}]'],
    ['<x, x->n> = <y->n, y>;', '[{y->n} <- y->n]; [x->n <- y]; x := {y->n}'],
  ])('%s', (code, graph) => expect(lowered(code)).toBe(`${graph}; return true`));

  test('a returned tuple is read a step at a time', () => {
    expect(lowered('<x, y> = both(x, y);', 'inline <N*, N*> both(N* a, N* b) { return <b->n, a->n>; }')).toBe(
      '[{b->n} <- y->n]; [{a->n} <- x->n]; x, y := {b->n}, {a->n}; return true',
    );
  });
});

describe('read-modify-write', () => {
  test('CAS reads its operands first, and ends apart on success and failure', () => {
    expect(lowered('if (CAS(x->n, y->n, NULL)) return false;')).toBe(
      '[{y->n} <- y->n]; [{x->n} <- x->n; branch {x->n} == {y->n} => L1 L3 | L1: spurious => L2 L3 | ' +
        'L2: x->n <- NULL]; return false | L3: ]; return true',
    );
  });

  test('without spurious failures', () => {
    expect(lowered('return CAS(G, 0, k);', '', { spurious: false })).toBe(
      '[{G} <- G; branch {G} == 0 => L1 L2 | L1: G <- k]; return true | L2: ]; return false',
    );
  });

  test('CMPXCHG is strong, and compares before it assigns', () => {
    expect(lowered('y = CMPXCHG(x->n, y, NULL);')).toBe(
      '[{x->n} <- x->n; branch {x->n} == y => L1 L2 | L1: x->n <- NULL] => L3 | L2: ] | L3: y := {x->n}; return true',
    );
  });

  test('FAA adds the old value of its target', () => {
    expect(lowered('int a = 1; a = FAA(G, a);')).toBe('a := 1; [{G} <- G; G <- {G} + a]; a := {G}; return true');
  });
});

describe('atomic', () => {
  test('every way out ends the step', () => {
    expect(lowered('loop { atomic { if (x->b) break; if (k > 0) continue; return false; } }')).toBe(
      'L1: loop; [{x->b} <- x->b; branch {x->b} => L2 L3 | L2: ]; return true | ' +
        'L3: branch k > 0 => L4 L5 | L4: ] => L1 | L5: ]; return false',
    );
  });

  test('nested blocks and helpers join the open step', () => {
    expect(lowered('atomic { G = 1; reset(); }', 'inline void reset() { atomic { G = 2; return; } }')).toBe(
      '[G <- 1; G <- 2]; return true',
    );
  });

  test('one that touches nothing shared is no step', () => {
    expect(lowered('atomic { x = y; }')).toBe('x := y; return true');
  });
});

describe('locals and helpers', () => {
  test('a local starts afresh each time round, unless that value is never read', () => {
    expect(lowered('while (true) { N* p; int i, j; j = 1; if (p == x && i == j) break; }')).toBe(
      'L1: loop; p := NULL; havoc i; j := 1; branch p == x && i == j => L2 L1 | L2: return true',
    );
  });

  test('a parameter is the argument itself, unless the helper assigns it', () => {
    expect(lowered('put(x, k);', 'inline void put(N* p, int key) { p = p->n; p->v = key; }')).toBe(
      'p := x; [p <- p->n]; [p->v <- k]; return true',
    );
  });

  test('a helper in a condition branches directly', () => {
    expect(lowered('if (!marked(x)) G = 1;', 'bool marked(N* p) { return p->b; }')).toBe(
      '[{p->b} <- x->b]; branch {p->b} => L2 L1 | L1: [G <- 1] | L2: return true',
    );
  });

  test('points record the calls that lead to them', () => {
    const helpers = 'inline void inner() { G = 1; } inline void outer() { inner(); }';
    const { points } = compiled(`${PRELUDE} ${helpers} bool add(int k) { outer(); return true; }`).operations[1];
    const write = points.find(({ instruction }) => instruction.kind === 'write');
    expect(write.calls.map(({ name }) => name)).toEqual(['outer', 'inner']);
  });

  test('loop invariants sit on the head', () => {
    expect(lowered('do @invariant(k > 0 && x->b) @invariant(y->b) skip; while (nondet());')).toBe(
      'L1: loop k > 0, x->b, y->b; choose => L1 L2 | L2: return true',
    );
  });
});

test('nothing is assumed of a flow that the user has not defined', () => {
  const code = 'assumeFlow(k, x); assume(x->b && y->_flow != 0);';
  const outflow = 'def @outflow[n](N* p, int key) { p->v < key }';
  const model = `N* Top; ${outflow} def @contains(N* p, int key) { p->v == key } def @invariant { [MIN, MAX] in Top->_flow }`;
  expect(lowered(code, model)).toBe('[assume k in x->_flow]; [assume x->b && y->_flow != 0]; return true');
  expect(lowered(code, outflow)).toBe('[assume x->b]; return true');
  expect(lowered(code, model, { infer: true })).toBe('[assume x->b]; return true');
  expect(lowered(code)).toBe('[assume x->b]; return true');
});

test('__init__ has no steps, starts with the initial values, and reads even constant globals', () => {
  const { initializer } = compiled('int A = 1, B; void __init__() { B = A; } bool add(int k) { return A == B; }');
  expect(listing(initializer)).toEqual(['A <- 1; {A} <- A; B <- {A}; return']);
});

test('a global is constant unless an operation can write it', () => {
  const { globals } = compiled(`
    int byInit, byHelper, byCas, byFaa, byExchange; thread_t locked;
    inline void setUp() { byInit = 1; }
    inline void change() { byHelper = 1; }
    void __init__() { setUp(); }
    bool add(int k) { change(); FAA(byFaa, 1); CMPXCHG(byExchange, 0, 1); __lock__(locked); return CAS(byCas, 0, 1); }`);
  expect(globals.filter(({ constant }) => constant).map(({ name }) => name)).toEqual(['byInit']);
});
