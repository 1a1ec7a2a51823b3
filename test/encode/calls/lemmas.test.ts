// What the rule over running calls assumes with no clause, against simulated runs. docs/calls.md has the proofs.
import { interacts, restingPoints } from '../../../src/encode/calls/rests.js';
import { WorldFacts } from '../../../src/encode/calls/facts.js';
import { StateFacts } from '../../../src/encode/facts/state.js';
import { pointsInSteps } from '../../../src/encode/ghosts/editor.js';
import { arbitraryHeap } from '../../../src/encode/symbolic/heap.js';
import { simulator } from '../../../src/explore/random/simulate.js';
import { and } from '../../../src/logic/term.js';
import { ghost } from '../../../src/program/builders.js';
import { INT } from '../../../src/program/declarations.js';
import { memoryMeanings, Model, range, scopeOf } from '../concrete.js';
import { constantsOf, fixture } from '../runs.js';

/** A plan in which each variable has a slot of its own, and one tally counts the calls at every other resting point. */
function planOf(scope) {
  const slots = scope.operations.flatMap(({ procedure }) => procedure.variables);
  const records = new Map(
    scope.operations.flatMap((operation) =>
      restingPoints(scope, operation, false).map((point) => {
        const live = operation.liveAt(point);
        return [point, slots.map((slot) => (live.includes(slot) ? slot : undefined))];
      }),
    ),
  );
  const rests = [...records.keys()];
  const tally = { variable: ghost('tally', INT), points: new Set(rests.filter((_, at) => at % 2 === 0)) };
  return { rests, slots, records, tallies: [tally] };
}

/** Each stretch of some runs: the memory around it, whether it wrote shared memory, and the calls that rest afterwards. */
function* stretchesOf({ program, operations }, { rests, records }) {
  const passes = new Set(operations.flatMap(({ sharedWrites }) => [...sharedWrites.keys()]));
  const simulate = simulator(program);
  for (const seed of range(1, 8)) {
    const options = { seed, threads: 3, operations: 12, keys: 3, watch: new Set(), yieldsAt: new Set(rests), passes };
    const { events, snapshots } = simulate(options);
    const [running, resting] = [new Map(), new Map()];
    let [since, wrote] = [0, false];
    for (const { kind, thread, time, operation, point, locals } of events) {
      if (kind === 'call') running.set(thread, operation);
      wrote ||= kind === 'pass';
      if (kind !== 'visit' && kind !== 'return') continue;
      resting.delete(thread);
      const others = [...resting.values()];
      const valueOf = (variable) => (variable ? locals[running.get(thread).variables.indexOf(variable)] : 0);
      if (kind === 'visit') resting.set(thread, [rests.indexOf(point), thread, ...records.get(point).map(valueOf)]);
      yield { before: snapshots[since], after: snapshots[time], wrote, others, calls: [...resting.values()] };
      [since, wrote] = [time, false];
    }
  }
}

/** What a relation could observe, starting from the globals, the published nodes and these calls' records. */
function visible({ globals, nodes }, { slots }, calls) {
  const pointers = (typed, values) => values.filter((_, index) => typed[index].type.kind === 'pointer');
  const seen = new Set([...nodes.keys()].filter((x) => nodes[x]?.published));
  for (const [, , ...values] of calls) pointers(slots, values).forEach((x) => seen.add(x));
  for (const x of seen) if (x) pointers(nodes[x].struct.fields, nodes[x].fields).forEach((y) => seen.add(y));
  return JSON.stringify([globals, [...seen].map((x) => [x, nodes[x]?.published, nodes[x]?.fields])]);
}

describe.each(['treiber-stack', 'michael-scott-queue', 'external-tree'])('in %s', (name) => {
  const scope = scopeOf(fixture(name));
  const plan = planOf(scope);
  const stretches = [...stretchesOf(scope, plan)];
  const [model, heap, count] = [new Model(), arbitraryHeap(scope), scope.names.fresh('tally', 'Int')];
  const world = { heap, tallies: new Map([[plan.tallies[0].variable, count]]) };
  const facts = new WorldFacts(scope, { plan, claims: [] }, new StateFacts(scope), world);
  const [first, second] = [facts.arbitraryCall(), facts.arbitraryCall()];

  /** The truth of what `assume` adds, for each two calls that rest together, and for each call taken for two. */
  function survey(assume) {
    const path = scope.clauses.emptyPath();
    assume(path);
    const assumed = and(...path.body().flatMap((segment, index) => (index > 0 ? segment.facts : [])));
    const holds = model.compile(assumed, [count, ...[first, second].flatMap((c) => [c.at, c.self, ...c.slots])]);
    const [ofDistinct, ofOne] = [[], []];
    for (const { after, calls } of stretches) {
      model.load({ [heap.version]: memoryMeanings(scope.program, after) }, constantsOf(scope.program, after));
      const tally = calls.filter(([at]) => plan.tallies[0].points.has(plan.rests[at])).length;
      for (const call of calls)
        for (const other of calls)
          if (other === call) ofOne.push(holds(tally, ...call, ...call.with(1, 9)));
          else ofDistinct.push(holds(tally, ...call, ...other));
    }
    expect(ofDistinct.length).toBeGreaterThan(200);
    return { isTrue: ofDistinct.every(Boolean), needsDistinctCalls: !ofOne.every(Boolean) };
  }

  test('a tally counts the calls in view', () => {
    const found = survey((path) => facts.assumeTallies(path, [first, second]));
    expect(found).toEqual({ isTrue: true, needsDistinctCalls: true });
  });

  test('two calls share no private node', () => {
    const found = survey((path) => facts.assumeApart(path, second, [{ self: first.self, holds: facts.heldBy(first) }]));
    expect(found).toEqual({ isTrue: true, needsDistinctCalls: true });
  });

  test('other calls notice only a stretch that writes shared memory', () => {
    const isNoticed = ({ before, after, others }) => visible(before, plan, others) !== visible(after, plan, others);
    const privately = stretches.filter(({ before, after, wrote }) => !wrote && before !== after);
    expect(privately.length).toBeGreaterThan(10);
    expect(privately.filter(isNoticed)).toEqual([]);
    expect(stretches.some(isNoticed)).toBe(true);
  });
});

test.each(['two-lock-queue', 'ticket-lock', 'harris-list', 'rdcss'])(
  'in %s, nothing that interacts follows a step that does, until the call rests',
  (name) => {
    const scope = scopeOf(fixture(name));
    for (const operation of scope.operations) {
      const rests = restingPoints(scope, operation, false);
      const inSteps = pointsInSteps(operation.procedure);
      const acting = operation.procedure.points.filter((at) => !inSteps.has(at) && interacts(scope, operation, at));
      const later = new Set(acting.flatMap((at) => (at.instruction.kind === 'begin' ? at.successors : [])));
      for (const point of later) if (!rests.includes(point)) point.successors.forEach((next) => later.add(next));
      expect(acting.length).toBeGreaterThan(0);
      expect(acting.filter((point) => later.has(point) && !rests.includes(point))).toEqual([]);
      expect(restingPoints(scope, operation, true)).toEqual(expect.arrayContaining(acting));
    }
  },
);
