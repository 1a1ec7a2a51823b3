// The encoder's chains, against chains followed through the snapshots of runs.
import { chainExtension } from '../../src/encode/flow/chain.js';
import { fieldOf, ghost, negation, pointerTo, use, useGlobal } from '../../src/program/builders.js';
import { arbitraryHeap } from '../../src/encode/symbolic/heap.js';
import { formulaCompiler } from '../../src/explore/interpreter/formula.js';
import { memoryMeanings, Model, scopeOf, someNode } from './concrete.js';
import { constantsOf, fixture, nodesOf, runsOf } from './runs.js';

const program = fixture('harris-list');
const [struct] = program.structs;
const [, marked, next] = struct.fields;
const [node, from, to] = ['x', 'from', 'to'].map((name) => ghost(name, pointerTo(struct)));
const isMarked = fieldOf(use(node), marked);

function survey(frozen) {
  const rule = { field: next, node, frozen };
  const chain = { name: 'Chain', description: '', subjects: [], observations: [], rule };
  const scope = scopeOf(program, { chain, flowModel: { root: useGlobal(program.globals[0]) } });
  const first = arbitraryHeap(scope);
  const second = arbitraryHeap(scope, first);
  const ends = ['a', 'b'].map((name) => someNode(scope, struct, name));
  const model = new Model();
  const extension = model.compile(chainExtension(scope, first, ...ends), ends);
  const later = model.compile(second.chain(...ends), ends);
  const slotOf = (variable) => [from, to].indexOf(variable);
  const followed = formulaCompiler(program)({ kind: 'chain', rule, from: use(from), to: use(to) }, slotOf);

  const found = { broken: new Set(), proper: 0 };
  for (const { snapshots } of runsOf(program, 10))
    for (let time = 1; time < snapshots.length; time++) {
      const chainAt = (time) => (a, b) => followed({ snapshots, since: 0, time, self: 1, values: [a, b] });
      const meanings = (time) => ({ ...memoryMeanings(program, snapshots[time]), _newChain: chainAt(time) });
      const heaps = { [first.version]: meanings(time - 1), [second.version]: meanings(time) };
      model.load(heaps, constantsOf(program, snapshots[0]));
      const nodes = [0, ...nodesOf(snapshots[time], struct)];
      for (const a of nodes)
        for (const b of nodes) {
          if (!extension(a, b)) found.broken.add('extension');
          if (later(a, b) !== chainAt(time)(a, b)) found.broken.add('survival');
          found.proper += +(a !== b && later(a, b));
        }
    }
  return { ...found, broken: [...found.broken] };
}

test('chains of frozen nodes extend, and survive every step', () => {
  const { broken, proper } = survey(isMarked);
  expect(broken).toEqual([]);
  expect(proper).toBeGreaterThan(100);
});

test('chains do not survive if their nodes may change, which is why a clause rules that out', () => {
  expect(survey(negation(isMarked)).broken).toEqual(['survival']);
});
