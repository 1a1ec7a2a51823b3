import { execa } from 'execa';
import { printModel, printSystem, substitutionScripts } from '../../src/logic/chc-print.js';
import { toPlainSystem } from '../../src/logic/chc.js';
import { clauseScript } from '../../src/logic/query.js';
import * as t from '../../src/logic/term.js';
import { valueOf } from '../../src/logic/value.js';
import { solverStarter } from '../../src/solver/start.js';
import { clause, holds } from '../support/horn.js';
import { testWith } from '../support/solvers.js';

const [x, parameter] = ['x', 'p'].map((name) => t.constant(name, 'Int'));
const CASES = [
  [7, 2, 1],
  [-7, -2, -1],
  [6, 2, 0],
  [-6, -2, 0],
  [0, 0, 0],
  [-2, 0, -2],
];

test.each(CASES)('%d by 3 gives %d and leaves %d', (dividend, ...results) => {
  const values = new Map([[x, BigInt(dividend)]]);
  expect([t.quotient(x, 3), t.remainder(x, 3)].map((term) => valueOf(term, values))).toEqual(results.map(BigInt));
  expect([t.quotient(t.int(dividend), 3), t.remainder(t.int(dividend), 3)]).toEqual(results.map(t.int));
});

test.each([0, -1, x])('a divisor must be a positive literal (%#)', (divisor) => {
  expect(() => t.quotient(x, divisor)).toThrow('positive literal');
});

const even = { name: 'Even', description: '', parameters: [parameter] };
const solution = new Map([[even, [t.equal(t.remainder(parameter, 2), t.int(0))]]]);
const results = (whole, rest) =>
  t.and(t.equal(t.quotient(x, 3), t.int(whole)), t.equal(t.remainder(x, 3), t.int(rest)));
const clauses = [
  ...CASES.map(([dividend, ...rest]) => clause('right', [t.equal(x, t.int(dividend))], [], results(...rest))),
  ...CASES.map(([dividend, ...rest]) => clause('wrong', [t.equal(x, t.int(dividend))], [], t.not(results(...rest)))),
  clause('right', [], [holds(even, [x])], holds(even, [t.minus(x, t.int(2))])),
  clause('wrong', [], [holds(even, [x])], holds(even, [t.quotient(x, 2)])),
];

async function embedded(script) {
  const solver = solverStarter('wasm')();
  return solver.send(script).finally(() => solver.close());
}
const installed =
  (command, ...flags) =>
  async (input) =>
    (await execa(command, flags, { input })).stdout;

for (const [name, run] of [
  ['wasm', embedded],
  ['z3', installed('z3', '-in')],
  ['cvc5', installed('cvc5', '--strict-parsing', '--lang=smt2')],
])
  testWith(name)(`${name} divides as C does, in conditions and in Horn clauses`, async () => {
    const plain = toPlainSystem({ relations: [even], clauses });
    const horn = substitutionScripts(printSystem(plain), printModel(plain, solution)).slice(0, clauses.length);
    const scripts = [...clauses.map((each) => clauseScript(each, solution)), ...horn];
    const expected = clauses.map(({ id }) => (id === 'right' ? 'unsat' : 'sat'));
    expect((await run(scripts.join('(reset)\n'))).trim().split(/\s+/)).toEqual([...expected, ...expected]);
  });
