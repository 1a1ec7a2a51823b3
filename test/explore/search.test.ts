import { setImmediate } from 'node:timers';
import { callText } from '../../src/explore/trace/counterexample.js';
import { search } from '../../src/explore/search.js';
import { compiled } from '../program/listing.js';
import { brief, fixture, fixturesIn, needsProgress, refutation, register } from './programs.js';

const switches = ({ steps }) =>
  steps.filter((step, index) => index > 0 && step.thread !== steps[index - 1].thread).length;

describe('the fixtures', () => {
  test.each(fixturesIn('refuted'))('%s has a short counterexample, which is plain data', async (name) => {
    const counterexample = await refutation(fixture(name), { progress: needsProgress(name) });
    expect(counterexample.history.length).toBeLessThanOrEqual(5);
    expect(JSON.parse(JSON.stringify(counterexample))).toStrictEqual(counterexample);
    for (const { calledAt, returnedAt, thread } of counterexample.history) {
      expect(counterexample.steps[calledAt]).toMatchObject({ kind: 'call', thread });
      if (returnedAt) expect(counterexample.steps[returnedAt]).toMatchObject({ kind: 'return', thread });
    }
  });

  test.each(fixturesIn('verified'))('%s has none', async (name) => {
    const { counterexample, brokenInvariant, stuck, faultySpecification, states } = await brief(fixture(name));
    expect({ counterexample, brokenInvariant, stuck, faultySpecification }).toEqual({});
    expect(states).toBeGreaterThan(0);
  });
});

describe('a counterexample', () => {
  test('has the fewest operations, then the fewest context switches', async () => {
    const counterexample = await refutation(fixture('refuted/harris-double-remove'));
    expect(counterexample.history.map(callText)).toEqual(['add(1) → true', 'remove(1) → true', 'remove(1) → true']);
    expect(switches(counterexample)).toBe(2);
    expect(counterexample.explanation[0]).toMatch(
      /the set is empty, so remove\(1\) \[\d\] must return false, not true/,
    );
  });

  test('names nodes by global or key', async () => {
    const { heaps } = await refutation(fixture('refuted/harris-double-remove'));
    expect(
      heaps
        .at(-1)
        .nodes.map(({ name }) => name)
        .sort(),
    ).toEqual(['Head', 'Node(1)', 'Tail']);
  });

  test.each([
    ['lo-tree-duplicate-values', ['stub']],
    ['michael-unset-mark', ['uninitialised']],
    ['once-flag-weak-cas', ['spurious-cas']],
    ['lazy-skip-list-half-linked', []],
    ['harris-torn-read', []],
  ])('of %s relies on %j', async (name, liberties) => {
    expect((await refutation(fixture(`refuted/${name}`))).reliesOn).toEqual(liberties);
  });

  test('does not blame a stub that need change nothing', async () => {
    const program = register('@stub Cell::next; Cell* hint = R->next; return hint == NULL ? 1 : 2;');
    expect((await refutation(program)).reliesOn).toEqual([]);
  });

  test('needs no spurious failure if there are none', async () => {
    const { counterexample } = await brief(fixture('refuted/once-flag-weak-cas'), { spurious: false });
    expect(counterexample).toBeUndefined();
  });

  test('may need a value that the program mentions', async () => {
    const { history } = await refutation(register('int v = R->value; return v == 4711 ? 0 : v;'));
    expect(history.map(callText)).toEqual(['set(4711)', 'get() → 0']);
  });

  test.each([0, -1])('may need the key %i', async (key) => {
    const { counterexample } = await brief(compiled(`bool contains(int k) { return k + 7 == ${key + 7}; }`));
    expect(counterexample.history.map(callText)).toEqual([`contains(${key}) → true`]);
  });

  test('may need a thread that left a lock held', async () => {
    const program = register('return R->value;', {
      rest: `void maintenance() { choose { __lock__(R->lock); R->next = R; } { if (R->next != NULL) __unlock__(R->lock); } }`,
    });
    expect((await refutation(program)).failure.kind).toBe('bad-unlock');
  });
});

describe('errors', () => {
  test.each([
    ['return R->next->value;', 'null-dereference', 'R->next is NULL in R->next->value'],
    ['assert(R->next->flag); return R->value;', 'null-dereference', 'R->next is NULL in R->next->flag'],
    ['int v = R->value; assert(v >= 0 && v < 1); return v;', 'assertion', 'the assertion v < 1 fails'],
    ['int v = R->value; assert(n == v); return v;', 'assertion', 'the assertion n == v fails'],
    ['assert(R->flag); return R->value;', 'assertion', 'the assertion R->flag fails'],
    ['__unlock__(R->lock); return R->value;', 'bad-unlock', 'a thread unlocks R->lock, which is not locked'],
  ])('in %s', async (body, kind, message) => {
    const { failure, steps } = await refutation(register(body));
    expect(failure).toMatchObject({ kind, message, line: 8 });
    expect(steps.at(-1).line).toBe(8);
  });

  test.each(['R->value = 0;', 'R = malloc; R->value = 0; assert(false);'])(
    'in __init__ { %s } have steps',
    async (init) => {
      const { history, steps } = await refutation(register('return R->value;', { init }));
      expect(history).toEqual([]);
      expect(steps.at(-1)).toMatchObject({ thread: 0, line: 5 });
    },
  );

  test.each([
    ['Cell* next = R->next; atomic { int v = next->value; __lock__(R->lock); }', 'null-dereference'],
    ['atomic { int v = R->next->value; __lock__(R->lock); }', undefined],
    ['atomic { assert(R->next != NULL); if (R->next->flag) __lock__(R->lock); else __lock__(R->lock); }', undefined],
    ['atomic { if (R->next->flag) __lock__(R->lock); } assume(false);', 'null-dereference'],
  ])('a step that must wait cannot fail: %s', async (step, kind) => {
    const rest = 'void maintenance() { __lock__(R->lock); R->next = NULL; R->next = R; __unlock__(R->lock); }';
    const init = 'R = malloc; R->value = 0; R->next = R;';
    const program = register(`${step} __unlock__(R->lock); return R->value;`, { init, rest });
    expect((await brief(program)).counterexample?.failure.kind).toBe(kind);
  });

  test('a past assertion is judged by the moments of its own operation', async () => {
    const holds = register('int v = R->value; assert(past(n == v)); return v;');
    expect((await brief(holds)).counterexample).toBeUndefined();
    const { history } = await refutation(register('assert(past(n == 0)); return R->value;'));
    expect(history.map(callText)).toEqual(['set(1)', 'get()']);
  });
});

describe('a written claim that is broken refutes nothing', () => {
  test.each([
    [
      'invariant',
      'return R->value;',
      'def @invariant[shared](Cell* c) { c->value == 0 }',
      'c->value == 0 is broken for c = R',
    ],
    [
      'invariant',
      'Cell* c = malloc; c->value = 1; return R->value;',
      'def @invariant[local](Cell* c) { c->value == 0 }',
      'for c = Cell#1',
    ],
    [
      'loop-invariant',
      'int v = R->value; while (nondet()) @invariant(v == R->value) { } return v;',
      '',
      'v == R->value is broken',
    ],
    [
      'hypothesis',
      'return R->value;',
      'def @hypothesis[rises](int a) { past(n == a) && n < a ==> false }',
      'rises is broken for a = 1',
    ],
  ])('%s in %s %s', async (kind, body, rest, message) => {
    const { counterexample, brokenInvariant } = await brief(register(body, { rest }));
    expect(counterexample).toBeUndefined();
    expect(brokenInvariant.failure).toMatchObject({ kind, message: expect.stringContaining(message) });
  });

  test('and does not hide a real bug', async () => {
    const rest = 'def @invariant[shared](Cell* c) { c->value == 7 }';
    expect((await refutation(register('return 0;', { rest }))).failure.kind).toBe('not-linearizable');
  });
});

describe('what never ends, or cannot be followed, is no bug', () => {
  test.each([
    'loop { }',
    'int i = 0; loop { i = i + 1; }',
    'while (nondet()) { } return R->value;',
    'assume(false); return 7;',
    'atomic { __lock__(R->lock); __lock__(R->lock); } return 7;',
    'loop { Cell* c = malloc; c->next = R->next; R->next = c; }',
    'assume(R->flag && !R->flag); return 7;',
  ])('%s', async (body) => {
    expect((await brief(register(body))).counterexample).toBeUndefined();
  });

  test.each([
    'atomic { loop { R->flag = true; } }',
    'atomic { while (nondet()) R->flag = true; } return R->value;',
    'int big = 9007199254740991; return R->value + big + 2 - big - 2;',
  ])('%s, and no bounds are claimed for it', async (body) => {
    const { counterexample, searched } = await brief(register(body));
    expect({ counterexample, searched }).toEqual({ searched: [] });
  });

  test('a write counts even if its thread then waits for good', async () => {
    const program = register('return R->value;', { rest: 'void maintenance() { R->value = 5; assume(false); }' });
    expect((await refutation(program)).history.map(callText)).toEqual(['maintenance()', 'get() → 5']);
  });
});

describe('the search', () => {
  const correct = fixture('verified/michael-list');

  test('gives the same result every time', async () => {
    const wrong = fixture('refuted/lazy-list-no-mark-check');
    expect(await brief(wrong)).toEqual(await brief(wrong));
    expect(await brief(correct)).toEqual(await brief(correct));
  });

  test('stays within the bounds that it is given', async () => {
    const { counterexample, searched, sampled } = await brief(fixture('refuted/counter-lost-update'), { threads: 1 });
    expect(counterexample).toBeUndefined();
    expect([...searched, sampled].map(({ threads }) => threads)).toEqual([1, 1]);
  });

  test('reaches a bug that needs more threads if it is given them', async () => {
    const program = compiled(`int Inside;
      spec { void visit() { } }
      void __init__() { Inside = 0; }
      void visit() { int before = FAA(Inside, 1); assert(before < 5); FAA(Inside, -1); }`);
    expect((await brief(program)).counterexample).toBeUndefined();
    const { counterexample } = await search(program, { effort: 'deep', threads: 6 });
    expect(counterexample.history.map(({ thread }) => thread)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('says when time ran out', async () => {
    expect(await search(correct, { effort: 'deep', threads: 8, timeLimitMs: 20 })).toMatchObject({ timedOut: true });
  });

  test('lets the event loop turn, and can be aborted', async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort(new Error('enough')));
    await expect(search(correct, { effort: 'deep', signal: controller.signal })).rejects.toThrow('enough');
  });
});
