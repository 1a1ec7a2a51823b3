// Wrong maps and priority queues whose bugs no sampled run meets. fixtures/verified has correct ones.
import { abstractionOf } from '../../src/encode/analysis.js';
import { compiled } from '../program/listing.js';
import { rejects } from './twins.js';

const LIST = `struct N { int key; int value; N* next; } N* Head; thread_t L;
  void __init__() { Head = malloc; Head->key = MIN; }
  inline N* below(int k) { N* p = Head; N* c = p->next; while (c != NULL && c->key < k) { p = c; c = p->next; } return p; }
  inline N* at(N* p, int k) { N* c = p->next; return c != NULL && c->key == k ? c : NULL; }
  inline void insert(N* p, int k, int v) { N* n = malloc; <n->key, n->value, n->next> = <k, v, p->next>; p->next = n; }`;

const map = ({ store = 'c->value = v;', old = 'w', read = 'c->value' }) => `${LIST}
  <bool, int> get(int k) {
    __lock__(L); N* c = at(below(k), k); int v = c == NULL ? 0 : ${read}; __unlock__(L); return <c != NULL, v>;
  }
  <bool, int> put(int k, int v) {
    __lock__(L); N* p = below(k); N* c = at(p, k); int w = 0;
    if (c == NULL) insert(p, k, v); else { w = c->value; ${store} }
    __unlock__(L); return <c != NULL, ${old}>;
  }`;

describe('a map', () => {
  rejects('stores the given value', 'only as the specification', map({ store: 'c->value = rarely() ? 7 : v;' }));
  rejects('does not skip a store', 'has itself changed', map({ store: 'if (!rarely()) c->value = v;' }));
  rejects('returns the old value', 'what the specification gave', map({ old: 'c != NULL && rarely() ? v : w' }));
  rejects('reads a value that it has had', 'with this value', map({ read: '(rarely() ? 7 : c->value)' }));
  rejects(
    'keeps the values of other keys',
    'changes no key other than',
    map({ store: 'c->value = v; if (rarely()) p->value = v;' }),
  );
});

const queue = ({ taken = 'Head', isEmpty = 'c == NULL' }) => `${LIST}
  spec {
    set s; void offer(int k) { s.add(k); }
    int take() { if (s.size() == 0) return MAX; int k = s.min(); s.erase(k); return k; }
  }
  void offer(int k) { __lock__(L); N* p = below(k); if (at(p, k) == NULL) insert(p, k, 0); __unlock__(L); }
  int take() {
    __lock__(L); N* p = ${taken}; N* c = p->next; int k = MAX;
    if (!(${isEmpty})) { k = c->key; p->next = c->next; }
    __unlock__(L); return k;
  }`;

describe('a priority queue', () => {
  rejects(
    'removes the least key',
    'other than the least key',
    queue({ taken: 'Head->next != NULL && rarely() ? Head->next : Head' }),
  );
  rejects('is empty when it says so', 'was empty', queue({ isEmpty: 'c == NULL || rarely()' }));
});

test.each([
  ['bool f(int k, int j) { return s.has(k); }', true],
  ['bool f(int k, int j) { return 0 < s.size(); }', true],
  ['bool f(int k, int j) { return s.has(k) && s.has(j); }', false],
  ['bool f(int k, int j) { return s.has(k + 1); }', false],
  ['bool f(int k, int j) { return s.size() > 1; }', false],
  ['bool f(int k, int j) { return s.size() == 1; }', false],
  ['bool f(int k, int j) { return s.has(k) && s.size() > 0; }', false],
  ['bool f(int k, int j) { return s.min() > j; }', false],
  ['bool f(int k, int j) { if (nondet()) s.add(k); return true; }', false],
  ['bool f(int k, int j) { await(s.has(k)); return true; }', false],
])('whether %s is about one key', (operation, isKeyed) => {
  const program = compiled(`${LIST} spec { set s; ${operation} } bool f(int k, int j) { return true; }`);
  expect(!!abstractionOf(program).keyed).toBe(isKeyed);
});
