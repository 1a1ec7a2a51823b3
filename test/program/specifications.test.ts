import { printExpression } from '../../src/program/print.js';
import { attempt, compiled, complaint } from './listing.js';

const withBody = (body) => `spec { seq q; set s; map m; int n = 0; int f(int a, int b) { ${body} } }
  int f(int x, int y) { return 0; }`;

function describeOperation({ updates, results, requires, awaits, defined, keys, choices }) {
  const parts = [
    ...[...updates].map(([{ name }, value]) => `${name} = ${printExpression(value)}`),
    ...Object.entries({ requires, awaits, defined }).map(([word, part]) => part && `${word} ${printExpression(part)}`),
    keys && `keys ${keys.map(({ name }) => name)}`,
    choices && `${choices.length} choices`,
    results.length > 0 && `return ${results.map((result) => printExpression(result)).join(', ')}`,
  ];
  return parts.filter(Boolean).join('; ');
}

const operationsOf = (text) => [...compiled(text).specification.operations.values()];

test.each([
  ['q.pushBack(a); return q.size();', 'q = q.pushBack(x); return q.pushBack(x).size()'],
  [
    'return q.popFront() - q.popFront();',
    'q = q.popFront().popFront(); defined q.size() > 0 && q.popFront().size() > 0; return q.front() - q.popFront().front()',
  ],
  [
    'if (a > 0 || q.popBack() > 0) n++; return 0;',
    'q = x <= 0 ? q.popBack() : q; n = x > 0 || q.back() > 0 ? n + 1 : n; defined x <= 0 ? q.size() > 0 : true; return 0',
  ],
  ['int k = b; m.put(k, a); return 0;', 'm = m.put(y, x); keys y; return 0'],
  ['return m.has(a) ? m.get(a) : 0;', 'defined m.has(x) ? m.has(x) : true; keys x; return m.has(x) ? m.get(x) : 0'],
  [
    'requires(a > 0); requires(b > a); await(s.size() > 1); return s.min();',
    'requires x > 0 && y > x; awaits s.size() > 1; defined s.size() > 1 ==> s.size() > 0; return s.min()',
  ],
  ['if (nondet()) return 1; return nondet() ? 2 : 3;', '2 choices; return nondet() ? 1 : nondet() ? 2 : 3'],
])('closes %s', (body, expected) => expect(describeOperation(operationsOf(withBody(body))[0])).toBe(expected));

test('roles, empty collections, and an abstraction of the scalars alone', () => {
  const { state, operations, abstraction } = compiled(`int G = 0; def @abstraction { n == G } void f() {} void g() {}
    spec { seq q; int n = 0; @single(owner) void f() {} void g() {} }`).specification;
  expect([...operations.values()].map(({ role }) => role)).toEqual(['owner', undefined]);
  expect(state[0].initial.method).toBe('empty');
  expect([...abstraction.values.keys()]).toEqual([state[1].variable]);
});

test.each([
  ['n = 1; requires(a > 0); return 0;', 'only at its start'],
  ['requires(a > n); return 0;', 'only of the parameters'],
  ['await(q.popFront() > 0); return 0;', '`popFront` is not allowed in `await`'],
  ['return q.pushBack(a);', 'returns no values'],
  ['return q.at(0);', 'only annotations and ghost code'],
  ['return s.contains(a);', 'it has `size`, `has`, `add`, `erase`, `min`'],
  ['return m.get();', 'takes 1 argument'],
  ['return n.size();', 'expected a `seq`, `set` or `map`'],
  ['q = q; return 0;', 'a whole `seq`'],
  ['seq other; return 0;', 'only as the state'],
  ['for (;;) {}', 'no loops'],
])('rejects %s', (body, message) => expect(complaint(withBody(body))).toContain(message));

describe('with no `spec`', () => {
  const taker = (heading) => `<bool, int> ${heading} { return <false, 0>; }`;

  test.each([
    ['stack', `void push(int v) {} ${taker('pop()')}`, 'items = items.size() == 0 ? items : items.popBack()'],
    ['queue', `void enqueue(int v) {} ${taker('dequeue()')} void maintenance() {}`, 'items.popFront()'],
    ['queue', `int items = 0; ${taker('dequeue()')}`, 'items_.popFront()'],
    ['map', taker('put(int a, int b)'), 'entries = entries.put(a, b)'],
    ['map', `${taker('get(int a)')} <bool, int> remove(int a) { return get(a); }`, 'entries.erase(a)'],
  ])('the names choose a %s', (chosen, text, last) => {
    expect(compiled(text).specification.chosen).toBe(chosen);
    expect(describeOperation(operationsOf(text).at(-1))).toContain(last);
  });

  test('a set may have a helper named `push`', () => {
    expect(compiled('void push(int v) {} bool add(int k) { push(k); return true; }').specification.kind).toBe('set');
  });

  test.each([
    [`void push(int v) {} ${taker('dequeue()')}`, '`dequeue` is no operation of a stack'],
    [`void enqueue(int v) {} ${taker('deque()')}`, 'did you mean `dequeue`?'],
    [`void Push(int v) {}`, 'did you mean `push`?'],
    ['bool contians(int k) { return true; }', 'did you mean `contains`?'],
  ])('%s is refused, with a `spec` that mends it', (text, message) => {
    const [error] = attempt(text).diagnostics;
    expect(error.message).toContain(message);
    const [draft] = /spec \{[^]*/.exec(error.notes[0].message);
    expect(attempt(`${text} ${draft}`).diagnostics).toEqual([]);
  });

  test('a wrong signature gets the right one, and a place for the user to specify', () => {
    const [{ message, notes }] = attempt('void push(int v) {} int pop() { return 0; }').diagnostics;
    expect(message).toContain('a stack has `<bool, int> pop()`');
    expect(notes[0].message).toContain('int pop() { ... }');
  });
});
