// Wrong programs aimed at the rules for arrays, ghosts, ignored data and written invariants, each with a correct twin.
import { rejects } from './twins.js';

const SPEC = 'spec { void f() { } }';
const CELL = `struct N { int v; N* next; } N* G; ${SPEC}`;

describe('arrays', () => {
  rejects(
    'an index must be within bounds',
    'within the bounds',
    `int A[1024]; ${SPEC} void f() { int k = nondet(); if (rarely()) A[{{ k // hash(k) }} % 1024] = 1; }`,
  );
  rejects(
    'two indices may be equal',
    'a[i] == 1 holds',
    `${SPEC} void f() {
       int a[8]; int i = hash(nondet()) % 4; int j = {{ i * 2 // i + 4 }};
       a[i] = 1; if (rarely()) a[j] = 2; assert(a[i] == 1);
     }`,
  );
  rejects(
    'other threads change the elements of a published node, and not those of a private one',
    'n->a[3] == 1 holds',
    `struct N { int a[8]; } N* G; ${SPEC} void maintenance() { N* n = G; if (n != NULL && rarely()) n->a[3] = 2; }
     void f() { N* n = malloc; n->a[3] = 1; {{ G = n; // }} N* m = G; assert(n->a[3] == 1); G = n; }`,
  );
  rejects(
    'an element of a global publishes',
    'x->v == 0',
    `struct N { int v; } N* A[8]; ${SPEC} def @invariant(N* x) { x->v == 0 }
     void f() { N* n = malloc; n->v = rarely() ? {{ 1 // 0 }} : 0; A[5] = n; }`,
  );
  rejects(
    'an element of a new node may not hide an unpublished one',
    'no pointer from a published node',
    `struct N { N* a[8]; } N* G; ${SPEC}
     void f() { N* n = malloc; N* m = {{ malloc // G }}; if (rarely()) n->a[7] = m; G = n; }`,
  );
  rejects(
    '__init__ publishes through elements',
    'x->v == 0',
    `struct N { int v; N* a[4]; } N* A[4]; ${SPEC} def @invariant(N* x) { x->v == 0 } void f() { }
     void __init__() { N* n = malloc; N* m = malloc; n->v = 0; m->v = rarely() ? {{ 1 // 0 }} : 0; A[1] = n; n->a[2] = m; }`,
  );
});

describe('ghosts', () => {
  rejects(
    'a shared ghost may not point to an unpublished node',
    'no pointer from a published node',
    `${CELL} ghost N* Last; void f() { N* n = malloc; if (rarely()) atomic { {{ // G = n; }} Last = n; } }`,
  );
  rejects(
    'nor may one that __init__ sets',
    'no shared ghost',
    `${CELL} ghost N* Last; void f() { } void __init__() { N* n = malloc; {{ // G = n; }} Last = n; }`,
  );
  rejects(
    'a ghost write to a published node is a step like any other',
    'x->g == 0',
    `struct N { ghost int g; } N* G; ${SPEC} def @invariant(N* x) { x->g == 0 }
     void f() { N* n = malloc; G = n; N* m = {{ G // NULL }}; if (rarely()) m->g = 1; }`,
  );
});

describe('data that cannot matter', () => {
  rejects(
    'a number matters if it reaches an assertion through other places',
    'B == 0 holds',
    `int A = 0, B = 0, C = 0, D, E, F, H; ${SPEC} void maintenance() { if (rarely()) {{ A // C }} = 1; B = A; }
     void f() { assert(B == 0); }`,
  );
  rejects(
    'an access to it must still not go through NULL',
    'is not NULL',
    `${CELL} int D, E, F, H; void f() { N* n = {{ G // malloc }}; if (rarely()) n->v = 1; }`,
  );
});

describe('local invariants', () => {
  rejects(
    'a conjunct that mentions no node is about the globals',
    'A == 0',
    `${CELL} int A = 0; def @invariant[local](N* x) { x->v == 0 && A == 0 } void f() { if (rarely()) A = {{ 1 // 0 }}; }`,
  );
  rejects(
    'they hold of the nodes that __init__ leaves unpublished',
    'holds after __init__',
    `${CELL} def @invariant[local](N* x) { x->v == 0 } void f() { }
     void __init__() { N* n = malloc; n->v = rarely() ? {{ 1 // 0 }} : 0; }`,
  );
});

rejects(
  'an atomic step fails early only if it need not wait',
  'is not NULL',
  `struct N { int v; } N* G = malloc; thread_t L; ${SPEC} def @invariant { L == UNLOCKED ==> G != NULL }
   void maintenance() { __lock__(L); if (rarely()) G = NULL; G = malloc; __unlock__(L); }
   void f() { bool takes = {{ rarely() // true }}; atomic { int v = G->v; {{ if (takes) // }} __lock__(L); } if (takes) __unlock__(L); }`,
);
