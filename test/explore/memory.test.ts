import fc from 'fast-check';
import { Elements } from '../../src/explore/interpreter/elements.js';
import { formulaCompiler } from '../../src/explore/interpreter/formula.js';
import { simulator } from '../../src/explore/random/simulate.js';
import { searchSmaller, smallerDefines } from '../../src/explore/smaller-constants.js';
import { compiled } from '../program/listing.js';
import { brief, fixture, refutation, register } from './programs.js';

const runsOf = (program, count) => {
  const run = simulator(program);
  return Array.from({ length: count }, (_, seed) =>
    run({ seed, threads: 2, operations: 6, keys: 3, watch: new Set() }),
  );
};

test('elements agree with a map, and their digest does not depend on the order of writes', () => {
  const writes = fc.array(fc.tuple(fc.integer({ min: -20, max: 20 }), fc.nat(3)), { maxLength: 60 });
  const write = (list) => list.reduce((elements, [index, value]) => elements.with(index, value), new Elements(() => 0));
  const agrees = (list) => {
    const expected = [...new Map(list)].sort(([a], [b]) => a - b);
    const listed = [];
    write(list).forEach((value, index) => listed.push([index, value]));
    expect(listed).toEqual(expected);
    expect(write(list).digest).toBe(write(expected.filter(([, value]) => value !== 0)).digest);
  };
  fc.assert(fc.property(writes, agrees), { seed: 1, numRuns: 100 });
});

describe('errors', () => {
  test.each([
    ['int v = R->value; Wide[v - 1] = 0; return v;', 'out-of-bounds', 'the index is -1 in Wide[v - 1]'],
    ['int few[2]; int v = R->value; few[v] = 0; return v;', 'out-of-bounds', 'outside 0 to 1'],
    ['Cell* c = malloc; free(c); c->value = 1; return R->value;', 'use-after-free', 'c points to a freed node'],
    ['Cell* c = malloc; free(c); __lock__(c->lock); return R->value;', 'use-after-free', 'in c->lock'],
    ['Cell* c = malloc; free(c); free(c); return R->value;', 'double-free', 'already freed'],
  ])('in %s', async (body, kind, message) => {
    const { failure, steps } = await refutation(register(body, { rest: 'int Wide[100000];' }));
    expect(failure).toMatchObject({ kind, message: expect.stringContaining(message), line: 8 });
    expect(steps.at(-1)).toMatchObject({ kind: 'step', line: 8 });
  });

  test.each([
    'Cell* none = NULL; free(none);',
    'int minus = -7; assert(minus / 2 == -3 && minus % 2 == -1 && (minus + 1) % 2 == 0);',
    'int k = R->value; assert(hash(k) >= 0 && hash(k) == hash(k + 0));',
    'Cell* none = NULL; ghost { Seen[-5] = none->value + 1; } assert(Seen[-5] == 1 && Seen[1000000] == 0);',
  ])('not in %s', async (statement) => {
    const { counterexample, searched } = await brief(
      register(`${statement} return R->value;`, { rest: 'ghost int Seen[];' }),
    );
    expect(counterexample).toBeUndefined();
    expect(searched).not.toEqual([]);
  });
});

describe('a trace', () => {
  test('says who freed a node, and where', async () => {
    const { explanation, heaps } = await refutation(fixture('refuted/queue-reads-freed-dummy'));
    expect(explanation).toEqual(['Node(1) was freed by thread 2 in dequeue() [4] at line 34.']);
    expect(heaps.at(-1).nodes.find(({ name }) => name === 'Node(1)').freed).toBe(true);
  });

  test('marks a reused address', async () => {
    const { failure, reliesOn, heaps } = await refutation(fixture('refuted/stack-reused-address'));
    expect([failure.kind, reliesOn]).toEqual(['not-linearizable', ['reused-address']]);
    expect(heaps.at(-1).nodes).toMatchObject([{ name: 'Node#1', reused: true }]);
  });

  test('shows the hash values, and only the touched elements of a long array', async () => {
    const { steps, heaps } = await refutation(fixture('refuted/table-one-slot-per-bucket'));
    expect(steps.flatMap(({ effects }) => effects)).toEqual(expect.arrayContaining(['hash(1) is 0', 'hash(2) is 0']));
    expect(heaps.at(-1).globals.map(({ name }) => name)).toEqual(['Table[0]']);
  });

  test('shows a local array among the locals, and no step on it', async () => {
    const { steps, heaps } = await refutation(
      register('Cell* at[2]; at[1] = R; int v = at[1]->value; return at[1]->value + v;'),
    );
    const effects = steps.filter(({ kind, line }) => kind === 'step' && line === 8).map(({ effects }) => effects);
    expect(effects).toEqual([['R->value is 1'], ['R->value is 1']]);
    expect(steps.flatMap(({ locals }) => locals)).toContainEqual({ name: 'at[1]', value: 'R', pointer: true });
    expect(heaps.at(-1).nodes.map(({ name }) => name)).toEqual(['R']);
  });
});

describe('a long loop in __init__', () => {
  const table = (last) =>
    register('int v = R->value; Cell* c = Cells[4999]; assert(c->value == 4999); return v;', {
      init: `R = malloc; R->value = 0; for (int i = 0; i <= ${last}; i++) { Cell* c = malloc; c->value = i; Cells[i] = c; }`,
      rest: 'Cell* Cells[5000];',
    });

  test('runs to its end, in the search and in samples', async () => {
    const { counterexample, searched } = await brief(table(4999));
    expect(counterexample).toBeUndefined();
    expect(searched).not.toEqual([]);
    const [{ snapshots, failed }] = runsOf(table(4999), 1);
    expect(failed).toBe(false);
    expect(snapshots[0].nodes.every((node) => !node?.fields.includes(NaN))).toBe(true);
  });

  test.each([
    [4998, 'null-dereference'],
    [5000, 'out-of-bounds'],
  ])('up to %i gives a short trace', async (last, kind) => {
    const { failure, steps, heaps } = await refutation(table(last));
    expect(failure.kind).toBe(kind);
    expect(Math.max(steps.length, heaps.at(-1).nodes.length)).toBeLessThan(50);
  });
});

test('formulas see the hash function of their run, and runs differ in it', () => {
  const program = register('return R->value + 0 * hash(R->value);');
  const hashOf = (value) => formulaCompiler(program)({ kind: 'hash', operand: { kind: 'int', value } }, () => 0);
  const collides = ({ snapshots }) =>
    hashOf(1n)({ snapshots, time: 0 }) === hashOf(2n)({ snapshots, time: snapshots.length - 1 });
  expect(new Set(runsOf(program, 20).map(collides))).toEqual(new Set([true, false]));
});

describe('smaller constants', () => {
  test('keep a size and its mask in step, and leave names for states alone', () => {
    const constants = new Map(Object.entries({ SIZE: 1024n, LAST: 1023n, DELETED: 3n, NONE: -1n }));
    expect(smallerDefines(constants)).toEqual([
      { SIZE: '2', LAST: '1' },
      { SIZE: '4', LAST: '3' },
    ]);
  });

  test('show a bug that needs a full buffer', async () => {
    const text = `const int N = 1000; int Items[N]; int Count = 0;
      spec { int n = 0; bool put() { if (n == N) return false; n = n + 1; return true; } }
      bool put() { atomic { if (Count > N) return false; Items[Count] = 1; Count++; } return true; }`;
    const program = compiled(text);
    expect((await brief(program)).counterexample).toBeUndefined();
    const found = await searchSmaller(program.constants, (defines) => compiled(text, { defines }), { effort: 'brief' });
    expect(found).toMatchObject({ defines: { N: '2' }, counterexample: { failure: { kind: 'out-of-bounds' } } });
  });
});
