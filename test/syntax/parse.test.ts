import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { generateRules } from '../../scripts/build-grammar.js';
import { compile } from '../../src/program/compile.js';
import { tokenize } from '../../src/syntax/lexer.js';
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

const LEXEMES = {
  name: ['a', 'in', 'by', 'spec'],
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

test.each(['rdcss', 'lo-tree-annotated'])('a damaged %s gives a program or an error, never an exception', (name) => {
  const words = [...tokenize(readFileSync(`fixtures/verified/${name}.hind`, 'utf8'))];
  const index = fc.noBias(fc.nat(words.length - 1));
  const survives = (victim, donor) => {
    // A word of the same type mostly still parses, and so reaches the checker.
    const alike = words.filter(({ type }) => type === words[victim].type);
    const text = words.map((word, at) => (at === victim ? alike[donor % alike.length] : word).text).join(' ');
    const { program, diagnostics } = compile({ file: name, text }, { spurious: true, infer: false });
    expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
  };
  fc.assert(fc.property(index, index, survives), { seed: 1, numRuns: 60 });
});
