import { readdirSync, readFileSync } from 'node:fs';
import { liveVariables } from '../../src/program/analysis/liveness.js';
import { printExpression } from '../../src/program/print.js';
import { breaches } from './contract.js';
import { compiled, listing } from './listing.js';

const formulas = (claims) => claims.map(({ formula }) => printExpression(formula));

test.each(['verified', 'refuted', 'unknown'])('the graphs of fixtures/%s keep their contract', (folder) => {
  const names = readdirSync(`fixtures/${folder}`).filter((name) => name.endsWith('.hind'));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const { initializer, operations } = compiled(readFileSync(`fixtures/${folder}/${name}`, 'utf8'));
    const found = [...breaches(initializer, true), ...operations.flatMap((operation) => breaches(operation))];
    expect([name, found]).toEqual([name, []]);
  }
});

describe('a set', () => {
  const SET = `
    bool delete(data_t k) { return false; }
    bool insert(data_t k) { return false; }
    void maintenanceSweep() {}
    def @outflow[right](N* x, int k) { x->v < k }
    def @outflow[up](N* x, int k) { false }
    def @outflow[left](N* x, int k) { k < x->v }
    def @contains(N* x, int k) { x->v == k }
    def @invariant[local](N* x) { x->_flow == 0 }
    def @invariant[shared](N* x) { [MIN, MAX] in H->left->_flow && x->v == MIN ==> x == H && x->up != nullptr }
    def @invariant[pairwise](N* x, N* y) { x->left == y => y->v < x->v }
    def @acyclicity { none }
    struct N { int v; N* left, right, up; };
    N* H;`;

  test('has roles, a flow model and invariants', () => {
    const { specification, invariants } = compiled(SET);
    expect([...specification.roles.values()]).toEqual(['remove', 'add', 'maintenance']);
    const { root, outflow, contains } = specification.written;
    expect(printExpression(root)).toBe('H->left');
    expect(outflow.map(({ field }) => field.name)).toEqual(['left', 'right']);
    expect(formulas([contains])).toEqual(['x->v == k']);
    expect(invariants.map(({ scope, nodes, claims }) => [scope, nodes.length, formulas(claims)])).toEqual([
      ['local', 1, ['x->_flow == 0']],
      ['shared', 1, ['[MIN, MAX] in H->left->_flow', 'x->v == MIN ==> x == H', 'x->up != NULL']],
      ['shared', 2, ['x->left == y ==> y->v < x->v']],
    ]);
  });

  test('loses them under inference', () => {
    const { specification, invariants } = compiled(SET, { infer: true });
    expect([specification.written, invariants]).toEqual([{}, []]);
  });

  test('has no root in a field of a global that changes', () => {
    expect(compiled(`${SET} void maintenance() { H = NULL; }`).specification.written.root).toBeUndefined();
  });
});

describe('a spec', () => {
  function closedForm(signature, body) {
    const { specification, operations } = compiled(`
      spec { int n = 0, m = n + 1; ${signature} { ${body} } }
      ${signature.replace(' a', ' x')} { loop {} }`);
    const { updates, results } = specification.operations.get(operations[0]);
    const changes = [...updates].map(([variable, value]) => `${variable.name} = ${printExpression(value)}`);
    return [...changes, ...results.map((result) => printExpression(result))];
  }

  test.each([
    ['void f()', '', []],
    ['int f(int a)', 'int old = n; n = n + a; return old;', ['n = n + x', 'n']],
    ['<int, int> f()', '<n, m> = <m, n>; return <n, 2 * m>;', ['n = m', 'm = n', 'm', '2 * n']],
    ['bool f(int a)', 'if (n != a) return false; n = 0; return true;', ['n = n != x ? n : 0', '!(n != x)']],
    [
      'void f(bool a)',
      'if (a) { if (n > 0) return; m = 1; } n = 2;',
      ['n = x && n > 0 ? n : 2', 'm = x && n > 0 ? m : x ? 1 : m'],
    ],
    [
      'int f(bool a)',
      'int r; if (a) r = 1; else if (n > 0) return 2; else r = 3; return r;',
      ['!x && n > 0 ? 2 : x ? 1 : 3'],
    ],
  ])('%s { %s } has a closed form', (signature, body, expected) =>
    expect(closedForm(signature, body)).toEqual(expected),
  );

  const HELPING = `
    struct R { int v; }
    R* Slot; int V;
    spec { int n = 0; bool open = true; int put(int v) { n = v; return v; } }
    def @abstraction { V + 1 == n && !open && V >= 0 }
    def @pending[n] { Slot }
    def @obligation(R* r) { put(r->v) == r->v + 0 }
    def @hypothesis[grows](int a) { past(V == a) && V > a && n > 0 ==> past(V == now(V)) } by { past(V == a) ==> V >= a }
    int put(int v) { help(); return v; }
    void help() {}
    void tidy() {}`;

  test('has an abstraction, whose other conjuncts are invariants even under inference', () => {
    const { specification, invariants } = compiled(HELPING, { infer: true });
    expect([...specification.abstraction.values.values()].map((value) => printExpression(value))).toEqual([
      'V + 1',
      'false',
    ]);
    expect(invariants.flatMap(({ claims }) => formulas(claims))).toEqual(['V >= 0']);
  });

  test('takes other functions for helpers if they are called, else for maintenance', () => {
    const { specification, operations } = compiled(HELPING);
    expect(operations.map((operation) => [operation.name, specification.operations.has(operation)])).toEqual([
      ['put', true],
      ['tidy', false],
    ]);
  });

  test('has helping', () => {
    const { specification, operations } = compiled(HELPING);
    const { pending, slot, operation, args, results } = specification.helping;
    expect(pending).toEqual([specification.state[0].variable]);
    expect(operation).toBe(operations[0]);
    expect([slot, ...args, ...results].map((part) => printExpression(part))).toEqual(['Slot', 'r->v', 'r->v + 0']);
  });

  test('reads the last `==>` of a hypothesis as loosest', () => {
    const [{ premises, conclusion, by }] = compiled(HELPING).hypotheses;
    expect(premises.map((premise) => printExpression(premise))).toEqual(['past(V == a)', 'V > a', 'n > 0']);
    expect(printExpression(conclusion)).toBe('past(V == now(V))');
    expect(formulas(by)).toEqual(['past(V == a) ==> V >= a']);
  });
});

test('a declaration wins over a built-in that is not reserved', () => {
  const { operations } = compiled(`
    struct spec { int in, by; }
    spec* past;
    inline bool member(int SELF) { return past->in == SELF; }
    bool contains(int now) { return member(now); }`);
  expect(listing(operations[0])).toEqual([
    '[{past->in} <- past->in]; {member(now)} := {past->in} == now; return {member(now)}',
  ]);
});

test('a variable is live up to its last use, in formulas too', () => {
  const [procedure] = compiled(`
    bool add(int k) { int i = 0, j = 1; while (nondet()) @invariant(j > 0) i = i + 1; return k > 0; }`).operations;
  const live = liveVariables(procedure).map((variables) => [...variables].map(({ name }) => name).join(''));
  expect(live).toEqual(['k', 'k', 'ki', 'kij', 'kij', 'kij', 'k']);
});
