import fc from 'fast-check';
import { printExpression } from '../../src/program/print.js';
import { compiled } from './listing.js';

/** Well-typed formulas, fully parenthesised. */
const { bool } = fc.letrec((tie) => {
  const form = (template, ...parts) =>
    fc
      .tuple(...parts.map((part) => tie(part)))
      .map((texts) => `(${template.replace(/\$(\d)/g, (_, index) => texts[index])})`);
  const oneOf = (leaves, ...forms) =>
    fc.oneof({ maxDepth: 3, depthIdentifier: 'formula' }, fc.constantFrom(...leaves), ...forms);
  return {
    node: oneOf(
      ['x', 'H'],
      form('$0->n', 'node'),
      form('$0->g[$1]', 'node', 'int'),
      form('$0 ? $1 : $2', 'bool', 'node', 'node'),
    ),
    int: oneOf(
      ['x->v', '1', '-2', 'MIN'],
      ...['$0 + $1', '$0 - $1'].map((template) => form(template, 'int', 'int')),
      ...['- $0', '3 * $0', '$0 * -3', '$0 / 2', '$0 % 3', 'hash($0)', 'A[$0]'].map((template) =>
        form(template, 'int'),
      ),
      form('$0 ? $1 : $2', 'bool', 'int', 'int'),
    ),
    bool: oneOf(
      ['x->b', 'true', '(x->l == SELF)'],
      ...['&&', '||', '==>', '=='].map((operator) => form(`$0 ${operator} $1`, 'bool', 'bool')),
      ...['<', '>=', '!='].map((operator) => form(`$0 ${operator} $1`, 'int', 'int')),
      ...['$0->_flow == 0', '$0->_flow != 0', 'published($0)', '$0 == NULL'].map((template) => form(template, 'node')),
      form('!$0', 'bool'),
      form('member($0)', 'int'),
      form('$0 in $1->_flow', 'int', 'node'),
      form('[$0, $1] in $2->_flow', 'int', 'int', 'node'),
      form('$0 ? $1 : $2', 'bool', 'bool', 'bool'),
    ),
  };
});

function formulaOf(text) {
  const { invariants } = compiled(`
    struct N { int v; bool b; N* n; thread_t l; ghost N* g[]; } N* H; int A[2];
    bool add(int k) { return false; }
    def @invariant(N* x) { H->b == (${text}) }`);
  return invariants[0].claims[0].formula.right;
}

const shapeOf = (expression) =>
  JSON.stringify(expression, (key, value) => {
    if (['field', 'global', 'variable', 'struct'].includes(key)) return value.name;
    return typeof value === 'bigint' ? String(value) : value;
  });

test('a printed formula parses back to itself', () => {
  const roundTrip = (text) => {
    const formula = formulaOf(text);
    expect(shapeOf(formulaOf(printExpression(formula)))).toBe(shapeOf(formula));
  };
  fc.assert(fc.property(bool, roundTrip), { seed: 1, numRuns: 200 });
});

test.each(['x->b && H->b || !x->b', '(x->b && H->b) ==> x->v - (1 - H->v) < 2 * x->v', 'x->b && (H->b ==> x == H)'])(
  '%s prints as written',
  (text) => expect(printExpression(formulaOf(text))).toBe(text),
);
