import { constant, FALSE, not } from '../../src/logic/term.js';
import { allHold, finalCheck } from '../../src/prove/final-check.js';
import { SessionPool } from '../../src/solver/session-pool.js';
import { fixture, proved, startSolver } from './proving.js';

const pool = new SessionPool(startSolver, 2);
let system, solution, used;

beforeAll(async () => {
  ({ system, solution } = await proved(fixture('verified/counter'), { minimise: true }));
  used = system.relations.filter((relation) => solution.get(relation).length > 0);
});
afterAll(() => pool.close());

const passes = async (offered, options) => allHold(system, await finalCheck(system, offered, pool, options));
const changed = (relation, change) => new Map(solution).set(relation, change(solution.get(relation)));
const everywhere = (conjuncts) => new Map(system.relations.map((relation) => [relation, conjuncts]));

test('the solution passes', async () => {
  expect(used.length).toBeGreaterThan(0);
  expect(await passes(solution)).toBe(true);
});

test('it fails without a needed conjunct', async () => {
  const relation = used.find((relation) => solution.get(relation).length === 1) ?? used[0];
  expect(await passes(changed(relation, (conjuncts) => conjuncts.slice(1)))).toBe(false);
});

test('it fails with a false conjunct in any relation', async () => {
  for (const relation of used)
    expect(await passes(changed(relation, (conjuncts) => [...conjuncts, not(conjuncts[0])]))).toBe(false);
});

test('false everywhere fails, and so does true', async () => {
  expect(await passes(everywhere([FALSE]))).toBe(false);
  expect(await passes(everywhere([]))).toBe(false);
});

test('a conjunct may mention only parameters', async () => {
  const stray = changed(used[0], (conjuncts) => [...conjuncts, constant('stray', 'Bool')]);
  await expect(passes(stray)).rejects.toThrow('mentions more than its parameters');
});

test('a check that stops early is no success', async () => {
  expect(await passes(everywhere([FALSE]), { stopsAt: () => true })).toBe(false);
});

test('only unsat for every clause of a system that has some is a success', () => {
  const answers = () => new Map(system.clauses.map((clause) => [clause, 'unsat']));
  expect(allHold(system, answers())).toBe(true);
  expect(allHold(system, answers().set(system.clauses[0], 'unknown'))).toBe(false);
  expect(allHold(system, new Map([...answers()].slice(1)))).toBe(false);
  expect(allHold({ relations: [], clauses: [] }, new Map())).toBe(false);
});
