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
