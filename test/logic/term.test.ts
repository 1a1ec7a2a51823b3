import fc from 'fast-check';
import * as t from '../../src/logic/term.js';

const LEAVES = {
  Bool: ['p', 'q'].map((name) => t.constant(name, 'Bool')),
  Int: ['a', 'b'].map((name) => t.constant(name, 'Int')),
};
const [p, q] = LEAVES.Bool;
const [a, b] = LEAVES.Int;
const f = t.declareSymbol('f', ['Int'], 'Int');

/** Each constructor, and what it computes. */
const RULES = {
  not: [t.not, (x) => !x],
  and: [t.and, (...xs) => xs.every(Boolean)],
  or: [t.or, (...xs) => xs.some(Boolean)],
  '=>': [t.implies, (x, y) => !x || y],
  ite: [t.ite, (x, y, z) => (x ? y : z)],
  '=': [t.equal, (x, y) => x === y],
  '!=': [t.distinct, (x, y) => x !== y],
  '<': [t.less, (x, y) => x < y],
  '<=': [t.atMost, (x, y) => x <= y],
  '+': [t.plus, (x, y) => x + y],
  '-': [t.minus, (x, y) => x - y],
  '*': [t.times, (x, y) => x * y],
  f: [(x) => t.apply(f, [x]), (x) => 3n * x + 1n],
};

// A recipe is a term before simplification: a leaf, or a rule and its operands.
const integers = fc.constantFrom(-257n, -256n, -1n, 0n, 1n, 2n, 255n, 256n, 10n ** 30n);
const recipes = fc.letrec((tie) => {
  const made = (rules, ...sorts) => fc.tuple(fc.constantFrom(...rules), ...sorts.map(tie));
  const options = { maxDepth: 4, depthIdentifier: 'term', depthSize: 'xlarge' };
  return {
    Bool: fc.oneof(
      options,
      fc.constantFrom(t.TRUE, t.FALSE, p, q, ['not', p]),
      made(['not', 'and', 'or'], 'Bool'),
      made(['and', 'or', '=>', '=', '!='], 'Bool', 'Bool'),
      made(['and', 'or', 'ite'], 'Bool', 'Bool', 'Bool'),
      made(['=', '!=', '<', '<='], 'Int', 'Int'),
    ),
    Int: fc.oneof(
      options,
      fc.oneof(fc.constantFrom(a, b), integers.map(t.int)),
      made(['+', '-', '*'], 'Int', 'Int'),
      made(['ite'], 'Bool', 'Int', 'Int'),
      made(['f'], 'Int'),
    ),
  };
});
const states = fc.record({ p: fc.boolean(), q: fc.boolean(), a: integers, b: integers });

const build = (recipe) => (Array.isArray(recipe) ? RULES[recipe[0]][0](...recipe.slice(1).map(build)) : recipe);

/** Of a recipe or a term. */
function valueOf(term, state) {
  const run = (rule, args) => RULES[rule][1](...args.map((arg) => valueOf(arg, state)));
  if (Array.isArray(term)) return run(term[0], term.slice(1));
  if (term.kind === 'literal') return term.value;
  return term.args.length === 0 ? state[term.symbol.name] : run(term.operator ?? term.symbol.name, term.args);
}

const forAll = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 1500 });

test('simplification keeps the value', () => {
  forAll(recipes.Bool, states, (recipe, state) => valueOf(build(recipe), state) === valueOf(recipe, state));
});

test('substitution is simultaneous, and agrees with evaluation', () => {
  forAll(recipes.Bool, recipes.Bool, recipes.Int, states, (recipe, forP, forA, state) => {
    const result = t.substitution([p, a, b], [build(forP), build(forA), a])(build(recipe));
    const changed = { ...state, p: valueOf(forP, state), a: valueOf(forA, state), b: state.a };
    return valueOf(result, state) === valueOf(recipe, changed);
  });
});

test('equal terms are one object, and symbols that only share a name are not', () => {
  const make = () => t.and(p, t.less(t.apply(f, [a]), t.plus(b, t.int(1))));
  expect(make()).toBe(make());
  expect(t.less(a, b)).not.toBe(t.less(b, a));
  expect(t.less(a, b)).not.toBe(t.atMost(a, b));
  expect(t.apply(t.declareSymbol('f', ['Int'], 'Int'), [a])).not.toBe(t.apply(f, [a]));
  expect(t.equal(t.constant('a', 'Int'), a).kind).toBe('operator');
});

test('trivial terms fold', () => {
  expect(t.and()).toBe(t.TRUE);
  expect(t.or()).toBe(t.FALSE);
  expect(t.and(p, q, t.not(p))).toBe(t.FALSE);
  expect(t.or(q, t.FALSE, q)).toBe(q);
  expect(t.ite(p, t.TRUE, t.FALSE)).toBe(p);
  expect(t.equal(t.int(10n ** 30n), t.int(10n ** 30n))).toBe(t.TRUE);
  expect(t.equal(t.int(10n ** 30n), t.int(10n ** 30n + 1n))).toBe(t.FALSE);
  expect(t.substitution([b], [a])(t.less(a, b))).toBe(t.FALSE);
});

test('ill-sorted terms are refused', () => {
  expect(() => t.apply(f, [p])).toThrow('ill-sorted');
  expect(() => t.apply(f, [a, b])).toThrow('ill-sorted');
  expect(() => t.equal(a, p)).toThrow('cannot compare');
});
