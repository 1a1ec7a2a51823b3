import fc from 'fast-check';
import { readModel } from '../../src/logic/chc-model.js';
import { printModel, printSystem, substitutionScripts } from '../../src/logic/chc-print.js';
import { toPlainSystem } from '../../src/logic/chc.js';
import { clauseScript } from '../../src/logic/query.js';
import { parseSExpressions } from '../../src/logic/sexpr.js';
import { printTerm } from '../../src/logic/smtlib.js';
import * as T from '../../src/logic/term.js';
import { sessionSolver } from '../../src/solver/batch.js';
import { solverStarter } from '../../src/solver/start.js';
import { clause, expectChcComp, holds } from '../support/horn.js';

const controller = new AbortController();
const solve = sessionSolver(solverStarter('auto', { signal: controller.signal }));
afterAll(() => controller.abort());

const [low, high] = [T.constant('low', 'Int'), T.constant('high', 'Int')];
const ordered = { name: 'Ordered', description: '', parameters: [low, high] };
const solution = new Map([[ordered, [T.atMost(low, high)]]]);

const next = T.declareSymbol('next', ['Node'], 'Node');
const key = T.declareSymbol('key', ['Node'], 'Int');
const [x, y] = [T.constant('x', 'Node'), T.constant('y', 'Node')];
const node = T.bound('node', 'Node');
const written = T.defineSymbol('written', [node], T.ite(T.equal(node, x), y, T.apply(next, [node])));

const { formula, number } = fc.letrec((tie) => {
  const either = (...choices) => fc.oneof({ maxDepth: 2 }, ...choices);
  const built = (make, ...parts) => fc.tuple(...parts.map(tie)).map((args) => make(...args));
  const applied = (symbol) => built((arg) => T.apply(symbol, [arg]), 'pointer');
  return {
    pointer: either(
      fc.constantFrom(x, y),
      applied(next),
      applied(written),
      built(T.ite, 'formula', 'pointer', 'pointer'),
    ),
    number: either(applied(key), fc.constantFrom(T.int(0), T.int(1)), built(T.plus, 'number', 'number')),
    formula: either(
      fc.constantFrom(T.equal(x, y), T.equal(T.apply(next, [x]), y)),
      built(T.equal, 'pointer', 'pointer'),
      built(T.atMost, 'number', 'number'),
      built(T.implies, 'formula', 'formula'),
    ),
  };
});
const application = fc.tuple(number, number, formula).map(([a, b, guard]) => holds(ordered, [a, b], guard));
const clauses = fc
  .tuple(fc.array(formula, { maxLength: 3 }), fc.array(application, { maxLength: 2 }), fc.oneof(formula, application))
  .map((parts) => clause('random', ...parts));

test('a translated clause is in CHC-COMP form, and holds under the model exactly if the original does', async () => {
  const seen = new Set();
  for (const original of fc.sample(clauses, { seed: 1, numRuns: 40 })) {
    const plain = toPlainSystem({ relations: [ordered], clauses: [original] });
    const text = printSystem(plain);
    expectChcComp(parseSExpressions(text));
    const [translated, ...added] = substitutionScripts(text, printModel(plain, solution));
    const expected = await solve(clauseScript(original, solution));
    expect(await solve(translated)).toBe(expected);
    if (!seen.has(expected)) for (const script of added) expect(await solve(script)).toBe('unsat');
    seen.add(expected);
  }
  expect(seen).toEqual(new Set(['sat', 'unsat']));
});

test('equal arguments give equal values, and no others do', async () => {
  const sameKey = T.equal(T.apply(key, [T.apply(next, [x])]), T.apply(key, [T.apply(next, [y])]));
  const plain = toPlainSystem({
    relations: [],
    clauses: [clause('congruent', [T.equal(x, y)], [], sameKey), clause('unrelated', [], [], sameKey)],
  });
  const answers = [];
  for (const script of substitutionScripts(printSystem(plain), printModel(plain, new Map())))
    answers.push(await solve(script));
  expect(answers).toEqual(['unsat', 'sat', 'unsat']);
});

test('a chain of definitions that each use the last twice stays small', () => {
  const n = T.bound('n', 'Int');
  let last = T.defineSymbol('f', [n], T.plus(n, n));
  for (let level = 0; level < 40; level++) {
    const call = T.apply(last, [T.plus(n, T.int(1))]);
    last = T.defineSymbol(`f${level}`, [n], T.plus(call, call));
  }
  const goal = T.less(T.int(0), T.apply(last, [low]));
  expect(printSystem(toPlainSystem({ relations: [], clauses: [clause('chain', [], [], goal)] })).length).toBeLessThan(
    10_000,
  );
});

test('names that clash are told apart', () => {
  const violated = { name: 'Violated', description: '', parameters: [T.constant('é', 'Int'), T.constant('è', 'Int')] };
  const shadow = T.constant('Violated', 'Int');
  const system = {
    relations: [violated],
    clauses: [clause('clash', [], [holds(violated, [low, low], T.FALSE)], holds(violated, [shadow, shadow]))],
  };
  expectChcComp(parseSExpressions(printSystem(toPlainSystem(system))));
});

describe('reading a model', () => {
  const plain = toPlainSystem({ relations: [ordered], clauses: [] });
  const read = (body) => readModel(`((define-fun Ordered ((a Int) (b Int)) Bool ${body}))`, plain);

  test('follows lets, and splits conjunctions', () => {
    const conjuncts = read('(let ((a (+ a (* (- 1) b)))) (and (>= 0 a) (not (= b 2))))').get(ordered);
    expect(conjuncts.map((term) => printTerm(term))).toEqual(['(<= (+ low (* (- 1) high)) 0)', '(not (= high 2))']);
  });

  test.each(['(exists ((c Int)) (< a c))', '(= (mod a 2) 0)', '(= (* a b) 0)', '(< a c)', '(and a b)', 'a', '(< a b'])(
    'gives up on %s',
    (body) => expect(read(body)).toBeUndefined(),
  );
});
