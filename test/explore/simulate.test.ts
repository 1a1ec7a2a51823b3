import { formulaCompiler, writtenFlowModel } from '../../src/explore/interpreter/formula.js';
import { explainHistory } from '../../src/explore/linearizability/history.js';
import { simulate, simulator } from '../../src/explore/random/simulate.js';
import { specificationOf } from '../../src/explore/linearizability/specification.js';
import { fixture, register } from './programs.js';

const loopHeads = ({ operations }) =>
  new Set(operations.flatMap(({ points }) => points.filter(({ instruction }) => instruction.kind === 'loop')));
const optionsFor = (program, seed) => ({ seed, threads: 3, operations: 16, keys: 3, watch: loopHeads(program) });

function runsOf(program, count = 20) {
  const run = simulator(program);
  return Array.from({ length: count }, (_, seed) => run(optionsFor(program, seed)));
}

function callsOf({ events }) {
  const calls = [];
  events.forEach(({ kind, thread, operation, args, results }, index) => {
    if (kind === 'call') calls.push({ thread, operation, args, calledAt: index });
    if (kind === 'return')
      Object.assign(
        calls.findLast((call) => call.thread === thread),
        { results, returnedAt: index },
      );
  });
  return calls;
}

test('a seed fixes the run', () => {
  const program = fixture('verified/michael-list');
  const outline = (seed) =>
    simulate(program, optionsFor(program, seed)).events.map(({ kind, thread, time }) => [kind, thread, time]);
  expect(outline(1)).toEqual(outline(1));
  expect(outline(1)).not.toEqual(outline(2));
});

describe.each(['lazy-list-annotated', 'lo-tree-annotated', 'harris-list', 'rdcss'])('runs of %s', (name) => {
  const program = fixture(`verified/${name}`);
  const runs = runsOf(program);

  test('are concrete, with one snapshot for each change', () => {
    for (const { snapshots, events, failed } of runs) {
      expect(failed).toBe(false);
      const changes = events.filter(({ kind }) => kind === 'change');
      expect(changes.map(({ time }) => time)).toEqual(snapshots.slice(1).map((_, index) => index + 1));
      const inMemory = snapshots.flatMap(({ globals, nodes }) => [
        ...globals,
        ...nodes.flatMap((node) => node?.fields ?? []),
      ]);
      expect([...inMemory, ...events.flatMap(({ locals }) => locals ?? [])].every(Number.isInteger)).toBe(true);
    }
  });

  test('overlap their calls, and are linearizable', () => {
    const histories = runs.map(callsOf);
    const spansAnother = (calls) =>
      calls.some((outer) =>
        calls.some((inner) => outer.calledAt < inner.calledAt && inner.returnedAt < outer.returnedAt),
      );
    expect(histories.filter(spansAnother).length).toBeGreaterThan(runs.length / 2);
    for (const calls of histories) expect(explainHistory(specificationOf(program), calls)).toBeUndefined();
  });
});

test('every snapshot satisfies a true invariant', () => {
  const program = fixture('verified/lo-tree-annotated');
  const compile = formulaCompiler(program, writtenFlowModel(program));
  const claims = program.invariants
    .filter(({ scope, nodes }) => scope === 'shared' && nodes.length === 1)
    .flatMap(({ claims }) => claims);
  const formulas = claims.map(({ formula }) => compile(formula, () => 0));
  const answers = new Set();
  for (const { snapshots } of runsOf(program, 5)) {
    snapshots.forEach(({ nodes }, time) =>
      nodes.forEach((node, pointer) => {
        if (node?.published)
          formulas.forEach((holds) => answers.add(holds({ snapshots, since: 0, time, self: 1, values: [pointer] })));
      }),
    );
  }
  expect([...answers]).toEqual([1]);
});

test('a thread is seen again where it stands if memory changed meanwhile', () => {
  const program = register('int v = R->value; loop { if (v == R->value) return v; v = R->value; }');
  const revisits = runsOf(program).flatMap(({ events, snapshots }) =>
    events.filter(({ kind, time, locals, point }) => {
      const slot = program.operations
        .find(({ points }) => points.includes(point))
        ?.variables.findIndex(({ name }) => name === 'v');
      return kind === 'visit' && locals[slot] !== snapshots[time].nodes[1].fields[0];
    }),
  );
  expect(revisits.length).toBeGreaterThan(0);
});

test('a run ends at an error, a deadlock or an endless loop', () => {
  expect(runsOf(register('return R->next->value;'), 3).map(({ failed }) => failed)).toEqual([true, true, true]);
  for (const body of ['__lock__(R->lock); return 0;', 'loop { }']) {
    expect(runsOf(register(body), 3).map(({ failed }) => failed)).toEqual([false, false, false]);
  }
});

describe('runs that yield at given points', () => {
  const program = fixture('verified/lazy-list');
  const points = program.operations.flatMap((operation) => operation.points);
  const yieldsAt = new Set(points.filter(({ instruction }) => instruction.kind === 'loop'));
  const passes = new Set(points.filter(({ instruction }) => instruction.kind === 'lock'));
  const run = simulator(program);
  const runs = Array.from({ length: 10 }, (_, seed) =>
    run({ seed, threads: 3, operations: 12, keys: 3, watch: new Set(), yieldsAt, passes }),
  );

  test('switch threads only there or after a return', () => {
    const lastBeforeSwitch = runs.flatMap(({ events }) =>
      events.filter((event, index) => event.thread !== events[index + 1]?.thread),
    );
    expect(new Set(lastBeforeSwitch.map(({ kind }) => kind))).toEqual(new Set(['visit', 'return']));
  });

  test('pass an instruction just before the change that its step makes', () => {
    const pairs = runs.flatMap(({ events }) =>
      events.flatMap((event, index) => (event.kind === 'pass' ? [[event, events[index + 1]]] : [])),
    );
    expect(pairs.length).toBeGreaterThan(0);
    for (const [{ thread, time }, next] of pairs)
      expect(next).toMatchObject({ kind: 'change', thread, time: time + 1 });
  });
});
