import { readdirSync, readFileSync } from 'node:fs';
import { attempt } from './listing.js';

const describeAll = ({ diagnostics }) =>
  diagnostics.map(({ span, code, message }) => `${span.start.line}:${span.start.column} ${code}: ${message}`);

test.each(readdirSync('fixtures/invalid').filter((name) => name.endsWith('.hind')))(
  '%s gets the error in its first line',
  (name) => {
    const text = readFileSync(`fixtures/invalid/${name}`, 'utf8');
    const result = attempt(text);
    expect(result.program).toBeUndefined();
    expect(describeAll(result)).toEqual([text.split('\n')[0].slice('// '.length)]);
  },
);

const HEAP = 'struct N { int v; bool b; N* n; thread_t l; } struct M { M* m; } N* H; M* G;';
const SET = `${HEAP} bool add(int k) { return false; }`;
const COUNTER = `${HEAP} spec { int n = 0; int get() { return n; } } int get() { return H->v; }`;
const ABSTRACTED = `${COUNTER} def @abstraction { n == H->v }`;
const body = (code) => `${HEAP} inline void nothing() {} bool add(int k) { N* x; ${code} return false; }`;
const spec = (items) => `spec { ${items} } int get() { return 0; }`;

test.each([
  [body('x = G;'), 'type-mismatch', 'expected `N*`, found `M*`'],
  [body('k = NULL;'), 'type-mismatch', 'expected `int`, found `NULL`'],
  [body('if (NULL == NULL) skip;'), 'type-mismatch', 'which struct'],
  [body('if (x < H) skip;'), 'type-mismatch', 'expected `int`'],
  [body('x = nondet();'), 'type-mismatch', 'a `bool` or an `int`'],
  [body('k = k->v;'), 'type-mismatch', 'expected a pointer'],
  [body('__lock__(x->b);'), 'type-mismatch', 'expected `thread_t`'],
  [body('FAA(x->b, 1);'), 'type-mismatch', 'expected `int`'],
  [body('k = nothing();'), 'wrong-count', 'returns no values'],
  [body('<k, x> = <1, x, x>;'), 'wrong-count', 'expected 2 values, found 3'],
  [body('CAS(<x->v, x->b>, 1, 2);'), 'wrong-count', 'expected 2 values, found 1'],
  [body('return;'), 'wrong-count', 'returns 1 value'],
  [body('<k, k> = <1, 2>;'), 'duplicate', 'assigned twice'],
  [body('MIN = 1;'), 'not-assignable', 'only a variable, a field or an element'],
  [body('{ int y; } k = y;'), 'unknown-name', '`y`'],
  [body('int y = y;'), 'unknown-name', '`y`'],
  [body('lock(x->l);'), 'unknown-name', 'did you mean `__lock__`?'],
  [body('x->l = SELF;'), 'misplaced', 'program code'],
  [body('assume(past(x->b));'), 'misplaced', '`past` is not allowed'],
  [body('assert(now(x->b));'), 'misplaced', 'only directly inside `past`'],
  [body('assert(published(x) && nondet());'), 'misplaced', '`nondet()` is not allowed'],
  [body('__init__();'), 'misplaced', 'cannot be called'],
  [`${SET} inline int f() { while (true) { break; } }`, 'missing-return', '`f`'],
  [`${SET} inline int f() { do { if (H->b) continue; return 1; } while (H->b); }`, 'missing-return', '`f`'],
  [`${SET} inline int f() { choose { return 1; } { skip; } }`, 'missing-return', '`f`'],
  [
    `${SET} inline void f() { g(); H = NULL; } inline void g() { f(); }`,
    'recursion',
    '`f` calls `g`, which leads back',
  ],
  [`${SET} int __init__() { return 0; }`, 'bad-operation', 'void __init__()'],
  [`${SET} struct N {}`, 'duplicate', '`N`'],
  [`${SET} def @invariant(N* x) { past(x->b) }`, 'misplaced', 'node invariant'],
  [`${SET} def @invariant[local] { true }`, 'bad-def', 'takes one node'],
  [`${SET} def @invariant[sharde](N* x) { true }`, 'unknown-name', 'did you mean `shared`?'],
  [`${SET} def @contains(N* x, int k) { k in x->_flow }`, 'misplaced', '`@contains`'],
  [`${SET} def @contains(int k, N* x) { true }`, 'bad-def', 'expected the form'],
  [`${SET} def @contains(N* x, int k) { true } def @outflow[m](M* x, int k) { true }`, 'bad-def', 'one struct'],
  [`${SET} def @outflow[n](N* x, int k) { true } def @outflow[n](N* x, int k) { true }`, 'duplicate', '@outflow[n]'],
  [`${SET} def @acyclicity { maybe }`, 'bad-def', '`physical`'],
  [`${SET} def @abstraction { true }`, 'bad-def', 'needs a `spec`'],
  [`${SET} def @hypothesis[h] { past(H->b) }`, 'bad-def', 'expected the form'],
  [`${SET} def @hypothesis[h] { past(H->b) && past(!H->b) && past(H->v > 0) ==> false }`, 'bad-def', 'at most two'],
  [`${COUNTER} def @contains(N* x, int k) { true }`, 'bad-def', 'describes a set'],
  [`${COUNTER} def @invariant { member(1) }`, 'misplaced', 'describes a set'],
  [`${COUNTER} void touch() { assume(n > 0); }`, 'misplaced', 'an `assume` cannot use'],
  [`${COUNTER} int peek() { return 0; }`, 'bad-operation', 'not in the `spec`'],
  [`${COUNTER} void touch(N* x) {}`, 'bad-operation', 'only `int` and `bool`'],
  [`${ABSTRACTED} void reset() { n = 0; }`, 'misplaced', 'program code'],
  [`${ABSTRACTED} def @pending[n] { H->n }`, 'bad-def', 'helping needs'],
  [`${ABSTRACTED} def @pending[n] { H->n } def @obligation(M* r) { get() == 0 }`, 'bad-def', '`N*`'],
  [`${ABSTRACTED} def @pending[n] { H->n } def @obligation(N* r) { get() }`, 'bad-def', '== result'],
  [spec('int n; int get() { return n; }'), 'bad-spec', 'needs an initial value'],
  [spec('int get() { int y; return y; }'), 'bad-spec', 'may have no value'],
  [spec('int get() { return nondet(); }'), 'bad-spec', 'is a `bool`'],
  [spec('int get() { return 0; } void set() {}'), 'bad-spec', 'no operation implements `set`'],
])('rejects case %#', (text, code, message) => {
  expect(attempt(text).diagnostics).toMatchObject([{ code, message: expect.stringContaining(message) }]);
});

test('reports the first error of each function, in source order', () => {
  const { diagnostics } = attempt(
    'def @invariant { c }\nbool add(int k) { return a; }\nbool remove(int k) { return b; }',
  );
  expect(diagnostics.map(({ span }) => span.start.line)).toEqual([1, 2, 3]);
});

test('checks helpers that are never called, and defs that inference will ignore', () => {
  expect(attempt(`${SET} inline int f() { return true; }`).program).toBeUndefined();
  expect(attempt(`${SET} def @invariant { 1 }`, { infer: true }).program).toBeUndefined();
});

describe('warnings', () => {
  const codes = (text) => {
    const { program, diagnostics } = attempt(text);
    expect(program).toBeDefined();
    return diagnostics.map(({ code }) => code);
  };

  test('`==>` bare beside `&&`', () => {
    expect(codes(body('assert(k > 0 && k > 1 ==> k > 2);'))).toEqual(['implication-precedence']);
    expect(codes(body('assert(k > 0 && (k > 1 ==> k > 2));'))).toEqual([]);
    expect(codes(`${SET} def @invariant(N* x) { H->b && x->b ==> x->v > 0 }`)).toEqual([]);
    expect(codes(`${SET} def @hypothesis[h] { past(H->b) && !H->b ==> false }`)).toEqual([]);
  });

  test('an operation marked `inline`', () => {
    expect(codes(`${SET} inline bool remove(int k) { return true; }`)).toEqual(['unused-operation']);
  });
});
