import { isMacro } from '../../src/logic/abbreviation.js';
import { Script } from '../../src/logic/script.js';
import { LOGIC, printName } from '../../src/logic/smtlib.js';
import * as t from '../../src/logic/term.js';
import { solverStarter } from '../../src/solver/start.js';

const node = t.constant('node.1', 'Node*');
const key = t.declareSymbol('key@1', ['Node*'], 'Int');
const isNegative = t.less(t.apply(key, [node]), t.int(-1));
const linesOf = (script) => script.take().trimEnd().split('\n');

function defined(name, body) {
  const x = t.bound('x', 'Int');
  return t.defineSymbol(name, [x], body(x));
}

/** The symbol at index n multiplies by 2 ** n, and expands to as many nodes. */
function doublings(count) {
  const symbols = [defined('times.0', (x) => x)];
  for (let level = 1; level <= count; level++)
    symbols.push(defined(`times.${level}`, (x) => t.plus(t.apply(symbols.at(-1), [x]), t.apply(symbols.at(-1), [x]))));
  return symbols;
}

test('sorts and symbols are declared once, before their first use', () => {
  const script = new Script();
  script.assert(isNegative);
  script.assert(t.not(isNegative));
  expect(linesOf(script)).toEqual([
    '(declare-sort Node* 0)',
    '(declare-fun node.1 () Node*)',
    '(declare-fun key@1 (Node*) Int)',
    '(assert (< (key@1 node.1) (- 1)))',
    '(assert (not (< (key@1 node.1) (- 1))))',
  ]);
  expect(script.take()).toBe('');
});

test('popping forgets exactly what its scopes declared', () => {
  const script = new Script();
  script.introduce(node);
  script.push();
  script.assert(isNegative);
  script.push();
  script.take();
  script.pop(0);
  script.pop();
  script.introduce(isNegative);
  expect(linesOf(script)).toEqual(['(pop 1)']);
  script.push();
  script.pop(2);
  script.introduce(isNegative);
  expect(linesOf(script)).toEqual(['(push 1)', '(pop 2)', '(declare-fun key@1 (Node*) Int)']);
});

test('a shallow definition is a define-fun, after what it mentions', () => {
  const script = new Script();
  script.introduce(t.apply(doublings(1)[1], [t.int(3)]));
  expect(linesOf(script)).toEqual([
    '(define-fun times.0 ((x Int)) Int x)',
    '(define-fun times.1 ((x Int)) Int (+ (times.0 x) (times.0 x)))',
  ]);
});

test('a deep definition gets an equation for each application, in each scope that uses it', () => {
  const deep = doublings(30).at(-1);
  expect(isMacro(deep)).toBe(false);
  const script = new Script();
  const equationsFor = (value) => {
    script.introduce(t.apply(deep, [t.int(value)]));
    return script.take().match(/^\(assert \(= \(times\.30 .*/gm) ?? [];
  };
  expect(equationsFor(1)).toEqual(['(assert (= (times.30 1) (+ (times.29 1) (times.29 1))))']);
  script.push();
  expect([1, 2, 2].map((value) => equationsFor(value).length)).toEqual([0, 1, 0]);
  script.pop();
  expect([1, 2].map((value) => equationsFor(value).length)).toEqual([0, 1]);
});

test('deep definitions mean the same to a solver, also inside a shallow one', async () => {
  const deep = doublings(30).at(-1);
  const shifted = defined('shifted.1', (x) => t.plus(x, t.apply(deep, [t.int(1)])));
  expect(isMacro(shifted)).toBe(true);
  const script = new Script();
  script.command(`(set-logic ${LOGIC})`);
  for (const value of [2 ** 30 + 5, 2 ** 30, 2 ** 30 + 5]) {
    script.push();
    script.assert(t.distinct(t.apply(shifted, [t.int(5)]), t.int(value)));
    script.command('(check-sat)');
    script.pop();
  }
  const solver = solverStarter('auto')();
  const reply = await solver.send(script.take()).finally(() => solver.close());
  expect(reply.trim().split(/\s+/)).toEqual(['unsat', 'sat', 'unsat']);
});

test('a name cannot break out of its symbol', () => {
  expect(printName('a| (assert false) |b\\\n')).toBe('|a? (assert false) ?b??|');
  expect(printName('x->key < k@0')).toBe('|x->key < k@0|');
  expect(printName('1st')).toBe('|1st|');
});
