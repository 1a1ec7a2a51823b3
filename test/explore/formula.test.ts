import { formulaCompiler, writtenFlowModel } from '../../src/explore/interpreter/formula.js';
import { MAX, MIN } from '../../src/explore/random/simulate.js';
import { compiled } from '../program/listing.js';

const programWith = (formula) =>
  compiled(`struct Node { int key; bool marked; Node* next; }
    Node* Head;
    def @contains(Node* n, int k) { n->key == k && !n->marked }
    def @outflow[next](Node* n, int k) { n->key < k }
    def @invariant[shared](Node* n) { [MIN, MAX] in Head->_flow }
    void __init__() { Head = malloc; }
    bool contains(int k) { Node* x = Head->next; loop @invariant(!(${formula})) { return false; } }`);

/** Each node is `[key, next, marked]`, numbered from 1. The first is the head. */
const snapshotOf = ({ structs: [struct] }, nodes) => ({
  globals: [1],
  nodes: [
    undefined,
    ...nodes.map(([key, next, marked = 0, published = true]) => ({ struct, published, fields: [key, marked, next] })),
  ],
});

function evaluate(text, { x = 0, k = 0 }, heaps, rewrite = (formula, _program) => formula) {
  const program = programWith(text);
  const head = program.operations[0].points.find(({ instruction }) => instruction.kind === 'loop');
  const formula = head.instruction.invariants[0].formula.operand;
  const snapshots = heaps.map((nodes) => snapshotOf(program, nodes));
  const holds = formulaCompiler(program, writtenFlowModel(program))(rewrite(formula, program), ({ name }) =>
    name === 'x' ? 0 : 1,
  );
  return holds({ snapshots, since: 0, time: snapshots.length - 1, self: 1, values: [x, k] });
}

// prettier-ignore
const [LINKED, MARKED, UNLINKED, PRIVATE, CYCLE] = [
  [[MIN, 2], [5, 3], [MAX, 0]],
  [[MIN, 2], [5, 3, 1], [MAX, 0]],
  [[MIN, 3], [5, 3, 1], [MAX, 0]],
  [[MIN, 3], [5, 3, 0, false], [MAX, 0]],
  [[MIN, 2], [5, 1], [MAX, 0]],
];

test.each([
  ['x->key == 5', NaN],
  ['!x->marked', NaN],
  ['x != NULL && x->marked', 0],
  ['x->marked && x != NULL', 0],
  ['x->marked && x == NULL', NaN],
  ['x->marked || x == NULL', 1],
  ['x->marked || x != NULL', NaN],
  ['x != NULL ==> x->marked', 1],
  ['x->marked ==> x == NULL', 1],
  ['x->marked ==> x != NULL', NaN],
  ['(x == NULL ? 2 * k - 1 : x->key) == -1', 1],
  ['k in x->_flow || x->_flow != 0 || published(x)', 0],
])('%s is %d when x is NULL', (text, expected) => {
  expect(evaluate(text, {}, [LINKED])).toBe(expected);
});

test.each([
  ['k in x->_flow', { x: 3, k: 5 }, LINKED, 0],
  ['k in x->_flow', { x: 3, k: 6 }, LINKED, 1],
  ['[k, MAX] in x->_flow', { x: 3, k: 6 }, LINKED, 1],
  ['[k, MAX] in x->_flow', { x: 3, k: 5 }, LINKED, 0],
  ['[MIN, k] in x->_flow', { x: 2, k: 5 }, LINKED, 0],
  ['[k, 0] in x->_flow', { x: 2, k: 1 }, UNLINKED, 1],
  ['x->_flow != 0', { x: 2 }, MARKED, 1],
  ['x->_flow != 0', { x: 2 }, UNLINKED, 0],
  ['x->_flow != 0', { x: 3 }, CYCLE, 0],
  ['member(k)', { k: 5 }, LINKED, 1],
  ['member(k)', { k: 5 }, MARKED, 0],
  ['member(k)', { k: 6 }, CYCLE, NaN],
])('flow: %s with %j, case %#', (text, values, heap, expected) => {
  expect(evaluate(text, values, [heap])).toBe(expected);
});

test('past looks back, but only as far as its pointers were published', () => {
  expect(evaluate('past(member(k))', { k: 5 }, [LINKED, MARKED, UNLINKED])).toBe(1);
  expect(evaluate('past(member(k))', { k: 5 }, [MARKED, UNLINKED])).toBe(0);
  expect(evaluate('past(!x->marked)', { x: 2 }, [PRIVATE, MARKED])).toBe(0);
  expect(evaluate('past(Head->next != now(Head->next))', {}, [LINKED, UNLINKED])).toBe(1);
});

test('the atoms that only inference writes', () => {
  const old = (operand) => ({ kind: 'old', operand });
  expect(evaluate('x->marked', { x: 2 }, [LINKED, MARKED], old)).toBe(0);
  const depth = ({ node }) => ({ kind: 'depth', node });
  expect([LINKED, UNLINKED].map((heap) => evaluate('x->marked', { x: 2 }, [heap], depth))).toEqual([1, NaN]);
  const chainToSuccessor = (frozen, { structs: [{ fields }] }) => {
    const rule = { field: fields[2], node: frozen.node.variable, frozen };
    return { kind: 'chain', rule, from: frozen.node, to: { kind: 'field', node: frozen.node, field: fields[2] } };
  };
  expect([LINKED, MARKED].map((heap) => evaluate('x->marked', { x: 2 }, [heap], chainToSuccessor))).toEqual([0, 1]);
});

test('a path says whether it ends', () => {
  const program = programWith('k == k');
  const { path } = formulaCompiler(program, writtenFlowModel(program));
  expect(path(snapshotOf(program, LINKED), 6)).toMatchObject({ nodes: [1, 2, 3], ends: true });
  expect(path(snapshotOf(program, CYCLE), 6)).toMatchObject({ nodes: [1, 2], ends: false });
});
