// Wrong programs for each family of clauses of the rule over running calls.
import { catches } from '../hinted-twins.js';

const COUNTER = 'int Count = 0; spec { int n = 0; int next() { n = n + 1; return n; } }';

catches(
  'pairs of calls',
  {
    'a new call takes a ticket that another has': 'any two running calls holds when this call gets to',
    'a call lets in the one after the next': 'this step keeps',
  },
  `${COUNTER}
   int Issued = 0, Served = 0;
   int next() {
       int ticket;
       atomic { Issued += rarely() && Issued > Served + 1 ? {{0 // 1}} : 1; ticket = Issued - 1; }
       while (Served != ticket) skip;
       int seen = Count + 1;
       Count = seen;
       Served = ticket + (rarely() ? {{2 // 1}} : 1);
       return seen;
   }`,
);

catches(
  'steps of others',
  { 'a call that never rests disturbs one that does': 'this step keeps the invariant of every running call' },
  `${COUNTER}
   thread_t Lock;
   int Scratch = 0;
   int next() { __lock__(Lock); Scratch = Count + 1; Count = Scratch; int seen = Count; __unlock__(Lock); return seen; }
   void maintenance() { FAA(Scratch, rarely() ? {{1 // 0}} : 0); }`,
);

catches(
  'tallies',
  { 'a reader that is not counted': 'this step keeps', 'a writer that overlooks one reader': 'holds when this call' },
  `int Users = 0, Low = 0, High = 0;
   spec { int v = 0; void set(int w) { v = w; } int twice() { return v + v; } }
   int twice() {
       loop { int seen = Users; if (seen >= 0 && CAS(Users, seen, seen + (rarely() ? {{0 // 1}} : 1))) break; }
       int sum = Low + High;
       FAA(Users, -1);
       return sum;
   }
   void set(int w) { while (!CAS(Users, rarely() ? {{1 // 0}} : 0, -1)) skip; Low = w; High = w; Users = 0; }`,
);

catches(
  'private nodes',
  { 'a node is written after it is published': 'this step keeps' },
  `struct Box { int v; }
   Box* Held;
   spec { int v = 0; void set(int w) { v = w; } int get() { return v; } }
   void __init__() { Held = malloc; Held->v = 0; }
   void set(int w) { Box* box = malloc; box->v = w; atomic { Held = box; @effect; } FAA(box->v, rarely() ? {{1 // 0}} : 0); }
   int get() { return Held->v; }`,
);

catches(
  'stretches',
  {
    'a step that is followed by a false assumption still happens': 'this step keeps the invariant',
    'so does one that is followed by an endless loop': 'this step keeps the invariant',
    'so does one that is followed by waiting for a private lock': 'this step keeps the invariant',
  },
  `struct Own { thread_t lock; }
   int Count = 0;
   spec { int n = 0; int get() { return n; } }
   def @invariant { Count == 0 }
   int get() { return Count; }
   void maintenanceA() { int d = rarely() ? {{1 // 0}} : 0; Count = d; assume(d == 0); }
   void maintenanceB() { int d = rarely() ? {{1 // 0}} : 0; Count = d; while (d != 0) skip; }
   void maintenanceC() {
       Own* own = malloc;
       int d = rarely() ? {{1 // 0}} : 0;
       atomic { __lock__(own->lock); Count = d; }
       if (d != 0) __lock__(own->lock);
   }`,
);

catches(
  'written claims',
  {
    'a loop invariant that the steps of others break': 'holds at this loop',
    'an assertion that they break': 'Only->count == seen holds',
    'a stub': 'this step keeps',
  },
  `struct Cell { int count; int hint; }
   Cell* Only;
   spec { int n = 0; void step() { n = n + 1; } int get() { return n; } }
   void __init__() { Only = malloc; Only->count = 0; }
   void step() { atomic { Only->count++; @effect; } }
   int get() {
       int seen = Only->count;
       while (nondet()) @invariant(Only->count {{== // >=}} seen) skip;
       int again = Only->count;
       assert(Only->count {{== // >=}} seen);
       return seen;
   }
   void maintenance() { if (rarely()) @stub Cell::{{count // hint}}; }`,
);
