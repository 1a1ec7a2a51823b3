import { Random } from '../../src/explore/random/random.js';
import { irredundant, negate } from '../../src/infer/candidates/implication.js';
import { indices, randomClause, truthTable } from './truth-tables.js';

const ATOMS = 6;
const [a, b, c] = [0, 2, 4];

test('with the background, the kept clauses mean what all of them do', () => {
  const random = new Random(1);
  let shortened = 0;
  for (let round = 0; round < 1000; round++) {
    const background = indices(random.below(4)).map(() => randomClause(random, ATOMS, 3));
    const clauses = indices(random.below(14)).map(() => randomClause(random, ATOMS, 4));
    const kept = irredundant(ATOMS, clauses, background);
    const table = truthTable(ATOMS, [...background, ...clauses]);
    expect([clauses, background, truthTable(ATOMS, [...background, ...kept])]).toEqual([clauses, background, table]);
    shortened += +(table.includes('1') && kept.length < clauses.length);
  }
  expect(shortened).toBeGreaterThan(300);
});

test('a clause goes if later ones imply it', () => {
  const chain = [
    [negate(a), b],
    [negate(b), c],
  ];
  expect(irredundant(3, [[negate(a), c], ...chain], [])).toEqual(chain);
});

test('a clause is not implied by its own consequence', () => {
  const clauses = [[c], [negate(a), b], [negate(c), a]];
  expect(irredundant(3, clauses, []).flat().sort()).toEqual([a, b, c]);
});

test('what the background says is not repeated', () => {
  expect(irredundant(3, [[a], [b], [b, c]], [[negate(a), b]])).toEqual([[a]]);
});

test('a contradiction is the empty clause', () => {
  expect(irredundant(3, [[a], [negate(a), b], [negate(b)]], [])).toEqual([[]]);
});
