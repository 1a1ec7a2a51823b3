import { callText } from '../../src/explore/trace/counterexample.js';
import { brief, compiledC, fixture, register } from './programs.js';

describe('a stuck execution', () => {
  test('says who waits for whom', async () => {
    const { stuck, counterexample } = await brief(fixture('refuted/cells-swap-deadlock'));
    expect(counterexample).toBeUndefined();
    expect(stuck.explanation).toEqual([
      'Thread 1 in swap(0, 1) [1] waits at line 22 for Locks[1], which thread 2 took at line 21.',
      'Thread 2 in swap(1, 0) [2] waits at line 22 for Locks[0], which thread 1 took at line 21.',
    ]);
    expect(stuck.steps.filter(({ pending }) => pending).map(({ thread }) => thread)).toEqual([1, 2]);
  });

  test.each([
    ['__lock__(R->lock); return R->value;', 'which get() [1] took at line 8 and still held when it returned'],
    ['__lock__(R->lock); __lock__(R->lock); return 0;', 'which it took itself'],
    ['while (R->value == 1) { } return R->value;', 'spins'],
    ['int tries = 0; while (R->value == 1) tries++; return R->value;', 'spins'],
    ['loop { __lock__(R->lock); int v = R->value; __unlock__(R->lock); if (v != 1) return v; }', 'spins'],
  ])('is found in %s', async (body, words) => {
    expect((await brief(register(body))).stuck.explanation.join()).toContain(words);
  });

  test.each([
    'while (!CAS(R->next, NULL, R)) { } R->next = NULL; return R->value;',
    'while (nondet()) { } return R->value;',
    'int v = R->value; assume(v == 0); return v;',
    'atomic { assume(R->value == 0); } return R->value;',
    'loop { int guess = nondet(); if (guess * 2 == 1234) return R->value; }',
    'for (int i = 0; i < 100000; i++) { } return R->value;',
  ])('is not found in %s', async (body) => {
    expect((await brief(register(body))).stuck).toBeUndefined();
  });

  test('includes a wait for maintenance only if progress is asked for', async () => {
    expect((await brief(fixture('verified/swept-list'))).stuck).toBeUndefined();
    expect((await brief(fixture('verified/swept-list'), { progress: true })).stuck.history).toHaveLength(3);
  });

  test('may be a call that sleeps while the specification lets it finish', async () => {
    const { stuck } = await brief(fixture('refuted/semaphore-lost-wake-up'));
    expect(stuck.explanation.at(-1)).toBe('The specification lets acquire() [1] finish, since permits is 1.');
  });
});

describe('with a condition variable', () => {
  const gate = (wait, wake) =>
    compiledC(`#include <pthread.h>
      /*@ spec { bool open = false; void gate_open() { open = true; } void gate_pass() { await(open); } } */
      static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
      static pthread_cond_t c = PTHREAD_COND_INITIALIZER;
      static int opened;
      void gate_open(void) { pthread_mutex_lock(&m); opened = 1; pthread_cond_${wake}(&c); pthread_mutex_unlock(&m); }
      void gate_pass(void) { pthread_mutex_lock(&m); ${wait} (!opened) pthread_cond_wait(&c, &m); pthread_mutex_unlock(&m); }`);

  test('a call that waits by right is not stuck', async () => {
    const { stuck, counterexample, race } = await brief(gate('while', 'broadcast'));
    expect({ stuck, counterexample, race }).toEqual({});
  });

  test('a signal wakes one waiter, and the other cannot count on a spurious wake-up', async () => {
    const { stuck } = await brief(gate('while', 'signal'), { progress: true });
    expect(stuck.history.map(callText)).toEqual(['gate_pass()', 'gate_pass()', 'gate_open()']);
    expect(stuck.explanation[0]).toContain('for a signal on c');
    expect(stuck.reliesOn).toEqual([]);
  });

  test('a spurious wake-up can break a call', async () => {
    expect((await brief(gate('if', 'broadcast'))).counterexample.reliesOn).toEqual(['spurious-wake']);
  });
});

describe('a data race', () => {
  const cell = (type, set, get) =>
    compiledC(`#include <pthread.h>
      /*@ spec { int n = 0; void cell_set(int v) { n = v; } int cell_get() { return n; } } */
      static pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;
      static ${type} value;
      void cell_set(int v) { ${set} }
      int cell_get(void) { int v; ${get} return v; }`);
  const locked = (statement) => `pthread_mutex_lock(&m); ${statement} pthread_mutex_unlock(&m);`;

  test('ends with two threads about to access one place', async () => {
    const { race, counterexample } = await brief(cell('int', locked('value = v;'), 'v = value;'));
    expect(counterexample).toBeUndefined();
    expect(
      race.steps
        .slice(-2)
        .flatMap(({ effects }) => effects)
        .sort(),
    ).toEqual(['is about to read value', 'is about to write value']);
  });

  test.each([
    ['first steps of calls', 'int', 'value = v;', 'v = value;', true],
    ['a plain read and an atomic write', 'int', '__atomic_store_n(&value, v, __ATOMIC_SEQ_CST);', 'v = value;', true],
    ['atomic accesses', '_Atomic int', 'value = v;', 'v = value;', false],
    ['accesses under one lock', 'int', locked('value = v;'), locked('v = value;'), false],
  ])('between %s: %s %s %s %s', async (_, type, set, get, races) => {
    expect((await brief(cell(type, set, get))).race !== undefined).toBe(races);
  });
});
