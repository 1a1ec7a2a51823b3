import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { emit } from '../../src/api/emit.js';
import { explain } from '../../src/api/explain.js';
import { describeAtoms, describeState } from '../../src/explain/state.js';
import { constant } from '../../src/logic/term.js';
import { useScratch } from '../support/scratch.js';
import { BUGGY, lineOf } from './programs.js';

const COUNTER = 'fixtures/verified/counter.hind';
const scratch = useScratch();

test('a failed condition has a small countermodel that shows the bug', async () => {
  const line = lineOf(BUGGY, 'pred->next = node');
  const { atLine, verdict } = await explain(BUGGY, { line });
  expect(verdict).toBe('unknown');
  expect(new Set(atLine.conditions.map(({ status }) => status))).toEqual(new Set(['proved', 'failed']));

  const { id } = atLine.conditions.find(({ kind, status }) => kind === 'linearization' && status === 'failed');
  const { countermodel, goals } = (await explain(BUGGY, { vc: id })).condition;
  expect(goals.find(({ status }) => status === 'failed').text).toBe(countermodel.breaks);
  expect(countermodel.path.at(-2)).toMatchObject({ text: 'pred->next != curr', remark: 'is false' });
  const nodeOf = (name) => countermodel.nodes.find(({ names }) => names.includes(name));
  const [pred, curr] = [nodeOf('pred'), nodeOf('curr')];
  expect(pred.facts.join()).toContain(`${pred.names[0]}->next == `);
  expect(pred.facts).not.toContain(`${pred.names[0]}->next == ${curr.names[0]}`);
  expect(JSON.stringify([countermodel.values, countermodel.nodes])).not.toMatch(/\w!|@|\.\d|\d\d/);
});

test('a condition has the id and the bytes of its emitted file, and marks what it needs', async () => {
  const out = scratch();
  const { obligations } = await emit(COUNTER, { out });
  const { id } = obligations.findLast(({ kind }) => kind === 'linearization');
  const { condition } = await explain(COUNTER, { vc: join(out, `${id}.smt2`) });
  expect(condition).toMatchObject({ id, status: 'proved', smt: readFileSync(join(out, `${id}.smt2`), 'utf8') });
  expect(condition.countermodel).toBeUndefined();
  const needed = condition.assumptions.flatMap((assumption) => assumption.needed ?? []);
  expect(needed.join()).toContain('past(');
  expect(needed).not.toContain('Counter != NULL');
});

test('a line with a written claim lists the conditions that check it', async () => {
  const file = 'fixtures/verified/till-loop-invariant.hind';
  const { atLine } = await explain(file, { line: lineOf(file, '@invariant') });
  expect(atLine.conditions.map(({ description }) => description).join()).toMatch(/on arrival.*kept by the loop/);
});

test('equal nodes get the first name, hidden variables a prime, and strangers a number', () => {
  const entry = (label, sort, value) => ({ label, term: constant('c', sort), value });
  const node = (label, value, next, lock) => [
    entry(label, 'N*', value),
    entry(`${label}->next`, 'N*', next),
    entry(`${label}->lock`, 'thread_t', lock),
  ];
  const shown = [
    entry('NULL', 'N*', 'N!0'),
    entry('MIN', 'Int', 0n),
    entry('SELF', 'thread_t', 't!0'),
    ...node('Head', 'N!1', 'N!2', 't!0'),
    ...node('next', 'N!2', 'N!3', 't!1'),
    ...node('next', 'N!1', 'N!2', 't!0'),
    ...node('none', 'N!0', 'N!9', 't!9'),
    entry('key', 'Int', 0n),
    entry('done', 'Bool', false),
  ];
  expect(describeState({ shown }, false)).toEqual({
    values: ['none == NULL', 'key == 0', '!done'],
    nodes: [
      { names: ['Head', 'next'], facts: ["Head->next == next'", 'Head->lock == SELF'] },
      { names: ["next'"], facts: ["next'->next == node#1", "next'->lock == thread#1"] },
    ],
  });
});

test('atoms that follow from others are left out', () => {
  const atoms = (x, values) =>
    [`k in ${x}->_flow`, `past(k in ${x}->_flow)`, `${x}->_flow != 0`].map((atom, index) => [atom, values[index]]);
  expect(describeAtoms(new Map([...atoms('a', [true, true, true]), ...atoms('b', [false, true, false])]))).toEqual([
    'k in a->_flow',
    'past(k in b->_flow)',
    'b->_flow == 0',
  ]);
});
