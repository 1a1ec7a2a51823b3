// The ghosts that stand for a collection, against the search's interpreter of specifications.
import { instrument } from '../../../src/encode/ghosts/instrument.js';
import { specificationOf } from '../../../src/explore/linearizability/specification.js';
import { simulator } from '../../../src/explore/random/simulate.js';
import { compiled } from '../../program/listing.js';
import { range } from '../concrete.js';

const NO_GHOSTS = { declarations: [], code: new Map(), specification: 'ghosts' };
const KEYS = range(-2, 12);

/** Each body is an operation on `c` that takes `k` and `v`, and may leave an answer in `last`. */
function programOf(kind, bodies) {
  const headers = bodies.map((_, index) => `void op${index}(int k, int v)`);
  const sequential = bodies.map((body, index) => `${headers[index]} { requires(0 <= k && k < 9); ${body} }`);
  return compiled(`spec { ${kind} c; int last = 0; ${sequential.join('\n')} }
    ${headers.map((header) => `${header} { atomic { @effect; } }`).join('\n')}`);
}

function contentsOf({ globals, arrays }, { start, end, values, present }) {
  const [number, at] = [({ global }) => globals[global.index], ({ global }, index) => arrays[global.index].get(index)];
  if (start) return { start: number(start), items: range(number(start), number(end) - 1).map((i) => at(values, i)) };
  const items = KEYS.filter((key) => at(present, key));
  return { size: number(end), items, values: values && items.map((key) => at(values, key)) };
}

const expected = (kind, { start, items, values }) =>
  kind === 'seq' ? { start, items } : { size: items.length, items, values: kind === 'map' ? values : undefined };

test.each([
  [
    'seq',
    [
      'c.pushBack(v); last = c.front();',
      'c.pushFront(v); last = c.back();',
      'if (c.size() > 0) last = c.popFront();',
      'if (c.size() > 1) { last = c.popBack(); c.pushFront(last + c.back()); }',
      'if (k > 2) c.pushBack(v); else c.pushFront(k); last = c.front() - c.back() + c.size();',
      'c.pushBack(k); c.pushBack(v); last = c.popBack(); last = last - c.popBack();',
    ],
  ],
  [
    'set',
    [
      'c.add(k); last = c.size();',
      'c.erase(k); last = c.size();',
      'if (c.has(k)) c.erase(k); else c.add(k + 1); last = c.has(2) ? 1 : 0;',
      'c.add(k); c.add(2); c.erase(3); last = c.has(k) ? c.size() : -1;',
    ],
  ],
  [
    'map',
    [
      'c.put(k, v); last = c.size();',
      'if (c.has(k)) last = c.get(k); c.erase(k);',
      'c.put(k, v); c.put(2, last); last = c.get(k);',
      'if (c.has(k)) c.put(k + 1, c.get(k)); else c.erase(1); last = c.size();',
    ],
  ],
])('the ghosts of a %s follow its specification', (kind, bodies) => {
  const [{ program, abstractState }] = instrument(programOf(kind, bodies), NO_GHOSTS);
  const [[ghosts], [last]] = [abstractState.collections.values(), abstractState.scalars];
  const [specification, simulate] = [specificationOf(program), simulator(program)];
  const states = new Set();
  for (const seed of range(1, 12)) {
    const { events, snapshots, failed } = simulate({ seed, threads: 1, operations: 25, keys: 5, watch: new Set() });
    expect(failed).toBe(false);
    let state = specification.initial();
    for (const { kind: event, operation, args, time } of events) {
      if (event === 'call') [{ state }] = specification.apply(state, operation, args);
      if (event !== 'return') continue;
      expect(contentsOf(snapshots[time], ghosts)).toEqual(expected(kind, state.values[0]));
      expect(snapshots[time].globals[last.global.index]).toBe(state.values[1]);
      states.add(state.key);
    }
  }
  expect(states.size).toBeGreaterThan(30);
});
