import { printSystem } from '../../src/logic/chc-print.js';
import { toPlainSystem } from '../../src/logic/chc.js';
import { clauseScript } from '../../src/logic/query.js';
import * as t from '../../src/logic/term.js';
import { valueOf } from '../../src/logic/value.js';
import { clause } from '../support/horn.js';

const DEPTH = 10_000;
const [x, y] = ['x', 'y'].map((name) => t.constant(name, 'Int'));
const chain = (step) => Array.from({ length: DEPTH }).reduce((term, _, index) => step(term, index), x);

test('literals that are added in a row are summed', () => {
  expect(chain((term) => t.plus(term, t.int(1))).args).toMatchObject([x, { value: BigInt(DEPTH) }]);
});

test('a very deep term can be substituted in and evaluated', () => {
  const doubled = t.substitution([x], [y])(chain((term) => t.plus(term, x)));
  expect(valueOf(doubled, new Map([[y, 2n]]))).toBe(2n * BigInt(DEPTH + 1));
});

test.each([
  ['term', (term) => t.plus(term, y)],
  ['chain of definitions', (term, index) => t.apply(t.defineSymbol(`x.${index}`, [], t.plus(term, y)))],
])('a very deep %s can be printed in both formats', (_, step) => {
  const deep = clause('deep', [], [], t.less(chain(step), y));
  for (const text of [clauseScript(deep, new Map()), printSystem(toPlainSystem({ relations: [], clauses: [deep] }))])
    expect(text.split('(+ ')).toHaveLength(DEPTH + 1);
});
