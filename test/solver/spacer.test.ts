import { clauseScript } from '../../src/logic/query.js';
import { atMost, constant, distinct, equal, int, less, plus } from '../../src/logic/term.js';
import { sessionSolver } from '../../src/solver/batch.js';
import { connect } from '../../src/solver/connection.js';
import { solveWithSpacer } from '../../src/solver/spacer.js';
import { solverStarter } from '../../src/solver/start.js';
import { clause, holds } from '../support/horn.js';
import { useScratch } from '../support/scratch.js';
import { fakeSolver, testWith } from '../support/solvers.js';

const scratch = useScratch();
const [a, b] = [constant('a', 'Int'), constant('b', 'Int')];
const reach = { name: 'Reach', description: '', parameters: [constant('slow', 'Int'), constant('fast', 'Int')] };

const race = (goal) => ({
  relations: [reach],
  clauses: [
    clause('start', [], [], holds(reach, [int(0), int(0)])),
    clause('step', [], [holds(reach, [a, b])], holds(reach, [plus(a, int(1)), plus(b, int(2))])),
    clause('goal', [equal(b, int(6))], [holds(reach, [a, b], less(int(0), b))], goal),
  ],
});

describe.each(['wasm', 'z3'])('%s', (name) => {
  testWith(name)('finds a solution that satisfies every clause', async () => {
    const controller = new AbortController();
    const start = solverStarter(name, { signal: controller.signal });
    const system = race(atMost(a, b));
    const solution = await solveWithSpacer(system, start, 60);
    const solve = sessionSolver(start);
    for (const each of system.clauses) expect(await solve(clauseScript(each, solution))).toBe('unsat');
    controller.abort();
  });
});

test('finds nothing if a goal can fail', async () => {
  expect(await solveWithSpacer(race(distinct(a, int(3))), solverStarter('auto'), 60)).toBeUndefined();
});

testWith('cvc5')('gives up on cvc5', async () => {
  expect(await solveWithSpacer(race(atMost(a, b)), solverStarter('cvc5'), 60)).toBeUndefined();
});

test('gives up when time runs out, but passes an abort on', async () => {
  const command = { file: fakeSolver(scratch(), 'for (;;);').path, args: [] };
  const system = race(atMost(a, b));
  expect(await solveWithSpacer(system, () => connect('z3', command), 0.2)).toBeUndefined();
  await expect(solveWithSpacer(system, () => connect('z3', command, AbortSignal.abort('stop')), 60)).rejects.toBe(
    'stop',
  );
});
