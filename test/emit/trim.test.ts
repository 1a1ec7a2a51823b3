import { trimClauses } from '../../src/emit/trim.js';
import { constant, int, less } from '../../src/logic/term.js';
import { solverStarter } from '../../src/solver/start.js';
import { clause, holds } from '../support/horn.js';

const [a, b, c, n] = ['a', 'b', 'c', 'n'].map((name) => constant(name, 'Int'));
const positive = { name: 'Positive', description: '', parameters: [n] };

test('a clause that holds keeps what it needs, and one that fails keeps everything', async () => {
  const facts = [less(c, int(5)), less(a, b)];
  const applications = [holds(positive, [c]), holds(positive, [a])];
  const clauses = [
    clause('holds', facts, applications, holds(positive, [b])),
    clause('fails', facts, applications, less(b, c)),
  ];
  const solution = new Map([[positive, [less(int(0), n)]]]);
  const [trimmed, whole] = await trimClauses(clauses, solution, solverStarter('auto')(), () => {});
  expect(trimmed.body).toEqual([{ facts: [facts[1]], applications: [applications[1]], waypoints: [] }]);
  expect(whole).toEqual(clauses[1]);
});
