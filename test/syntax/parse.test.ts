import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { generateRules } from '../../scripts/build-grammar.js';
import { parse } from '../../src/syntax/parse.js';
import { RULES } from '../../src/syntax/rules.generated.js';
import { childrenOf } from '../../src/syntax/walk.js';

const parseText = (text) => parse({ file: 'test.hind', text });

/** The statements with each compound node in square brackets, cut out of the text by its span. */
function bracketed(code) {
  const text = `void f() {${code}}`;
  const show = (node) => {
    let at = node.span.start.column - 1;
    let shown = '';
    for (const child of childrenOf(node)) {
      shown += text.slice(at, child.span.start.column - 1) + show(child);
      at = child.span.end.column - 1;
    }
    shown += text.slice(at, node.span.end.column - 1);
    return childrenOf(node).length > 0 ? `[${shown}]` : shown;
  };
  return parseText(text).tree.declarations[0].body.statements.map(show).join(' ');
}

test.each([
  '[x = [[[a && [b ==> c]] && d] || e];]',
  '[x = [a ==> [b => c]];]',
  '[x = [[[[a - b] - [2 * [-c]]] < d] == [![e->f]]];]',
  '[x = [a ? b : [c ? d : e]];]',
  '[[x->a] = [[[k + 1] in [y->_flow]] && z];]',
  '[<a, b> = [<[a < b], [c > d]>];]',
  '[<a,b>=[<b,a>];]',
  '[[CAS([<[x->a], b>], [<c, d>], [<e, [f > g]>])];]',
  '[if (a) [if (b) skip; else break;]]',
  '[if (a) [while (b) [atomic [if (c) skip; else break;]]]]',
  '[choose [{ [choose {} {}] }] {}] skip; {}',
  '[do @invariant(a) [if (b) skip;] while (c);]',
  '[for ([int i = 0;] [i < n]; [i++], [<a, b> = [<b, a>]]) [[x->n] -= [a-[-b]];]]',
  '[ghost [if (a) [b = [c.at(i)];] else @effect;]]',
  '[N *a = b, *c, d = [f(e)];]',
])('reads %s', (expected) => expect(bracketed(expected.replace(/[[\]]/g, ''))).toBe(expected));

test('reads options, comments and a last line with no newline', () => {
  const { tree } = parseText(`#name "a // b"\n#note 'c'\n/* x\n * y */ int\tx; // z`);
  expect(tree.declarations.map(({ kind, span }) => [kind, span.start.line, span.start.column])).toEqual([
    ['option', 1, 1],
    ['option', 2, 1],
    ['variables', 4, 9],
  ]);
});

test.each([
  ['}', 'expected a declaration, found `}`'],
  ['void f() { x = 1 +; }', 'expected an expression, found `;`'],
  ['void f() { if x', 'expected `(`, found `x`'],
  ['void f(', 'expected a type or `)`, found the end of the file'],
  ['void f() { choose {} else }', 'expected a statement or `}`, found `else`'],
  ['void f() { x = a < b < c; }', 'expected an operator or `;`, found `<`; comparisons do not chain'],
  ['int x = 010;', 'expected a decimal integer with no leading zero, found `010`'],
  ['int é;', 'unexpected character `é` (U+00E9): outside comments, use ASCII'],
  ['\x1b[0m', 'unexpected character U+001B'],
])('explains %j', (text, message) => expect(parseText(text).diagnostics).toMatchObject([{ code: 'syntax', message }]));

test('the table of rules is current', () => {
  expect(readFileSync('src/syntax/rules.generated.ts', 'utf8')).toBe(generateRules());
});

const messagesOf = (text) => parseText(text).diagnostics.map(({ span, message }) => `${span.start.line}: ${message}`);

test.each([
  ['void f() { x = --y; }', 'statement of its own, as in `x--;`'],
  ['void f() { a[i++] = 0; }', 'statement of its own, as in `x++;`'],
  ['void f() { if (x-- > 0) skip; }', 'statement of its own'],
  ['void f() { CAS(&x, a, b); }', 'leave out the `&`'],
  ['void f() { x = h & 3; }', '`%` for a mask'],
  ['void f() { x = 1 << 3; }', 'no bitwise operators'],
  ['#include <stdio.h>', 'no preprocessor'],
  ['#define N 4', 'write `const int N = 4;`'],
  ['typedef struct Node { int v; } Node;', 'no `typedef`'],
  ['@single(owner) void f() {}', 'inside the `spec` block'],
  ['typedef int key;', 'no `typedef`'],
  ['struct Node { struct Node* next; }', 'with no `struct`'],
  ['struct Node* Head;', 'with no `struct`'],
  ['static int x;', 'leave out `static`'],
  ['volatile Node* x;', 'leave out `volatile`'],
  ['unsigned int x;', 'write `int`'],
  ['bool pop(int* out) {}', 'return a tuple'],
  ['bool add(int k);', 'no prototype'],
  ['int a[2][2];', 'one index'],
  ['void f() { x = malloc(sizeof(Node)); }', 'takes no size'],
  ['void f() { x = (Node*) malloc; }', 'no casts'],
  ['void f() { x = new Node(); }', 'write `x = malloc;`'],
  ['void f() { x = y.next; }', '`node->field`'],
  ['void f() { switch (x) {} }', 'no `switch`'],
  ['void f() { ghost x->pos = 1; }', 'needs no `ghost`'],
  ...Object.entries({ '→': '->', '≤': '<=', '≠': '!=', '∧': '&&', '¬': '!', '−': '-', '∗': '*' }).map(
    ([pasted, ascii]) => [`int x = a ${pasted} b;`, `write \`${ascii}\``],
  ),
])('advises on %j', (text, advice) => expect(messagesOf(text)).toEqual([expect.stringContaining(advice)]));

test('reports each missing `;`, and the first other error of each declaration', () => {
  const text = 'void f() {\n  x = 1\n  y = 2\n}\nvoid g() {\n  if x { y = ; }\n}\nint z;\nint = 3;\nint w = a ≤ b;';
  expect(messagesOf(text).map((message) => parseInt(message))).toEqual([2, 3, 6, 9, 10]);
});

test.each(['void f() {\nif (a) {\nx = 1;\n}\nvoid g() {\n}\nvoid h() {\n}', 'void f() {\n}\n}\nvoid g() {\n}'])(
  'an unbalanced brace is one error',
  (text) => expect(messagesOf(text)).toHaveLength(1),
);

const LEXEMES = {
  name: ['a', 'in', 'by', 'spec', 'for', 'const', 'ghost', 'enum'],
  number: ['1'],
  constant: ['NULL'],
  primitive: ['int'],
  option: ['#a "b"'],
  annotation: ['@invariant'],
  implies: ['==>'],
  equality: ['=='],
  comparison: ['<', '>', '>='],
  additive: ['+', '-'],
  multiplicative: ['*'],
  step: ['++', '--'],
  update: ['+=', '-='],
  brace: ['{'],
  alternative: ['{'],
  endOfChoice: [''],
  end: [''],
};

/** The least depth of a derivation from each nonterminal. */
const HEIGHTS = new Map();
const heightOf = ({ symbols }) =>
  1 + Math.max(0, ...symbols.map((symbol) => (typeof symbol === 'string' ? (HEIGHTS.get(symbol) ?? Infinity) : 0)));
for (let round = 0; round < 30; round++) {
  for (const rule of RULES) HEIGHTS.set(rule.name, Math.min(HEIGHTS.get(rule.name) ?? Infinity, heightOf(rule)));
}

/** A sentence of the grammar. The choices pick rules; once they run out, the shortest are taken. */
function derive(symbol, choices) {
  const pick = (options) => options[(choices.pop() ?? 0) % options.length];
  if (typeof symbol !== 'string') return symbol.literal ?? pick(LEXEMES[symbol.type]);
  const rules = RULES.filter(({ name }) => name === symbol);
  const isBrief = choices.length === 0 || (choices.pop() % 3 > 0 && heightOf(rules[0]) < 12 && rules.length < 5);
  const rule = isBrief ? rules.find((candidate) => heightOf(candidate) === HEIGHTS.get(symbol)) : pick(rules);
  return rule.symbols.map((part) => derive(part, choices)).join(' ');
}

test.each([
  ['Declaration', (text) => text],
  ['Statement', (text) => `void f() { ${text} }`],
  ['Operands', (text) => `void f() { g(${text}, ${text}); }`],
])('a random %s has exactly one parse', (symbol, embed) => {
  const parsesOnce = (choices) => expect(parseText(embed(derive(symbol, [...choices]))).diagnostics).toEqual([]);
  const choices = fc.array(fc.noBias(fc.nat(999)), { minLength: 150, maxLength: 150 });
  fc.assert(fc.property(choices, parsesOnce), { seed: 1, numRuns: 150 });
});
