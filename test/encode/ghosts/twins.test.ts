// Wrong programs for each kind of assertion that instrumentation adds.
import { proved } from '../../prove/proving.js';
import { catches } from '../hinted-twins.js';

const RESULT = 'returns what the specification gave when it took effect';
const NO_STATE = 'spec { int unused = 0; void use(int k) {} }';

catches(
  'effects',
  {
    'a call that changes nothing, though it must': 'next has taken effect, or else',
    'an effect that is marked twice': 'next takes effect at most once',
    'a wrong result after an effect': RESULT,
    'a result from before the call': 'the specification of peek gives this result',
    'maintenance that changes the state': 'keeps the invariant Count == n',
  },
  `int Count = 0;
   spec { int n = 0; int next() { n = n + 1; return n; } int peek() { return n; } }
   def @invariant { Count == n }
   int next() {
       bool twice = rarely();
       int seen;
       {{if (rarely()) return Count + 1; //}}
       atomic { seen = FAA(Count, 1) + 1; @effect; {{@effect(twice); //}} }
       return rarely() ? {{seen + 1 // seen}} : seen;
   }
   int peek() { bool odd = rarely(); return Count - (odd ? {{1 // 0}} : 0); }
   void maintenance() { FAA(Count, rarely() ? {{1 // 0}} : 0); }`,
);

catches(
  'requires and await',
  {
    'a caller that may pass more than the code can take': RESULT,
    'a call that does not wait': 'take takes effect only when what it awaits holds',
    'a call that changes nothing and does not wait': 'the specification of untilEmpty',
  },
  `int Stock = 0;
   spec {
       int n = 0;
       int give(int k) { requires(0 < k && k < {{5002 // 5001}}); n = n + k; return k; }
       void take() { await(n > 0); n = n - 1; }
       void untilEmpty() { await(n == 0); }
   }
   def @invariant { Stock == n }
   int give(int k) { atomic { Stock += k; @effect; } return k > 5000 ? 0 : k; }
   void take() {
       loop { atomic { if (Stock > (rarely() ? {{-1 // 0}} : 0)) { Stock--; @effect; return; } } }
   }
   void untilEmpty() { while (Stock != (rarely() ? {{1 // 0}} : 0)) skip; }`,
);

catches(
  'nondet',
  {
    'an outcome that no choice gives': 'tryTake has taken effect, or else',
    'an effect whose result belongs to the other choice': RESULT,
  },
  `int Stock = 5;
   spec { int n = 5; int tryTake() { if (n == 0 || nondet()) return 0; n = n - 1; return 1; } }
   def @invariant { Stock == n }
   int tryTake() {
       bool odd = rarely();
       if (nondet()) return odd ? {{1 // 0}} : 0;
       atomic { if (Stock == 0) return 0; Stock--; @effect; }
       return odd ? {{0 // 1}} : 1;
   }`,
);

catches(
  'roles',
  { 'two calls with different roles may overlap': 'Inside holds' },
  `bool Inside = false;
   spec { int unused = 0; @single(a) void first() {} @single({{b // a}}) void second() {} }
   inline void visit() { Inside = true; assert(Inside); Inside = false; }
   void first() { visit(); }
   void second() { visit(); }`,
);

catches(
  'a sequence, and an invariant over integers',
  {
    'an invariant that is false at first': '__init__ establishes',
    'a wrong item at the back': 'keeps the invariant (Low <= i',
    'a wrong item at the front': 'keeps the invariant (Low <= i',
    'a pop of nothing': 'takes only what is there',
    'a pop from the wrong end': RESULT,
    'a wrong size': 'the specification of length',
    'the front for the back': 'the specification of newest',
  },
  `int Cells[9];
   int Low = 4, High = 4;
   spec {
       seq s;
       void append(int v) { s.pushBack(v); }
       void prepend(int v) { s.pushFront(v); }
       int first() { return s.popFront(); }
       int last() { await(s.size() > 0); return s.popBack(); }
       int length() { return s.size(); }
       int newest() { return s.size() == 0 ? 0 : s.back(); }
   }
   def @invariant { 0 <= Low && Low <= High && High <= 9 && Low == s.start() + 4 && High == s.end() + 4 }
   def @invariant(int i) { (Low <= i && i < High) ==> Cells[i] == s.at(i - 4) }
   void __init__() { if (rarely()) High = {{5 // 4}}; }
   void append(int v) { atomic { assume(High < 9); Cells[High] = rarely() ? {{0 // v}} : v; High++; @effect; } }
   void prepend(int v) { atomic { assume(Low > 0); Low--; Cells[Low] = rarely() ? {{0 // v}} : v; @effect; } }
   int first() { atomic { assume(Low < High {{|| Low == 8 //}}); Low++; @effect; return Cells[Low - 1]; } }
   int last() { atomic { assume(Low < High); High--; @effect; return Cells[rarely() ? {{Low // High}} : High]; } }
   int length() { atomic { return High - (rarely() ? {{4 // Low}} : Low); } }
   int newest() { atomic { return Low == High ? 0 : Cells[rarely() ? {{Low // High - 1}} : High - 1]; } }`,
);

catches(
  'a map',
  {
    'a key that is counted twice': 'keeps the invariant Size',
    'a wrong value': 'keeps the invariant (0 <= i',
    'a key that stays': 'keeps the invariant (0 <= i',
    'the value of another key': 'the specification of find',
  },
  `bool Used[4] = { false };
   int Values[4], Size = 0;
   spec {
       map m;
       void store(int k, int v) { requires(0 <= k && k < 4); m.put(k, v); }
       void drop(int k) { requires(0 <= k && k < 4); m.erase(k); }
       int find(int k) { requires(0 <= k && k < 4); return m.has(k) ? m.get(k) : m.size(); }
   }
   def @invariant { Size == m.size() }
   def @invariant(int i) { (0 <= i && i < 4) ==> (Used[i] == m.has(i) && Used[i] ==> Values[i] == m.get(i)) }
   void store(int k, int v) {
       bool odd = rarely();
       atomic { if (!Used[k] {{|| odd //}}) Size++; Used[k] = true; Values[k] = odd ? {{k // v}} : v; @effect; }
   }
   void drop(int k) { atomic { if (Used[k]) Size--; Used[k] = {{rarely() // false}}; @effect; } }
   int find(int k) { atomic { return Used[k] ? Values[rarely() ? {{0 // k}} : k] : Size; } }`,
);

catches(
  'ghost pointers',
  {
    'a new node has a ghost that points to a private one': 'no pointer from a published node to an unpublished one',
    'so does a ghost global': 'no pointer from a published node to an unpublished one',
  },
  `struct Node { int v; ghost Node* twin; }
   Node* Shown;
   ghost Node* Last;
   ${NO_STATE}
   void use(int k) {
       Node* shown = malloc;
       Node* hidden = malloc;
       bool odd = rarely();
       atomic { Shown = shown; shown->twin = odd ? {{hidden // NULL}} : NULL; }
       odd = rarely();
       atomic { Last = odd ? {{hidden // shown}} : shown; }
   }`,
);

catches(
  'free',
  {
    'a freed node that is then published': 'this step keeps the invariant',
    'a second free': 'old has not been freed',
    'a write after free': 'old has not been freed',
    'a read of an element after free': 'old has not been freed',
    'a comparison with a freed pointer': 'compares no freed pointer',
  },
  `struct Box { int v; int more[2]; }
   Box* Held;
   ${NO_STATE}
   void __init__() { Held = malloc; }
   void use(int k) {
       Box* fresh = malloc;
       {{if (rarely()) free(fresh); //}}
       atomic {
           Box* old = XCHG(Held, fresh);
           old->v = 0;
           free(old);
           {{if (rarely()) free(old); //}}
           {{if (rarely()) old->v = 1; //}}
           {{if (rarely()) k = old->more[0]; //}}
           {{if (rarely() && old == fresh) k = 0; //}}
       }
   }`,
);

test('a thread that waits for good, for a lock in a node that is freed meanwhile', async () => {
  const attempt = await proved(
    `struct Box { thread_t lock; }
    Box* Held;
    bool Gone = false;
    spec { @single(reaper) void reap() {} void wait() {} }
    def @invariant { Held != NULL && Held->lock != UNLOCKED }
    void __init__() { Held = malloc; __lock__(Held->lock); }
    void reap() { atomic { if (!Gone && nondet() > 1000) { Gone = true; free(Held); } } }
    void wait() { atomic { bool gone = Gone; __lock__(Held->lock); } }`,
    { patience: 0 },
  );
  const open = [...attempt.answers].filter(([{ id }, answer]) => id.startsWith('wait.') && answer === 'sat');
  expect(open.map(([{ description }]) => description)).toEqual(['Held has not been freed']);
});

const ORDER = 'comes after every lock that this thread holds';

catches(
  'lock order',
  {
    '__init__ keeps a lock': '__init__ returns holding no lock',
    'the opposite order': `First ${ORDER}`,
    'the opposite order, both in one step': `First ${ORDER}`,
    'a lock that is taken twice': `First ${ORDER}`,
    'a call that returns holding a lock': 'use returns holding no lock',
  },
  `thread_t First, Second;
   spec { void use() {} }
   def @invariant { First == First } // An annotation keeps the steps apart.
   void __init__() { {{if (rarely()) __lock__(Second); //}} }
   void use() {
       __lock__(First); __lock__(Second); __unlock__(First);
       {{if (rarely()) { __lock__(First); __unlock__(First); } //}}
       __unlock__(Second);
       {{if (rarely()) { atomic { __lock__(Second); __lock__(First); } __unlock__(First); __unlock__(Second); } //}}
       {{if (rarely()) atomic { __lock__(First); __lock__(First); } //}}
       {{if (rarely()) __lock__(First); //}}
   }`,
  { progress: true },
);

catches(
  'lock order within an array',
  { 'a descending pair': ORDER },
  `thread_t Locks[4];
   spec { void use(int a, int b) { requires(0 <= a && a < b && b < 4); } }
   void use(int a, int b) {
       bool odd = rarely();
       int low = {{odd ? b : a // a}}, high = low == a ? b : a;
       atomic { __lock__(Locks[low]); __lock__(Locks[high]); }
       __unlock__(Locks[low]); __unlock__(Locks[high]);
   }`,
  { progress: true },
);
