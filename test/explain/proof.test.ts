import { readFileSync } from 'node:fs';
import { explain } from '../../src/api/explain.js';
import { parse } from '../../src/api/parse.js';
import { FIXED, lineOf } from './programs.js';

const inline = (text) => ({ file: 'test.hind', text });

describe('a set', () => {
  let explanation;
  beforeAll(async () => ({ explanation } = await explain(FIXED)));

  test("a helper's loop has an outline for each call", () => {
    const copies = explanation.outline.filter(({ line }) => line === lineOf(FIXED, 'while'));
    expect(copies.map(({ operation, calls }) => [operation, calls[0].name])).toEqual([
      ['contains', 'find'],
      ['add', 'find'],
    ]);
    expect(copies[1].facts).toContain('node->key == key');
    expect(copies[0].facts.join()).not.toContain('node');
  });

  test('a return says what its result needs', () => {
    const at = (text) => explanation.outline.find(({ line }) => line === lineOf(FIXED, text));
    expect(at('return true')).toMatchObject({ kind: 'return', facts: ['linearized'] });
    expect(at('return false').facts).toEqual(['!linearized', 'past(member(key))']);
  });

  test('a guard has the outline, the tests on the way and the comparison of the CAS', () => {
    expect(explanation.interferences).toMatchObject([
      { operation: 'add', line: lineOf(FIXED, 'CAS'), command: 'pred->next = node;', status: 'proved' },
    ]);
    const { guard } = explanation.interferences[0];
    expect(guard).toEqual(expect.arrayContaining(['node->key == key', 'curr->key > key', 'pred->next == curr']));
    expect(guard).not.toContain('curr->key != key');
  });

  test('the flow model and the invariants can be pasted into the program', async () => {
    const definitions = explanation.abstraction.flatMap(({ facts }) => facts.filter((fact) => fact.startsWith('def')));
    const facts = explanation.invariants.flatMap((group) => group.facts.map((fact) => `(${fact})`));
    expect(definitions).toHaveLength(2);
    const text = `${readFileSync(FIXED, 'utf8')}${definitions.join('\n')}def @invariant(Node* x) { ${facts.join(' && ')} }`;
    expect((await parse(inline(text))).diagnostics).toEqual([]);
  });

  test('the proof keeps fewer facts than the fixpoint', () => {
    const { rounds, kept } = explanation.fixpoint;
    expect(rounds.length).toBeGreaterThan(1);
    expect(kept.outline).toBeLessThan(rounds.at(-1).outline);
  });
});

test('a hypothesis comes with the writes that it was checked against, and says if nothing needs it', async () => {
  const file = 'fixtures/verified/counter-hypothesis.hind';
  const spare = 'def @hypothesis[spare](int v) { past(Counter->left == v) && Counter->left < v ==> false }';
  const { explanation, verdict } = await explain(inline(readFileSync(file, 'utf8') + spare));
  expect(verdict).toBe('verified');
  const unused = explanation.hypotheses.find(({ written }) => written?.name === 'spare');
  expect(unused.written).toMatchObject({ status: 'proved', used: false });
  expect(unused.checkedAgainst.map(({ line }) => line)).toEqual([lineOf(file, 'FAA(Counter->left')]);
  expect(explanation.hypotheses.some(({ written }) => written?.used ?? true)).toBe(true);
  expect(explanation.interferences[0].command).toBe('Counter->left = Counter->left + 1;');
});

test('a failed proof has an outline too, without the facts that others imply', async () => {
  const { explanation, verdict } = await explain('fixtures/unknown/counter-false-hypothesis.hind');
  expect(verdict).toBe('unknown');
  expect(explanation.fixpoint.kept).toBeUndefined();
  expect(explanation.hypotheses[0].written.status).toBe('failed');
  const facts = explanation.invariants.flatMap((group) => group.facts);
  expect(facts).toContain('x->left >= 0');
  expect(facts.filter((fact) => fact.includes('==>'))).toEqual([]);
});

test('a variable that a helper hides gets a prime', async () => {
  const { explanation } = await explain(
    inline(`int G;
      spec { int n = 0; void set(int v) { n = v; } }
      def @abstraction { n == G }
      void __init__() { G = 0; }
      inline void put(int w) { int v = w - 1; G = v + 1; }
      void set(int v) { put(v); }`),
  );
  expect(explanation.interferences).toMatchObject([{ guard: ["v' - 1 == v"], command: 'G = v + 1;' }]);
  expect(explanation.interferences[0].glossary).toEqual([expect.stringContaining("v' is a variable named v")]);
});
