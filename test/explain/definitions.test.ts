import { readFileSync } from 'node:fs';
import { verify } from '../../dist/index.js';
import { inferredDefinitions } from '../../src/explain/inferred/definitions.js';
import { prove } from '../../src/prove/prove.js';
import { compiled } from '../program/listing.js';
import { fixture, messagesOf, proved, startSolver } from '../prove/proving.js';

async function definitionsOf(text) {
  const [program, options] = [compiled(text), { startSolver, jobs: 1, minimise: true }];
  const proof = await prove(program, options);
  expect(proof.proved).toBe(true);
  return { proof, inferred: await inferredDefinitions(program, proof, options) };
}

async function expectPastable(text, inferred) {
  const pasted = await proved(text + inferred, { jobs: 2 });
  expect(messagesOf(pasted)).toEqual([]);
  expect(pasted.proved).toBe(true);
}

const invariantSize = ({ findings }) =>
  findings.filter(({ role }) => role.kind === 'invariant').flatMap(({ facts }) => facts).length;

test.each(['coarse-list', 'harris-list', 'contention-friendly-tree', 'counter'])(
  'the definitions of %s are fewer than were inferred, and verify when pasted back',
  async (name) => {
    const text = fixture(`verified/${name}`);
    const [whole, { proof, inferred }] = await Promise.all([proved(text), definitionsOf(text)]);
    expect(invariantSize(proof)).toBeLessThan(invariantSize(whole));
    expect(inferred).toMatch(/^def @invariant/m);
    await expectPastable(text, inferred);
  },
);

test.each([
  ['treiber-stack', /^ghost int \w+::position;$[^]*^ghost after \(CAS.*\n {2}@effect;$/m],
  ['michael-scott-queue', /^def @invariant.*\(\w+\* x\) \{$[^]*items\.at\(/m],
  ['ticket-lock', /^ {2}@effect;$/m],
  ['spin-lock-list', /^ghost after \(CAS.*\) in acquire .*\n {2}node->busy_holder = SELF;$/m],
  ['spin-lock-pair', /^ghost after \(XCHG.*\n {2}ghost if \(@old != 1\) /m],
  ['seqlock', /^ {2}@effect;$[^]*% 2/m],
])('the ghosts of %s are printed, and verify when pasted back', async (name, expected) => {
  const text = fixture(`verified/${name}`);
  const { inferred } = await definitionsOf(text);
  expect(inferred).toMatch(expected);
  await expectPastable(text, inferred);
});

test('a written mark still gets the inferred positions', async () => {
  const text = `struct N { int v; N* next; } N* Top;
    void push(int v) { N* n = malloc; n->v = v; atomic { n->next = Top; Top = n; @effect; } }
    <bool, int> pop() { N* n; atomic { n = Top; if (n == NULL) return <false, 0>; Top = n->next; } return <true, n->v>; }`;
  const { inferred } = await definitionsOf(text);
  expect(inferred).toMatch(/^ghost after \(Top = n\) in push .*\n {2}n->position = items\.end\(\) \+ 1;$/m);
});

test('an effect that only one caller of a helper has is left to inference', async () => {
  const text = `int A = 0, B = 0;
    spec { int n = 0; void bump() { n++; } void idle() { } int get() { return n; } }
    inline void raise(int amount) { FAA(A, amount); }
    void bump() { raise(1); } void idle() { raise(0); } int get() { return A; }`;
  const { inferred } = await definitionsOf(text);
  expect(inferred).toMatch(/^\/\/ ghost after \(FAA\(A, amount\)\) in raise .* in bump$/m);
  expect(inferred).not.toMatch(/^ghost/m);
  await expectPastable(text, inferred);
});

test('the definitions of a C file stand in a comment that it reads', async () => {
  const file = 'fixtures/c/verified/election.c';
  const { inferred } = await verify(file, { printInferred: true, search: false });
  expect(inferred).toMatch(/^\/\*@\ndef @invariant[^]*^\*\/$/m);
  const pasted = await verify({ file, text: readFileSync(file, 'utf8') + inferred }, { search: false });
  expect(pasted.verdict).toBe('verified');
});
