import { printDefinitions } from '../../src/explain/inferred/definitions.js';
import { compiled } from '../program/listing.js';
import { fixture, messagesOf, proved } from './proving.js';

const invariantSize = ({ findings }) =>
  findings.filter(({ role }) => role.kind === 'invariant').flatMap(({ facts }) => facts).length;

test.each(['coarse-list', 'harris-list', 'contention-friendly-tree', 'counter'])(
  'the definitions of %s are fewer than were inferred, and verify when pasted back',
  async (name) => {
    const text = fixture(`verified/${name}`);
    const [whole, minimal] = await Promise.all([proved(text), proved(text, { minimise: true })]);
    expect([whole.proved, minimal.proved]).toEqual([true, true]);
    expect(invariantSize(minimal)).toBeLessThan(invariantSize(whole));

    const pasted = await proved(text + printDefinitions(compiled(text), minimal), { jobs: 2 });
    expect(messagesOf(pasted)).toEqual([]);
    expect(pasted.proved).toBe(true);
  },
);
