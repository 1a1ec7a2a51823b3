import { printExpression } from '../../src/program/print.js';
import { compiled } from './listing.js';

const program = (body) =>
  compiled(`struct N { bool busy; } N* G; void __init__() { G = malloc; } void maintenance() { ${body} }`);

const accesses = ({ operations: [{ points }] }) =>
  points.flatMap(({ instruction: { kind, place, value } }) => {
    if (kind === 'read') return [`read ${printExpression(place)}`];
    return kind === 'write'
      ? [`${printExpression(place)} = ${printExpression(value)}`]
      : kind === 'begin'
        ? ['step']
        : [];
  });

test('a flag that a CAS sets and a write clears gets a ghost holder, written in the same steps and never read', () => {
  expect(accesses(program('while (!CAS(G->busy, false, true)) skip; G->busy = false;'))).toEqual([
    ...['step', 'read G->busy', 'G->busy = true', 'G->busy_holder = SELF'],
    ...['step', 'G->busy = false', 'G->busy_holder = UNLOCKED'],
  ]);
});

test.each([
  ['is never cleared', 'CAS(G->busy, false, true);'],
  ['is cleared only in a new node', 'N* n = malloc; n->busy = false; CAS(G->busy, false, true);'],
  ['is set blindly', 'G->busy = true; G->busy = false;'],
])('a flag that %s is no lock', (_, body) => {
  expect(program(body).structs[0].fields.map(({ name }) => name)).toEqual(['busy']);
});
