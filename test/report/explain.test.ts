import { renderProof } from '../../src/report/explain/proof.js';
import { conjunction } from '../../src/report/explain/wording.js';

const copy = (operation, call, facts) => ({
  operation,
  calls: [{ name: 'helper', line: call }],
  line: 2,
  column: 3,
  kind: 'loop',
  facts,
  glossary: [],
});

test('copies of a loop share their common facts, and calls are named only where they differ', () => {
  const outline = [copy('get', 7, ['a', 'b']), copy('put', 8, ['a', 'b']), copy('put', 9, ['a', 'c ==> d', 'e'])];
  const lists = 'abstraction effects ghosts invariants calls rely lemmas hypotheses interferences lockOrder races';
  const none = Object.fromEntries(lists.split(' ').map((name) => [name, []]));
  const [listing] = renderProof(
    { file: 'f', text: 'f() {\n\tloop { // \x1b[2J\n' },
    { ...none, outline, fixpoint: { rounds: [] } },
    [{ id: 'put.outline.1', line: 2, answer: 'sat' }],
    { color: false, width: 80 },
  );
  expect(listing.split('\n')).toEqual([
    'Proof outline',
    '  1 | f() {',
    '    |     { a }',
    '    |     in get, put via line 8 also: { b }',
    '    |     in put via line 9 also: { (c ==> d) && e }',
    '  2 |     loop { // \ufffd[2J',
    '    |     ^ not proved: put.outline.1',
  ]);
});

test('a conjunction breaks between its facts, and brackets the loose ones', () => {
  expect(conjunction('{ ', ['a || b', 'past(c || d)', 'e'], ' }', 22)).toEqual([
    '{ (a || b)',
    '  && past(c || d)',
    '  && e }',
  ]);
  expect(conjunction('{ ', [], ' }', 22)).toEqual(['{ true }']);
});
