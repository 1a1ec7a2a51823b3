// The encoder's `past`, against the explorer's, which looks through the snapshots of a run.
import { evaluate } from '../../src/encode/symbolic/evaluate.js';
import { arbitraryHeap } from '../../src/encode/symbolic/heap.js';
import { History } from '../../src/encode/symbolic/history.js';
import { memoryOf } from '../../src/encode/symbolic/memory.js';
import { sortOf } from '../../src/encode/horn/signature.js';
import { formulaCompiler } from '../../src/explore/interpreter/formula.js';
import { Random } from '../../src/explore/random/random.js';
import { TRUE } from '../../src/logic/term.js';
import { memoryMeanings, Model, range, scopeOf } from './concrete.js';
import { constantsOf, fixture, nodesOf, runsOf } from './runs.js';

const STEPS = 5;
const FORMULAS = [
  'Head->next->key == k',
  'Head->next->next->key > k',
  '!x->marked',
  'x->next != now(x->next)',
  'Head->next == x',
  'x == NULL || x->next->key == k',
];

const withFormula = (formula) =>
  fixture('harris-list', `def @hypothesis[h](Node* x, int k) { past(${formula}) ==> false }`);

/** Ways to build the history of the heaps at moments 0 to `STEPS`. */
const HISTORIES = {
  stepwise: (scope, [first, ...later], self) =>
    later.reduce((history, heap) => history.afterStep(heap), History.starting(scope, first, self)),
  afterSteps: (scope, heaps, self) => History.starting(scope, heaps[0], self).afterSteps(heaps.at(-1)),
  arbitrary: (scope, heaps, self) => History.arbitrary(scope, heaps.at(-1), self),
  including: (scope, heaps, self) => History.arbitrary(scope, heaps.at(-1), self).including(heaps[2], TRUE),
};

function survey(formula, histories) {
  const program = withFormula(formula);
  const [{ parameters, premises }] = program.hypotheses;
  const [past] = premises;
  const scope = scopeOf(program);
  const self = scope.signature.SELF;
  const heaps = range(0, STEPS).map(() => arbitraryHeap(scope));
  const variables = parameters.map(({ name, type }) => scope.names.fresh(name, sortOf(type)));
  const values = new Map(parameters.map((parameter, index) => [parameter, variables[index]]));
  const model = new Model();
  const encoded = Object.entries(histories).map(([name, build]) => {
    const view = { heap: heaps.at(-1), self, values, history: build(scope, heaps, self) };
    return [name, model.compile(evaluate(scope, past, view), variables)];
  });
  const compile = (expression, slots) => formulaCompiler(program)(expression, (variable) => slots.indexOf(variable));
  const memory = memoryOf(past.body);
  const [held, holds] = [compile(past, parameters), compile(past.body, parameters)];
  const remembered = compile({ kind: 'past', body: memory.body }, memory.parameters);

  const random = new Random(3);
  const found = { broken: new Set(), onlyEarlier: 0, never: 0 };
  for (const { snapshots } of runsOf(program, 10))
    for (let since = 0; since + STEPS < snapshots.length; since++) {
      const time = since + STEPS;
      const at = (values) => ({ snapshots, since, time, self: 1, values });
      const _pastBefore = (...args) => remembered(at(args)) === 1;
      const meanings = (index) => ({ ...memoryMeanings(program, snapshots[since + index]), _pastBefore });
      const versions = Object.fromEntries(heaps.map(({ version }, index) => [version, meanings(index)]));
      model.load(versions, constantsOf(program, snapshots[0]));
      for (const x of nodesOf(snapshots[time], program.structs[0])) {
        const args = [x, 1 + random.below(3)];
        const expected = +(held(at(args)) === 1);
        for (const [name, actual] of encoded) if (actual(...args) !== expected) found.broken.add(name);
        found.onlyEarlier += +(expected && holds(at(args)) !== 1);
        found.never += 1 - expected;
      }
    }
  return { ...found, broken: [...found.broken] };
}

test.each(FORMULAS)('every history agrees with the run on past(%s)', (formula) => {
  const { broken, onlyEarlier, never } = survey(formula, HISTORIES);
  expect(broken).toEqual([]);
  expect(Math.min(onlyEarlier, never)).toBeGreaterThan(10);
});

test('the survey notices a history that skips a step', () => {
  const skipping = (scope, heaps, self) => HISTORIES.stepwise(scope, heaps.toSpliced(1, 2), self);
  expect(survey('Head->next == x', { skipping }).broken).toEqual(['skipping']);
});

test('formulas share a relation exactly if they differ only in their rigid parts', () => {
  const keyOf = (formula) => memoryOf(withFormula(formula).hypotheses[0].premises[0].body).key;
  expect(keyOf('x->key == k')).toBe(keyOf('now(x->next)->key == now(k + 1)'));
  const different = [
    'x->key == k',
    'x->next->key == k',
    'x->key - (k - k) == 0',
    'x->key - k - k == 0',
    'k == k',
    'x == x',
  ];
  expect(new Set(different.map(keyOf)).size).toBe(different.length);
});
