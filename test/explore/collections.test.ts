import { specificationOf } from '../../src/explore/linearizability/specification.js';
import { simulator } from '../../src/explore/random/simulate.js';
import { callText } from '../../src/explore/trace/counterexample.js';
import { compiled } from '../program/listing.js';
import { brief, fixture, refutation } from './programs.js';

/** A stack of one cell, under the given specification of `pop`. */
const cell = (pop) =>
  compiled(`int Item = 0; bool Full = false;
    spec { seq items;
      bool push(int v) { if (items.size() > 0) return false; items.pushBack(v); return true; }
      int pop() { ${pop} } }
    bool push(int v) { atomic { if (Full) return false; <Full, Item> = <true, v>; } return true; }
    int pop() { bool was; int v; atomic { <was, v> = <Full, Item>; Full = false; } return was ? v : 0; }`);
const POP = 'if (items.size() == 0) return 0; return items.popBack();';

describe('a written specification', () => {
  const outcomes = (program, calls) => {
    const specification = specificationOf(program);
    const apply = (state, [name, ...args]) =>
      specification.apply(
        state,
        program.operations.find((operation) => operation.name === name),
        args,
      );
    const before = calls.slice(0, -1).reduce((state, call) => apply(state, call)[0].state, specification.initial());
    return apply(before, calls.at(-1)).map(({ state, results }) => `${results}; ${specification.describe(state)}`);
  };

  test('has an outcome for each choice, and none while it awaits', () => {
    expect(outcomes(cell(`if (nondet()) return 0; ${POP}`), [['push', 7], ['pop']])).toEqual([
      '7; items is empty',
      '0; items is [7]',
    ]);
    expect(outcomes(cell('await(items.size() > 0); return items.popBack();'), [['pop']])).toEqual([]);
  });

  test('keeps a map in the order of its keys', () => {
    const calls = [
      ['put', 5, 1],
      ['put', -2, 2],
      ['put', 5, 3],
    ];
    expect(outcomes(fixture('refuted/table-one-slot-per-bucket'), calls)).toEqual(['1,1; the map is {-2: 2, 5: 3}']);
  });

  test('that pops what is not there is at fault, and the program is not', async () => {
    const { counterexample, faultySpecification } = await brief(cell('return items.popBack();'));
    expect(counterexample).toBeUndefined();
    expect(faultySpecification.history.map(callText)).toEqual(['pop()']);
    expect(faultySpecification.failure).toMatchObject({ kind: 'specification', line: 4 });
  });

  test('that awaits is broken by a call that does not wait', async () => {
    const { explanation } = await refutation(cell('await(items.size() > 0); return items.popBack();'));
    expect(explanation).toEqual(['At the start: items is empty, so pop() must wait, and cannot return.']);
  });
});

test('a trace has its payloads in order, and the abstract state at each step', async () => {
  const { history, steps, explanation } = await refutation(fixture('refuted/stack-value-after-pop'));
  expect(history.filter(({ operation }) => operation === 'push').map(callText)).toEqual(['push(1)', 'push(2)']);
  expect(explanation.join()).toMatch(/the stack is \[1, 2\], so pop\(\).* must return <true, 2>, not <true, 1>/);
  expect(steps[0].abstract).toEqual(['the stack is empty', 'the stack is [1]']);
  expect(steps[history[0].returnedAt].abstract).toEqual(['the stack is [1]']);
  expect(steps.at(-1).abstract).toEqual([]);
});

describe('clients', () => {
  const guarded = (spec) =>
    compiled(`int Inside = 0; spec { ${spec} }
      void enter(int a, int b) { assert(a >= 500 && a < b); int others = FAA(Inside, 1); assert(others == 0); FAA(Inside, -1); }`);
  const REQUIRES = 'void enter(int a, int b) { requires(a >= 500 && b >= 500 && a < b); }';

  test('keep to `requires` and `@single`, in the search and in samples', async () => {
    const program = guarded(`@single(guest) ${REQUIRES}`);
    const { counterexample, sampled } = await brief(program);
    expect(counterexample).toBeUndefined();
    expect(sampled.ops).toBeGreaterThan(2);
    const run = simulator(program)({ seed: 1, threads: 3, operations: 12, keys: 3, watch: new Set() });
    expect(run.failed).toBe(false);
    expect(run.events.filter(({ kind }) => kind === 'return')).toHaveLength(12);
  });

  test('overlap calls that have no role', async () => {
    expect((await refutation(guarded(REQUIRES))).failure.message).toBe('the assertion others == 0 fails');
  });

  test('also store zero', async () => {
    const program = compiled(`int Item = 0;
      spec { seq items; void push(int v) { await(items.size() == 0); items.pushBack(v); } bool isEmpty() { return items.size() == 0; } }
      void push(int v) { while (!CAS(Item, 0, v)) { } }
      bool isEmpty() { return Item == 0; }`);
    expect((await refutation(program)).history[0].args).toEqual([0]);
  });
});
