import { analyse } from '../../src/encode/analysis.js';
import { plausibleModels } from '../../src/infer/abstraction/flow-models.js';
import { tries } from '../../src/infer/strategy.js';
import { noFeedback } from '../../src/infer/tries/try.js';
import { printExpression } from '../../src/program/print.js';
import { compiled } from '../program/listing.js';
import { fixture } from '../prove/proving.js';

const show = ({ root, outflow, contains }) =>
  [
    printExpression(root),
    ...outflow.map(({ field, holds }) => `${field.name}: ${printExpression(holds.formula)}`),
    printExpression(contains.formula),
  ].join('; ');

function modelsOf(declarations) {
  const program = compiled(`${declarations} bool contains(int key) { return false; }`);
  return [...plausibleModels(analyse(program), program.specification.written)].map(show);
}

const LIST = 'struct N { int key; bool marked; N* next; } N* Head;';

describe('the plausible models', () => {
  test('begin with the sorted list, and name none twice', () => {
    const models = modelsOf(LIST);
    expect(models[0]).toBe('Head; next: x->key < k; x->key == k');
    expect(models).toContain('Head; next: x->key != k; !x->marked && x->key == k');
    expect(models).toContain('Head; next: x->marked || x->key < k; !x->marked && x->key == k');
    expect(new Set(models).size).toBe(models.length);
  });

  test('include internal and external trees, either way round', () => {
    expect(modelsOf('struct N { int key; N* a, b; } N* Root;')).toEqual(
      expect.arrayContaining([
        'Root; a: x->key > k; b: x->key < k; x->key == k',
        'Root; a: x->key < k; b: x->key > k; x->key == k',
        'Root; a: x->key > k; b: x->key <= k; x->a == NULL && x->key == k',
      ]),
    );
  });

  test('keep what is written', () => {
    const outflow = 'def @outflow[next](N* x, int k) { k > x->key }';
    const edges = modelsOf(`${LIST} ${outflow}`).map((model) => model.split('; ')[1]);
    expect(new Set(edges)).toEqual(new Set(['next: k > x->key']));
    expect(modelsOf(`${LIST} ${outflow} def @contains(N* x, int k) { k == x->key }`)).toEqual([
      'Head; next: k > x->key; k == x->key',
    ]);
  });

  test('are none without a key', () => expect(modelsOf('struct N { N* next; } N* Head;')).toEqual([]));
});

test.each([
  ['coarse-list', 'Head; next: x->key < k; x->key == k'],
  ['lazy-list', 'Head; next: x->key < k; !x->marked && x->key == k'],
  ['spliced-tree', 'Root; left: x->key > k; right: x->key < k; !x->deleted && x->key == k'],
])('the runs of %s choose its model', (name, model) => {
  const [first] = tries(compiled(fixture(`verified/${name}`)), {}, noFeedback());
  expect(show(first.make().plan.flowModel)).toBe(model);
});
