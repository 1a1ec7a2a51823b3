import { usageOf } from '../../src/explore/linearizability/usage.js';
import { generalClient } from '../../src/explore/exhaustive/clients.js';
import { executableOf } from '../../src/explore/interpreter/executable.js';
import { Exploration } from '../../src/explore/exhaustive/exploration.js';
import { replay } from '../../src/explore/trace/replay.js';
import { mutableFields } from '../../src/explore/interpreter/steps.js';
import { System } from '../../src/explore/exhaustive/system.js';
import { fixture, register } from './programs.js';

function explore(program, bounds, keys) {
  const system = new System(executableOf(program), true);
  const exploration = new Exploration(system, generalClient(usageOf(program), bounds, keys, keys), 'depth');
  return { finding: exploration.run(Infinity), states: exploration.states, executable: system.executable };
}

const PAIR = { threads: 2, ops: 2, prefix: 0 };

test('threads that stay idle add no states', () => {
  const program = fixture('verified/lazy-list');
  expect(explore(program, { ...PAIR, threads: 5 }, [1, 2]).states).toBe(explore(program, PAIR, [1, 2]).states);
});

test('private steps and garbage add no states', () => {
  const plain = register('return R->value;');
  const busy = register(
    'Cell* c = malloc; c->value = 3; c->next = c; int v = R->value; c->value = v; return c->value;',
  );
  expect(explore(busy, PAIR, [0, 1]).states).toBe(explore(plain, PAIR, [0, 1]).states);
});

test('counters that nothing depends on add no states', () => {
  const counting = register('FAA(Reads, 1); int v = R->value; ghost { Last = v; } Reads++; return v;', {
    rest: 'int Reads; ghost int Last;',
  });
  expect(explore(counting, PAIR, [0, 1]).states).toBe(explore(register('return R->value;'), PAIR, [0, 1]).states);
});

test('a field is mutable if it may be written once its node is published', () => {
  const names = (body) =>
    [...mutableFields(register(`Cell* c = malloc; ${body} return R->value;`))].map(({ name }) => name).sort();
  expect(names('c->flag = true; R->next = c;')).toEqual(['next', 'value']);
  expect(names('R->next = c; c->flag = true;')).toEqual(['flag', 'next', 'value']);
  expect(names('while (nondet()) { c->flag = true; R->next = c; }')).toEqual(['flag', 'next', 'value']);
  expect(names('if (nondet()) c = R; c->flag = true;')).toEqual(['flag', 'value']);
});

test.each([
  ['counter-lost-update', { threads: 2, ops: 3, prefix: 0 }, [0]],
  ['lazy-list-no-mark-check', { threads: 2, ops: 3, prefix: 1 }, [1, 2]],
  ['lo-tree-insertion-order', { threads: 2, ops: 3, prefix: 0 }, [1, 2]],
])('exhaustive search alone refutes %s, and only the whole trace replays', (name, bounds, keys) => {
  const { finding, executable } = explore(fixture(`refuted/${name}`), bounds, keys);
  expect(replay(executable, finding, true).failure.kind).toBe('not-linearizable');
  const cut = { ...finding, trace: { ...finding.trace, moves: finding.trace.moves.slice(0, -1) } };
  expect(() => replay(executable, cut, true)).toThrow('does not fail');
});
