// Wrong programs that a particular unsound assumption would let through, each with a correct twin.
import { simulate } from '../../src/explore/random/simulate.js';
import { compiled } from '../program/listing.js';
import { errorsOf, rejects } from './twins.js';

const CELL = 'struct N { int v; N* next; } N* G; spec { void f() { } }';

describe('memory', () => {
  rejects(
    'a node stops being private when a node that points to it is published',
    'b->v == 0 holds',
    `${CELL} void maintenance() { N* a = G; if (a != NULL && a->next != NULL && rarely()) a->next->v = 1; }
     void f() { N* a = malloc; N* b = malloc; b->v = 0; {{ a->next = b; // }} G = a; assert(b->v == 0); }`,
  );
  rejects(
    'a field that is written after publication is not immutable',
    'm->v == m->v holds',
    `${CELL} void f() {
       N* n = malloc; n->v = 0; if (rarely()) { G = n; {{ n->v = 1; // }} }
       N* m = G; if (m != NULL) assert(m->v == m->v);
     }`,
  );
  rejects(
    'a fresh number is arbitrary',
    'n->v == 0 holds',
    `${CELL} def @invariant(N* x) { x->v == 0 } void f() { N* n = malloc; {{ // n->v = 0; }} assert(n->v == 0); }`,
  );
  rejects(
    'a write in one branch of an atomic step counts',
    'keeps the invariant x->v == 0',
    `${CELL} def @invariant(N* x) { x->v == 0 }
     void f() { N* n = malloc; n->v = 0; atomic { if (rarely()) n->v = 1; {{ // else }} G = n; } }`,
  );
  test('a stub may not follow a publication in its step, as it would miss the new node', async () => {
    const text = `${CELL} void f() { N* n = malloc; n->v = 0; atomic { G = n; @stub N::v; assert(n->v == 0); } }`;
    await expect(errorsOf(text)).rejects.toThrow('a stub cannot follow the publication');
  });
  rejects(
    'other threads run before a private write that a local invariant ties to shared memory',
    'the local invariant',
    `${CELL} int A = 0; def @invariant[local](N* x) { x->v {{ == // <= }} A }
     void maintenance() { FAA(A, 1); } void f() { N* n = malloc; n->v = A; }`,
  );
  rejects(
    'a lock protects only what no thread writes without it',
    'A == 1 holds',
    `thread_t L; int A = 0; spec { void f() { } }
     void f() { __lock__(L); A = 1; assert(A == 1); __unlock__(L); {{ if (rarely()) A = 0; // }} }`,
  );
  rejects(
    'a loop invariant must survive other threads',
    'survives the steps of other threads',
    `int A = 0; spec { void f() { } } void maintenance() { if (rarely()) FAA(A, 1); }
     void f() { int a = A; while (nondet()) @invariant(a {{ == // <= }} A) { } }`,
  );
});

/** Two nodes, and a set that stays empty. */
const PAIR = `
  struct N { int key; bool used; N* next, other; } N* Head;
  def @contains(N* x, int k) { x->used && x->key == k }
  def @invariant { [MIN, MAX] in Head->_flow }
  void __init__() { Head = malloc; Head->used = false; Head->next = malloc; Head->next->used = false; }`;
const LIST = `${PAIR} def @outflow[next](N* x, int k) { true } def @invariant(N* x) { !x->used }`;

describe('flow', () => {
  test.each(['!(MAX + 1 in Head->_flow)', '[MAX, MIN] in Head->other->_flow'])(
    'the prover and the explorer agree that %s',
    async (formula) => {
      const text = `${LIST} void maintenance() { assert(${formula}); }`;
      expect(await errorsOf(text)).toBe('');
      const run = simulate(compiled(text), { seed: 1, threads: 1, operations: 1, keys: 1, watch: new Set() });
      expect(run.events.at(-1).kind).toBe('return');
    },
  );
  rejects(
    'a path may not run in a cycle',
    'the path of every key still ends',
    `${LIST} void maintenance() { if (rarely()) Head->next = {{ Head // NULL }}; }`,
  );
  rejects(
    'a node may not have two parents',
    'two parents',
    `${PAIR} def @outflow[next](N* x, int k) { k < x->key } def @outflow[other](N* x, int k) { true }
     void maintenance() { N* n = malloc; n->used = false; n->other = Head->next; if (rarely()) Head->other = n; }`,
  );
  rejects(
    'a write that moves no flow can still change the set',
    'leaves the set unchanged',
    `${PAIR} def @outflow[next](N* x, int k) { false }
     void maintenance() { if (rarely()) Head->used = {{ true // false }}; }`,
  );
  rejects(
    'nothing is assumed of a membership that inference chooses',
    'was in the set at some moment',
    `struct N { int key; bool used; N* next; } N* Head; def @outflow[next](N* x, int k) { false }
     void __init__() { Head = malloc; Head->key = MIN; Head->used = false; }
     bool contains(int k) { assume(member(k)); return true; }`,
  );
});

describe('history', () => {
  rejects(
    'a hypothesis is checked at a write even if its past formula contradicts the present',
    'hypothesis stays holds',
    `${LIST} def @hypothesis[stays](N* x) { past(x->_flow != 0 && now(x->_flow == 0)) ==> false }
     void maintenance() { Head->{{next//other}} = NULL; }`,
  );
  rejects(
    'a state inside an atomic step is no moment of the past',
    'past(A == 1) holds',
    `int A = 0; spec { void f() { } } void f() { {{ atomic // }} { A = 1; A = 0; } assert(past(A == 1)); }`,
  );
  rejects(
    'a number that jumps does not pass through every value',
    'of read gives this result at some moment',
    `int A = 0; spec { int n = 0; void add(int d) { n = n + d; } int read() { return n; } } def @abstraction { n == A }
     void add(int d) { assume(d == 1 {{ || d > 1000 // }}); FAA(A, d); }
     int read() { int a = A; int b = A; return a < b ? a + 1 : a; }`,
  );
});

describe('contracts', () => {
  const COUNTER = `int A = 0; spec { int n = 0; int next() { n = n + 1; return n; } } def @abstraction { n == A }`;
  rejects(
    'an operation takes effect once',
    'at most once',
    `${COUNTER} int next() { {{ if (rarely()) FAA(A, 1); // }} return FAA(A, 1) + 1; }`,
  );
  rejects(
    'its result is that of its effect',
    'returns what the specification gave',
    `${COUNTER} int next() { int a = FAA(A, 1); return rarely() ? A : a + 1; }`,
  );
  rejects(
    'it may return without an effect only if the specification has none',
    'has taken effect, or else',
    `${COUNTER} int next() { if (rarely()) return A + 1; return FAA(A, 1) + 1; }`,
  );
});

describe('helping', () => {
  /** `copy` sets `n` to `m`. Each part can be replaced. */
  const copier = (parts) => {
    const { install, complete, wait, get } = {
      install: 'if (!CAS(Slot, NULL, mine)) continue;',
      complete: 'int m = M; atomic { if (Slot == r) { N = m; Slot = NULL; } }',
      wait: 'complete(mine);',
      get: 'assume(r == NULL);',
      ...parts,
    };
    return `
      struct R { int unused; } R* Slot; int N = 0, M = 0;
      spec { int n = 0; int m = 0; void copy() { n = m; } int get() { return n; } void set(int v) { m = v; } }
      def @abstraction { n == N && m == M } def @pending[n] { Slot } def @obligation(R* r) { copy() }
      inline void complete(R* r) { ${complete} }
      void copy() { R* mine = malloc; loop { ${install} ${wait} return; } }
      int get() { int v; R* r; <v, r> = <N, Slot>; ${get} return v; }
      void set(int v) { M = v; }`;
  };

  test('the protocol itself is proved', async () => expect(await errorsOf(copier({}))).toBe(''));
  rejects(
    'pending state is no witness',
    'of get gives this result at some moment',
    copier({ get: 'assume(r == NULL || rarely());' }),
  );
  rejects('the owner waits', 'has been completed', copier({ wait: 'if (!rarely()) complete(mine);' }));
  rejects(
    'a record is installed once',
    'only an unpublished record is installed',
    copier({ wait: 'complete(mine); if (rarely()) CAS(Slot, NULL, mine);' }),
  );
  rejects(
    'a record is not overwritten',
    'a record leaves the slot before the next is installed',
    copier({ install: 'if (rarely()) Slot = mine; else if (!CAS(Slot, NULL, mine)) continue;' }),
  );
  rejects(
    'the witness lies in the window of the record',
    'at some moment while this record was installed',
    copier({
      install: 'int early = M; if (!CAS(Slot, NULL, mine)) continue;',
      wait: 'if (rarely()) CMPXCHG(<N, Slot>, <N, mine>, <early, NULL>); complete(mine);',
    }),
  );
});
