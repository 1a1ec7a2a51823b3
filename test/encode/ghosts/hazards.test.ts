// Where the search finds a misuse of freed memory or a deadlock, some run of the instrumented program breaks an assertion.
import { editPoints } from '../../../src/encode/ghosts/editor.js';
import { instrument } from '../../../src/encode/ghosts/instrument.js';
import { search } from '../../../src/explore/search.js';
import { compiled } from '../../program/listing.js';
import { runsOf } from '../runs.js';

function breaksAssertion(program, ranks) {
  const [ghosted] = instrument(program, { declarations: [], code: new Map(), specification: 'contracts', ranks });
  // In a run a step that waits does nothing, so the assertion before a lock gets a step of its own.
  for (const procedure of ghosted.program.operations)
    editPoints(procedure, ({ instruction }) =>
      instruction.kind === 'lock' ? { before: [{ kind: 'end' }, { kind: 'begin' }] } : undefined,
    );
  return runsOf(ghosted.program, 30).some(({ failed }) => failed);
}

// These runs never reuse an address, and the search does.
describe('the flag of a freed node', () => {
  test.each([
    ['a read', 'int v = old->v;', 'use-after-free'],
    ['a lock', '__lock__(old->lock);', 'use-after-free'],
    ['an assertion about its ghost', 'assert(old->g == 0);', 'use-after-free'],
    ['a second free', 'free(old);', 'double-free'],
    ['a comparison with a later node', 'Box* later = malloc; assert(later != old);', 'assertion'],
    ['a copy, and a test for NULL', 'Box* copy = old; assert(copy != NULL && copy == old);', undefined],
  ])('and %s', async (_, afterwards, failure) => {
    const program = compiled(`struct Box { int v; thread_t lock; ghost int g; }
      Box* Held;
      spec { void use() {} }
      void __init__() { Held = malloc; }
      void use() { Box* fresh = malloc; Box* old = XCHG(Held, fresh); free(old); ${afterwards} }`);
    expect((await search(program, { effort: 'brief' })).counterexample?.failure.kind).toBe(failure);
    expect(breaksAssertion(program)).toBe(failure !== undefined);
  });
});

describe('ranks', () => {
  const pair = (maintenance) =>
    compiled(`struct Fork { int rank; thread_t lock; }
      Fork* A; Fork* B;
      spec { void dine() {} }
      void __init__() { A = malloc; A->rank = 0; B = malloc; B->rank = 1; }
      void dine() {
          Fork* low; Fork* high;
          atomic { low = A->rank < B->rank ? A : B; high = low == A ? B : A; }
          __lock__(low->lock); __lock__(high->lock); __unlock__(low->lock); __unlock__(high->lock);
      }
      void maintenance() { ${maintenance} }`);
  const ordersOf = ({ structs: [{ fields }] }) =>
    [undefined, ...[true, false].map((ascending) => ({ key: fields[0], ascending }))].map(
      (by) => new Map([[fields[1], { level: 0, by }]]),
    );
  const isStuck = async (program) => !!(await search(program, { effort: 'brief', progress: true })).stuck;

  test('that stay fit only the order in which the locks are taken', () => {
    const program = pair('');
    expect(ordersOf(program).map((ranks) => breaksAssertion(program, ranks))).toEqual([true, false, true]);
  });

  test('that change while a thread waits fit no order', async () => {
    const program = pair('<A->rank, B->rank> = <B->rank, A->rank>;');
    expect(await isStuck(program)).toBe(true);
    expect(ordersOf(program).map((ranks) => breaksAssertion(program, ranks))).toEqual([true, true, true]);
  });

  test.each([
    ['changes one before it locks', 'atomic { A->rank = 2; __lock__(A->lock); } __unlock__(A->lock);'],
    ['takes a lock by a write', 'A->lock = B->lock;'],
  ])('are refused for a step that %s', (_, maintenance) => {
    const program = pair(maintenance);
    expect(() => breaksAssertion(program, ordersOf(program)[1])).toThrow('a proof of lock order needs');
  });
});
