import { FlowLemmas } from '../../src/encode/flow/lemmas.js';
import { arbitraryHeap } from '../../src/encode/symbolic/heap.js';
import { Random } from '../../src/explore/random/random.js';
import { and } from '../../src/logic/term.js';
import { MAX } from '../../src/program/builders.js';
import { Model, range, someNode } from './concrete.js';
import { addresses, INTEGERS, KEYS, meaningsOf, MODELS, pathsOf, randomHeap, scopeFor, VALUES } from './heaps.js';

const HEAPS = 150;
const INSTANCES = 40;

/** Every lemma, as a function of two nodes and three integers. */
function lemmasFor(model, isLevel = false) {
  const scope = scopeFor(model, { passingKey: MAX });
  const { flowModel } = scope.plan;
  // As a level, the model stands beside a main flow that goes nowhere.
  if (isLevel) scope.plan.flowModel = { ...flowModel, outflow: [], levels: [flowModel] };
  const along = isLevel ? flowModel.outflow[0].field : undefined;
  const lemmas = new FlowLemmas(scope, along);
  const heap = arbitraryHeap(scope);
  const [node, other] = ['x', 'y'].map((name) => someNode(scope, scope.program.structs[0], name));
  const [key, low, high] = ['k', 'low', 'high'].map((name) => scope.names.fresh(name, 'Int'));
  const hasFlow = { kind: 'has-flow', heap, node };
  const covers = { kind: 'flow-range', heap, node, low, high };
  const terms = {
    ofKey: lemmas.ofKey(heap, key),
    ofNode: lemmas.ofNode(heap, node),
    ofRangeOfKeys: lemmas.ofRangeOfKeys(heap, node, key),
    ofStep: lemmas.ofStep(heap, node, key),
    instance: [lemmas.instance(hasFlow, key), lemmas.instance(covers, key)],
    ofRange: lemmas.ofRange(covers),
    witness: [hasFlow, covers].flatMap((atom) => lemmas.witness(atom).facts),
    ofDepth: lemmas.ofDepth(heap, node, key),
    ofFork: lemmas.ofFork(heap, node, key, low),
    ofLast: lemmas.ofLast(heap, key),
    ofLeast: lemmas.ofLeast(heap, key),
    hasOneParent: lemmas.hasOneParent(heap, [node, other], [key, low]),
  };
  const values = new Model();
  const variables = [node, other, key, low, high];
  const compiled = Object.entries(terms).map(([name, term]) => [
    name,
    values.compile(and(...[term].flat()), variables),
  ]);
  return { scope, values, version: heap.version, compiled };
}

/** The names of the lemmas that fail in some heap, and how many heaps had long or forking paths. */
function survey(model, { isTree = true, isLevel = false, distort = (meanings) => meanings, heaps = HEAPS } = {}) {
  const { scope, values, version, compiled } = lemmasFor(model, isLevel);
  const random = new Random(1);
  const found = { broken: new Set(), deep: 0, forked: 0, empty: 0 };
  for (let count = 0; count < heaps; count++) {
    const heap = randomHeap(model, random, { isTree });
    values.load({ [version]: distort(meaningsOf(scope, model, heap, random.pick(INTEGERS))) }, VALUES);
    for (let instance = 0; instance < INSTANCES; instance++) {
      const nodes = range(1, 2).map(() => random.pick(addresses(heap)));
      const args = [...nodes, ...range(1, 3).map(() => random.pick(INTEGERS))];
      for (const [name, holds] of compiled) if (!holds(...args)) found.broken.add(name);
    }
    const paths = KEYS.map((key) => pathsOf(model, heap).get(key));
    found.deep += +paths.some((path) => path.length >= 3);
    found.forked += +paths.some((a) => paths.some((b) => a.some((x, depth) => b[depth] && b[depth] !== x)));
    found.empty += +paths.every((path) => path.length === 0);
  }
  return { ...found, broken: [...found.broken] };
}

test.each(MODELS)('the flow lemmas hold of $name', (model) => {
  const { broken, deep, forked, empty } = survey(model);
  expect(broken).toEqual([]);
  expect(deep).toBeGreaterThan(HEAPS / 5);
  expect(empty).toBeGreaterThan(0);
  if (!model.isList) expect(forked).toBeGreaterThan(HEAPS / 10);
});

test('they hold of an upper level', () => expect(survey(MODELS[0], { isLevel: true }).broken).toEqual([]));

test('no lemma is left out', () => {
  const notLemmas = [
    'constructor',
    'flowOf',
    'root',
    'successor',
    'decides',
    'valueAt',
    'contents',
    'tree',
    'givesValue',
    'holds',
  ];
  const methods = Object.getOwnPropertyNames(FlowLemmas.prototype).filter((name) => !notLemmas.includes(name));
  const tested = lemmasFor(MODELS[0]).compiled.map(([name]) => name);
  expect(tested.sort()).toEqual(methods.sort());
});

describe('the survey notices', () => {
  const tree = MODELS.find(({ name }) => name === 'a search tree');

  test('a node with two parents', () => {
    const { broken } = survey(tree, { isTree: false });
    expect(broken).toEqual(expect.arrayContaining(['hasOneParent', 'ofDepth', 'ofFork']));
  });

  test.each([
    ['_flow', 'ofKey', (reaches) => (x, k) => x === 0 || reaches(x, k)],
    ['_published', 'ofNode', (published) => (x) => x !== 2 && published(x)],
    ['_member', 'ofStep', () => () => false],
    ['_value', 'ofStep', (value) => (k) => value(k) + 1],
    ['_least', 'ofLeast', () => () => VALUES.MAX],
    ['_covers', 'instance', (covers) => (x, low, high) => covers(x, low + 1, high)],
    ['_covers', 'ofRange', (covers) => (x, low, high) => covers(x, low + 1, high)],
    ['_someKey', 'witness', () => () => 3],
    ['_missingKey', 'witness', () => (_x, low) => low],
    ['_end', 'ofDepth', (end) => (k) => end(k) + 1],
    ['_at', 'ofDepth', (at) => (_k, depth) => at(3, depth)],
    ['_fork', 'ofFork', (fork) => (a, b) => fork(a, b) - 1],
    ['_last', 'ofLast', (last) => () => last(3)],
  ])('a wrong %s in %s', (name, lemma, wrong) => {
    const distort = (meanings) => ({ ...meanings, [name]: wrong(meanings[name]) });
    expect(survey(tree, { distort, heaps: 20 }).broken).toContain(lemma);
  });
});
