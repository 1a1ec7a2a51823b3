import { prove } from '../../src/prove/prove.js';
import { failuresOf } from '../encode/hinted-twins.js';
import { compiledC } from '../explore/programs.js';
import { startSolver } from './proving.js';

/** A register behind a spin lock. `peek` may read it into a variable that nothing uses. */
const register = (peek = '') =>
  compiledC(`#include <stdatomic.h>
    /*@ spec { int n = 0; void set(int v) { n = v; } int get(int hint) { return n; } } */
    static atomic_int busy;
    static int value;
    static void acquire(void) { while (atomic_exchange(&busy, 1)) {} }
    static void release(void) { atomic_store(&busy, 0); }
    void set(int v) { acquire(); value = v; release(); }
    int get(int hint) { int v = 0; ${peek} acquire(); v = value; release(); return v; }`);

const proved = (program, options = {}) => prove(program, { startSolver, jobs: 1, ...options });
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test('plain accesses under a lock of atomics are shown not to race', async () => {
  const { proved: isProved, system } = await proved(register());
  expect(isProved).toBe(true);
  expect(system.clauses.map(({ kind }) => kind)).toContain('race');
});

test('a race that changes no result is passed over only on request', async () => {
  const program = register('if (hint > 123456 && hint % 1000 == 777) v = value;');
  const attempt = await proved(program);
  expect(attempt.proved).toBe(false);
  expect(failuresOf(attempt)).toContainEqual(expect.stringContaining('plain read of value does not race'));
  expect((await proved(program, { assumeSc: true })).proved).toBe(true);
});

test('so is a weak order', async () => {
  const program = compiledC(`#include <stdatomic.h>
    /*@ spec { int n = 0; int next() { n = n + 1; return n; } } */
    static atomic_int count;
    int next(void) { return atomic_fetch_add_explicit(&count, 1, memory_order_relaxed) + 1; }`);
  const attempt = await proved(program);
  expect([attempt.proved, ...codesOf(attempt)]).toEqual([false, 'memory-order']);
  expect((await proved(program, { assumeSc: true, hints: attempt.hints })).proved).toBe(true);
});
