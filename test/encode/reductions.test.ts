// The reductions of docs/reductions.md: what they refuse, and wrong programs that they must not hide.
import { simplified } from '../../src/encode/reduce/simplified.js';
import { compiled } from '../program/listing.js';
import { errorsOf, RARELY, rejects } from './twins.js';

const SPEC = 'spec { void f() { } }';

describe('a loop that fills an array', () => {
  const filled = (loop, claim) => `int A[1000]; ${SPEC} void f() { } void __init__() { ${loop} assert(${claim}); }`;
  rejects(
    'stops before its bound',
    'A[999] == 1998',
    filled('for (int i = 0; i {{ < // <= }} 999; i++) A[i] = 2 * i;', 'A[999] == 1998'),
  );
  rejects(
    'stops there going down',
    'A[0] == 1',
    filled('for (int i = 999; i {{ > // >= }} 0; i--) A[i] = 1;', 'A[0] == 1'),
  );
  rejects(
    'stays in bounds',
    'in each round',
    filled('int n = rarely() ? 1001 : 9; for (int i = 0; i < n; i++) A[i] = 1;', 'true'),
  );
  rejects(
    'keeps its conditions',
    'A[7] == 1',
    filled('for (int i = 0; i < 1000; i++) if (i % 2 == {{ 0 // 1 }}) A[i] = 1;', 'A[7] == 1'),
  );
  rejects(
    'publishes what any element points to',
    'pointing to an unpublished node',
    `struct N { int v; } N* A[9]; ${SPEC} void f() { }
     void __init__() { N* a = malloc; N* b = malloc; for (int i = 0; i < 9; i++) A[i] = i == {{ 4 // 8 }} ? a : b; }`,
  );
});

describe('an unrolled loop', () => {
  rejects(
    'runs each round',
    'sum == 6',
    `int A[4]; ${SPEC} void f() {
       int sum = 0; atomic { for (int i = 0; i < {{ 3 // 4 }}; i++) { A[i] = i; sum += A[i]; } } if (rarely()) assert(sum == 6);
     }`,
  );
  rejects(
    'may allocate',
    'x->v < 3',
    `struct N { int v; N* next; } N* G; ${SPEC} def @invariant(N* x) { x->v < 3 } void f() { }
     void __init__() { for (int i = 0; i < {{ 4 // 3 }}; i++) { N* n = malloc; n->v = i; n->next = G; G = n; } }`,
  );
});

const table = ({
  bucket = 'hash(k) % 8',
  lock = 'hash(k) % 4',
  init = 'for (int i = 0; i < 8; i++) { B[i] = malloc; B[i]->key = MIN; B[i]->next = Last; }',
  extra = '',
  lookup = bucket,
}) => `
  struct N { int key; N* next; } N* B[8]; N* Last; N* Spare; thread_t L[4]; int Size = 0;
  void __init__() { Last = malloc; Last->key = MAX; ${init} }
  inline N* below(int b, int k) { N* p = B[b]; while (p->next->key < k) p = p->next; return p; }
  bool contains(int k) { __lock__(L[${lock}]); bool b = below(${lookup}, k)->next->key == k; __unlock__(L[${lock}]); return b; }
  bool add(int k) {
    __lock__(L[${lock}]); N* p = below(${bucket}, k); bool b = p->next->key != k;
    if (b) { N* n = malloc; n->key = k; n->next = p->next; p->next = n; ${extra} }
    __unlock__(L[${lock}]); return b;
  }`;

const isReduced = (text, also) => simplified(compiled(RARELY + text), also).globals[0].type.kind !== 'array';

describe('a hash table', () => {
  test('is proved as one bucket', async () => expect(await errorsOf(table({}))).toBe(''));

  test.each([
    ['operations disagree on the bucket', { lookup: 'hash(k + 1) % 8' }],
    ['the bucket depends on more than the key', { bucket: 'rarely() ? 0 : hash(k) % 8' }],
    ['two keys of a bucket may take different locks', { lock: 'hash(k) % 3' }],
    ['the lock has a function of its own', { lock: 'hash(k + 1) % 4' }],
    ['a node may pass from one bucket to another', { extra: 'Spare = n;' }],
    ['a loop leaves a bucket out', { init: 'for (int i = 0; i < 7; i++) B[i] = Last;' }],
    ['a round writes a common node', { init: 'for (int i = 0; i < 8; i++) { B[i] = malloc; Last->next = B[i]; }' }],
    ['a round looks at another bucket', { init: 'for (int i = 0; i < 8; i++) B[i] = i > 0 ? B[i - 1] : Last;' }],
    [
      'a round hands a node to the next',
      { init: 'N* n = Last; for (int i = 0; i < 8; i++) { B[i] = n; n = malloc; }' },
    ],
    ['one bucket is set apart', { init: 'for (int i = 0; i < 8; i++) B[i] = Last; B[3] = NULL;' }],
  ])('is not reduced if %s', (_, changes) => expect(isReduced(table(changes))).toBe(false));

  test('is reduced for a proof of lock order only if no lock is shared', () => {
    expect(isReduced(table({}), { lockOrder: true })).toBe(false);
    expect(isReduced(table({ lock: 'hash(k) % 8' }).replace('L[4]', 'L[8]'), { lockOrder: true })).toBe(true);
  });

  rejects('must stay in bounds', 'within the bounds', table({ bucket: 'k % 8', lock: 'k % 4' }));
  rejects('may not write a common node', 'one bucket only', table({ extra: 'if (rarely()) Last->next = NULL;' }));
  rejects(
    'cannot rely on a common number',
    'is not NULL',
    table({
      extra: 'Size = 1; int size = Size; Size = 0; if (size != 1) n = NULL; p->next = n->next == NULL ? NULL : n;',
    }),
  );
  rejects(
    'has every round of __init__ checked',
    'is not NULL',
    table({
      init: 'for (int i = 0; i < 8; i++) { B[i] = malloc; B[i]->key = MIN; B[i]->next = i == 7 ? NULL : Last; }',
    }),
  );
  rejects(
    'needs the heads of its buckets to differ',
    'one bucket only',
    table({ init: 'N* h = malloc; h->key = MIN; h->next = Last; for (int i = 0; i < 8; i++) B[i] = h;' }),
  );
});

rejects(
  'a key that is taken out of an unsorted list may not be in it twice',
  'in no later node',
  `struct N { int key; N* next; } N* First; thread_t L;
   bool add(int k) {
     __lock__(L); N* c = First; while (c != NULL && c->key != k) c = c->next;
     if (c == NULL || rarely()) { N* n = malloc; n->key = k; n->next = First; First = n; }
     __unlock__(L); return c == NULL;
   }
   bool remove(int k) {
     __lock__(L); N* p = NULL; N* c = First; while (c != NULL && c->key != k) { p = c; c = c->next; }
     if (c != NULL) { if (p == NULL) First = c->next; else p->next = c->next; }
     __unlock__(L); return c != NULL;
   }`,
);
