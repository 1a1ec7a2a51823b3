import { fixture, messagesOf, proved } from './proving.js';

const lazyList = fixture('verified/lazy-list');

test('a set may have written hypotheses about flow, on one node or two', async () => {
  const attempt = await proved(`${lazyList}
    def @hypothesis[stays](Node* x) { past(x->marked) && !x->marked ==> false }
    def @hypothesis[link](Node* x, Node* y, int k) {
      past(k in x->_flow) && x->next == y && x->key < k ==> past(k in y->_flow)
    }`);
  expect(messagesOf(attempt)).toEqual([]);
  expect(attempt.proved).toBe(true);
});

test('a set may say past(...) in a loop invariant and in assertions', async () => {
  const annotated = lazyList
    .replace('while (curr->key < key) curr =', 'while (curr->key < key) @invariant(past(key in curr->_flow)) curr =')
    .replace(
      'return curr->key == key && !curr->marked;',
      `Node* next = curr->next;
       bool marked = curr->marked;
       if (!marked) assert(past(curr->next == next && !curr->marked));
       return curr->key == key && !marked;`,
    );
  expect(annotated.match(/past\(/g)).toHaveLength(2);
  const attempt = await proved(annotated);
  expect(messagesOf(attempt)).toEqual([]);
  expect(attempt.proved).toBe(true);
});

test('what a held lock tells of the past survives a loop', async () => {
  const read = 'bool mark = Shared->mark;';
  const looping = fixture('verified/locked-mark').replace(read, `while (nondet()) skip; ${read}`);
  expect(looping).toContain('nondet');
  expect((await proved(looping)).proved).toBe(true);
});
