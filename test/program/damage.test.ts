import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { tokenize } from '../../src/syntax/lexer.js';
import { breaches } from './contract.js';
import { attempt } from './listing.js';

const EDITS = {
  // A word of the same type mostly still parses, and so reaches the checker.
  alike: (word, donors) => donors.filter(({ type }) => type === word.type),
  any: (_, donors) => donors,
  drop: () => [{ text: '' }],
};

test.each([
  ['fixtures/verified/rdcss.hind', 40],
  ['fixtures/verified/lo-tree-annotated.hind', 30],
  ['test/program/everything.hind', 200],
])('a damaged %s gives a well-formed program or an error, never an exception', (file, numRuns) => {
  const original = readFileSync(file, 'utf8');
  expect(attempt(original).diagnostics).toEqual([]);
  const words = [...tokenize(original)];
  const index = fc.noBias(fc.nat(words.length - 1));
  const survives = (victim, edit, donor) => {
    const donors = EDITS[edit](words[victim], words);
    const text = words.map((word, at) => (at === victim ? donors[donor % donors.length] : word).text).join(' ');
    const { program, diagnostics } = attempt(text);
    expect(program === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
    if (program) expect(program.operations.flatMap((operation) => breaches(operation))).toEqual([]);
  };
  const edit = fc.noBias(fc.constantFrom('alike', 'alike', 'alike', 'any', 'drop'));
  fc.assert(fc.property(index, edit, index, survives), { seed: 1, numRuns });
});
