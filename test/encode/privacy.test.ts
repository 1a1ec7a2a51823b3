// What the encoder assumes of private, published and immutable memory, against simulated runs.
import { arbitraryHeap, isPublished, read } from '../../src/encode/symbolic/heap.js';
import { StateFacts } from '../../src/encode/facts/state.js';
import { assumePrivacy } from '../../src/encode/facts/rely.js';
import { and } from '../../src/logic/term.js';
import { memoryMeanings, Model, scopeOf, someNode } from './concrete.js';
import { constantsOf, fixture, nodesOf, runsOf } from './runs.js';

const factsOf = (path) =>
  and(
    ...path
      .body()
      .slice(1)
      .flatMap(({ facts }) => facts),
  );

function lemmasOf(scope, model, before, after, struct) {
  const x = someNode(scope, struct);
  const facts = new StateFacts(scope);
  const [privacy, globals] = [scope.clauses.emptyPath(), scope.clauses.emptyPath()];
  assumePrivacy(scope, privacy, before, after, x);
  facts.assumeInvariants(globals, before, [], []);
  return {
    struct,
    privacy: model.compile(factsOf(privacy), [x]),
    closure: model.compile(and(factsOf(globals), ...facts.closure(before, x)), [x]),
    published: model.compile(isPublished(after, x), [x]),
    fields: struct.fields.map((field) => model.compile(read(after, field, x), [x])),
  };
}

/** Each stretch in which a thread waits before a step, with the nodes that its locals lead to. */
function* waits({ snapshots, events }) {
  const [operations, arrivals] = [new Map(), new Map()];
  for (const event of events) {
    const { kind, thread, time } = event;
    const arrival = arrivals.get(thread);
    arrivals.set(thread, kind === 'visit' ? event : undefined);
    if (kind === 'call') operations.set(thread, event.operation);
    if (kind !== 'visit' || arrival?.point !== event.point || arrival.time === time) continue;
    const [before, after] = [snapshots[arrival.time], snapshots[time]];
    const pointers = (typed, values) => values.filter((_, index) => typed[index]?.type.kind === 'pointer');
    const held = new Set([0, ...pointers(operations.get(thread).variables, arrival.locals)]);
    for (const x of held)
      if (x) pointers(before.nodes[x].struct.fields, before.nodes[x].fields).forEach((y) => held.add(y));
    yield { before, after, held };
  }
}

function survey(name, adjust = (scope) => scope) {
  const program = fixture(name);
  const scope = adjust(scopeOf(program));
  const model = new Model();
  const first = arbitraryHeap(scope);
  const second = arbitraryHeap(scope, first);
  const lemmas = program.structs.map((struct) => lemmasOf(scope, model, first, second, struct));
  const found = { broken: new Set(), ownNodes: 0, othersTouched: 0 };
  const demand = (what, holds) => holds || found.broken.add(what);
  for (const { before, after, held } of runsOf(program, 15).flatMap((run) => [...waits(run)])) {
    const heaps = {
      [first.version]: memoryMeanings(program, before),
      [second.version]: memoryMeanings(program, after),
    };
    model.load(heaps, constantsOf(program, before));
    for (const { struct, privacy, closure, published, fields } of lemmas)
      for (const x of nodesOf(before, struct)) {
        const wasPublished = before.nodes[x].published;
        demand('closure', closure(x));
        demand('publication', published(x) === +after.nodes[x].published);
        if (wasPublished) demand('immutability', `${fields.map((field) => field(x))}` === `${after.nodes[x].fields}`);
        if (held.has(x)) demand('privacy', privacy(x));
        found.ownNodes += +(held.has(x) && !wasPublished);
        found.othersTouched += +(!held.has(x) && !privacy(x));
      }
  }
  return { ...found, broken: [...found.broken] };
}

test.each(['harris-list', 'external-tree', 'doubly-linked-list', 'rdcss'])('the memory lemmas hold in %s', (name) => {
  const { broken, ownNodes, othersTouched } = survey(name);
  expect(broken).toEqual([]);
  expect(ownNodes).toBeGreaterThan(5);
  // Privacy would be false of these, the private nodes of other threads.
  expect(othersTouched).toBeGreaterThan(0);
});

test('the survey notices a field that is wrongly taken for immutable', () => {
  expect(survey('harris-list', (scope) => ({ ...scope, mutable: new Set() })).broken).toEqual(['immutability']);
});
