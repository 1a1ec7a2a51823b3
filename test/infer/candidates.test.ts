import { Random } from '../../src/explore/random/random.js';
import { Candidates } from '../../src/infer/candidates/candidates.js';
import { assignments, indices, randomClause, satisfies, truthTable } from './truth-tables.js';

const ATOMS = 6;

/** Only the first atom serves as an excuse, as a test for NULL does for a field. */
function randomVocabulary(random) {
  const excuses = indices(ATOMS).map((atom) => (atom > 0 && random.chance(0.2) ? [0] : []));
  const family = () => indices(1 + random.below(4)).map(() => randomClause(random, ATOMS, 4));
  return {
    atoms: indices(ATOMS),
    excuses,
    families: indices(1 + random.below(3)).map(family),
    background: [],
    excused: (literals) => [...new Set([...literals.flatMap((literal) => excuses[literal >> 1]), ...literals])],
  };
}

/** At most one literal from each list. */
const choices = (family) =>
  family.reduce(
    (partial, list) => partial.flatMap((chosen) => [chosen, ...list.map((literal) => [...chosen, literal])]),
    [[]],
  );

test('after each state, the strongest candidates mean what all survivors do', () => {
  const random = new Random(3);
  let informative = 0;
  for (let round = 0; round < 150; round++) {
    const vocabulary = randomVocabulary(random);
    const candidates = new Candidates(vocabulary);
    const all = vocabulary.families.flatMap(choices);
    let survivors = all;
    for (const values of indices(6).map(() => random.pick(assignments(ATOMS)))) {
      candidates.observe(values);
      survivors = survivors.filter((literals) => satisfies(values, vocabulary.excused(literals)));
      const table = truthTable(ATOMS, survivors.map(vocabulary.excused));
      expect(all.filter((literals) => candidates.survives(literals))).toEqual(survivors);
      expect(truthTable(ATOMS, candidates.strongest())).toBe(table);
      informative += +table.includes('0');
    }
  }
  expect(informative).toBeGreaterThan(400);
});

test('before any state, the strongest candidate is false', () => {
  expect(new Candidates(randomVocabulary(new Random(1))).strongest()).toEqual([[]]);
});
