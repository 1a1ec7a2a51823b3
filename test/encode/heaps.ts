// Small random heaps under several flow models, and their paths computed by plain reachability.
import { binary, fieldOf, use } from '../../src/program/builders.js';
import { compiled } from '../program/listing.js';
import { CONSTANTS, memoryMeanings, range, scopeOf } from './concrete.js';

export const [MIN, MAX] = [0, 7];
export const KEYS = range(MIN, MAX);
/** With a key on each side that has no path. */
export const INTEGERS = range(MIN - 1, MAX + 1);
export const VALUES = { ...CONSTANTS, MIN, MAX, Head: 1 };
export const FIELDS = ['key', 'marked', 'left', 'right'];

/** Each model is given twice: as the encoder reads it, and in JavaScript. */
export const MODELS = [
  {
    name: 'a sorted list',
    outflow: { right: 'x->key < k' },
    next: (x, k) => (x.key < k ? x.right : 0),
  },
  {
    name: 'a list whose marked nodes pass every key',
    outflow: { right: 'x->marked || x->key < k' },
    next: (x, k) => (x.marked || x.key < k ? x.right : 0),
  },
  {
    name: 'an unsorted list below a header',
    root: 'Head->right',
    outflow: { right: 'x->key != k' },
    next: (x, k) => (x.key !== k ? x.right : 0),
  },
  {
    name: 'a search tree',
    outflow: { left: 'k < x->key', right: 'k > x->key' },
    next: (x, k) => (k < x.key ? x.left : k > x.key ? x.right : 0),
  },
  {
    name: 'a tree whose outflows overlap',
    outflow: { left: 'x->marked || k < x->key', right: 'true' },
    next: (x, k) => (x.marked || k < x.key ? x.left : x.right),
  },
].map((model) => ({ root: 'Root', isList: !model.outflow.left, ...model }));

export function scopeFor({ root, outflow }, choices = {}) {
  const program = compiled(`
    struct Node { int key; bool marked; Node* left, right; }
    Node* Root;
    Node* Head;
    def @invariant { [MIN, MAX] in ${root}->_flow }
    def @contains(Node* x, int k) { x->key == k && !x->marked }
    ${Object.entries(outflow)
      .map(([field, holds]) => `def @outflow[${field}](Node* x, int k) { ${holds} }`)
      .join('\n')}
    void __init__() { Head = malloc; }
    void maintenance() { <Root, Head->key, Head->marked, Head->left, Head->right> = <Head, 0, true, NULL, NULL>; }
  `);
  const { written } = program.specification;
  const { node, key } = written.contains;
  const formula = binary(fieldOf(use(node), program.structs[0].fields[0]), '-', use(key));
  return scopeOf(program, { flowModel: { ...written, value: { node, key, formula } }, ...choices });
}

export const addresses = ({ nodes }) => range(0, nodes.length - 1);

/** Each key's path, or undefined if it runs into a cycle. */
export function pathsOf(model, heap) {
  const follow = (key) => {
    const path = [];
    let node = model.root === 'Root' ? heap.Root : heap.nodes[VALUES.Head].right;
    for (; node !== 0; node = model.next(heap.nodes[node], key)) {
      if (path.includes(node)) return undefined;
      path.push(node);
    }
    return path;
  };
  return new Map(INTEGERS.map((key) => [key, KEYS.includes(key) ? follow(key) : []]));
}

export function hasOneParent(paths) {
  const parents = new Map();
  const agrees = (node, parent) => (parents.get(node) ?? parents.set(node, parent).get(node)) === parent;
  return [...paths.values()].every((path) => path.every((node, depth) => agrees(node, path[depth - 1] ?? 0)));
}

export const allEnd = (paths) => [...paths.values()].every(Boolean);

export function isMember({ nodes }, path, key) {
  const last = nodes[path.at(-1)];
  return !!last && last.key === key && !last.marked;
}

/** The models give each key a value that tells which node its path ends at. */
export const valueOf = ({ nodes }, path, key) => (nodes[path.at(-1)]?.key ?? 0) - key;

/** The published nodes, and all that they or the globals lead to. */
export function closureOf(heap) {
  const reached = new Set([heap.Root, VALUES.Head, ...addresses(heap).filter((x) => heap.nodes[x]?.published)]);
  for (const x of reached) if (x !== 0) reached.add(heap.nodes[x].left).add(heap.nodes[x].right);
  reached.delete(0);
  return reached;
}

/** An orderly structure with a few edges bent at random, and some private nodes after the published ones. */
function anyHeap(model, random, privateNodes) {
  const size = 1 + random.below(7);
  const keys = range(1, size).map(() => random.pick(KEYS));
  if (model.isList) keys.sort();
  const node = (key, published) => ({ key, marked: +random.chance(0.25), left: 0, right: 0, published });
  const nodes = [undefined, ...keys.map((key) => node(key, true))];
  for (const x of range(2, size)) {
    const sideAt = (parent) => (!model.isList && nodes[x].key < nodes[parent].key ? 'left' : 'right');
    let parent = 1;
    while (nodes[parent][sideAt(parent)]) parent = nodes[parent][sideAt(parent)];
    nodes[parent][sideAt(parent)] = x;
  }
  for (let bends = random.below(4); bends > 0; bends--)
    nodes[1 + random.below(size)][random.pick(['left', 'right'])] = random.below(size + 1);
  const anyPointer = () => (random.chance(0.4) ? 0 : random.below(size + privateNodes + 1));
  for (let count = 0; count < privateNodes; count++)
    nodes.push({ ...node(random.pick(KEYS), false), left: anyPointer(), right: anyPointer() });
  return { Root: random.chance(0.85) ? 1 : random.below(size + 1), nodes };
}

export function randomHeap(model, random, { privateNodes = 1, isTree = true } = {}) {
  for (;;) {
    const heap = anyHeap(model, random, privateNodes);
    const paths = pathsOf(model, heap);
    if (allEnd(paths) && hasOneParent(paths) === isTree) return heap;
  }
}

/** Every declared function of a heap version. Where docs/lemmas.md leaves a value open, it is `junk`. */
export function meaningsOf({ program }, model, heap, junk) {
  const [struct] = program.structs;
  const nodes = heap.nodes.map((x) => x && { struct, published: x.published, fields: FIELDS.map((name) => x[name]) });
  const paths = pathsOf(model, heap);
  const reaches = (x, k) => paths.get(k).includes(x);
  const someKey = (x) => KEYS.find((k) => reaches(x, k));
  const missingKey = (x, low, high) => INTEGERS.find((k) => low <= k && k <= high && !reaches(x, k));
  const longest = [...paths.values()].reduce((a, b) => (b.length > a.length ? b : a));
  return {
    ...memoryMeanings(program, { globals: [heap.Root, VALUES.Head], nodes }),
    _flow: reaches,
    _hasFlow: (x) => someKey(x) !== undefined,
    _covers: (x, low, high) => missingKey(x, low, high) === undefined,
    _member: (k) => isMember(heap, paths.get(k), k),
    _value: (k) => valueOf(heap, paths.get(k), k),
    _least: () => KEYS.find((k) => k > MIN && isMember(heap, paths.get(k), k)) ?? MAX,
    _depth: (x) => paths.get(someKey(x))?.indexOf(x) ?? junk,
    _end: (k) => paths.get(k).length - 1,
    _last: (k) => paths.get(k).at(-1) ?? 0,
    _at: model.isList ? (depth) => longest[depth] ?? 0 : (k, depth) => paths.get(k)[depth] ?? 0,
    _fork: (a, b) => paths.get(a).findLastIndex((x) => reaches(x, b)),
    _someKey: (x) => someKey(x) ?? junk,
    _missingKey: (x, low, high) => missingKey(x, low, high) ?? junk,
  };
}
