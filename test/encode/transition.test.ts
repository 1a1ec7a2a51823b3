// Publication and the flow update, against reachability recomputed after the writes.
import { arbitraryHeap, isPublished, writeCells } from '../../src/encode/symbolic/heap.js';
import { StateFacts } from '../../src/encode/facts/state.js';
import { publish } from '../../src/encode/symbolic/publication.js';
import { sortOf } from '../../src/encode/horn/signature.js';
import { Transition } from '../../src/encode/facts/transition.js';
import { Random } from '../../src/explore/random/random.js';
import { TRUE } from '../../src/logic/term.js';
import { Model, range, someNode } from './concrete.js';
import * as heaps from './heaps.js';

const { addresses, INTEGERS, KEYS, MODELS, VALUES } = heaps;
const LOCATIONS = ['Root', 'key', 'marked', 'left', 'right', 'right', 'right'];
const SHAPES = 32;
const HEAPS_PER_SHAPE = 20;

/** The encoding of a step that writes `node0->locations[0] = value0`, and so on. */
function encodeStep(model, { locations, mayPublish, detour, depth }, { operatorIn, listed = (writes) => writes }) {
  const scope = heaps.scopeFor(model, { detour });
  const { structs, globals } = scope.program;
  const before = arbitraryHeap(scope);
  let heap = before;
  const writes = locations.map((name, index) => {
    const location = [...structs[0].fields, ...globals].find((declared) => declared.name === name);
    const node = name === 'Root' ? undefined : someNode(scope, structs[0], `node${index}`);
    const value = scope.names.fresh(`value${index}`, sortOf(location.type));
    heap = writeCells(scope, heap, [[{ location, node }, value]]);
    return { location, node, isPrivate: false, mayPublish: mayPublish[index] };
  });
  const publication = publish(scope, heap, listed(writes), depth);
  const { after, settles } = new Transition(scope, new StateFacts(scope), before, publication, listed(writes));
  const [x, k] = [someNode(scope, structs[0]), scope.names.fresh('k', 'Int')];
  const values = new Model(operatorIn);
  return {
    load: (concrete, junk, operands) =>
      values.load({ [before.version]: heaps.meaningsOf(scope, model, concrete, junk) }, { ...VALUES, ...operands }),
    closed: values.compile(publication.closed),
    published: values.compile(isPublished(after, x), [x]),
    settles: values.compile(settles?.(k) ?? TRUE, [k]),
    reaches: values.compile(after.flow.reaches(x, k), [x, k]),
    member: values.compile(after.flow.member(k), [k]),
    value: values.compile(after.flow.value(k), [k]),
  };
}

function randomWrites(before, locations, random) {
  const after = { ...before, nodes: before.nodes.map((node) => node && { ...node }) };
  const operands = {};
  locations.forEach((name, index) => {
    const node = random.pick(addresses(before).slice(1));
    const value = random.pick({ key: KEYS, marked: [0, 1] }[name] ?? addresses(before));
    (name === 'Root' ? after : after.nodes[node])[name] = value;
    Object.assign(operands, { [`node${index}`]: node, [`value${index}`]: value });
  });
  return { after, operands };
}

function* randomSteps(model, plant = {}) {
  const random = new Random(2);
  for (let index = 0; index < SHAPES; index++) {
    const locations = range(0, index % 4).map(() => random.pick(LOCATIONS));
    const mayPublish = locations.map(() => random.chance(0.8));
    const shape = { locations, mayPublish, detour: 1 + random.below(4), depth: random.below(3) };
    const step = encodeStep(model, shape, plant);
    for (let count = 0; count < HEAPS_PER_SHAPE; count++) {
      const before = heaps.randomHeap(model, random, { privateNodes: random.below(4) });
      const { after, operands } = randomWrites(before, locations, random);
      step.load(before, random.pick(INTEGERS), operands);
      yield { step, shape, before, after };
    }
  }
}

/** The first step at which the encoder is wrong in each way, and how often each kind of case came up. */
function survey(model, plant, sought) {
  const wrong = {};
  const seen = new Map();
  const note = (cases) => Object.entries(cases).forEach(([name, is]) => seen.set(name, (seen.get(name) ?? 0) + +is));
  for (const { step, shape, before, after } of randomSteps(model, plant)) {
    if (wrong[sought]) break;
    const demand = (what, holds) => holds || (wrong[what] ??= { shape, before, after });
    const everyNode = (holds) => addresses(before).every(holds);

    const reached = heaps.closureOf(after);
    const added = [...reached].filter((x) => !before.nodes[x].published).length;
    const isExact = everyNode((x) => step.published(x) === +reached.has(x));
    demand(
      'published',
      everyNode((x) => !step.published(x) || reached.has(x)),
    );
    demand('closed', step.closed() === +isExact);
    note({ publishesOne: isExact && added === 1, publishesSeveral: isExact && added > 1, notClosed: !isExact });

    const [oldPaths, newPaths] = [before, after].map((heap) => heaps.pathsOf(model, heap));
    for (const key of INTEGERS) {
      const [old, path] = [oldPaths.get(key), newPaths.get(key)];
      // Otherwise an update that never settles would pass.
      if (path && path.length < shape.detour) demand('settles', step.settles(key));
      note({ cycle: !path, detourTooLong: !!path && !step.settles(key) });
      if (!step.settles(key)) continue;
      demand('ends', path);
      if (!path) continue;
      demand(
        'reaches',
        everyNode((x) => step.reaches(x, key) === +path.includes(x)),
      );
      demand('value', step.value(key) === heaps.valueOf(after, path, key));
      demand('member', step.member(key) === +heaps.isMember(after, path, key));
      const moved = `${path}` !== `${old}`;
      const turns = old.filter((x) => model.next(before.nodes[x], key) !== model.next(after.nodes[x], key));
      note({
        rejoins: moved && path.length > 1 && path.at(-1) === old.at(-1),
        newRoot: path[0] !== old[0],
        throughFreshNode: path.some((x) => !before.nodes[x].published),
        severalTurns: turns.length > 1,
        newContentsOnly: !moved && heaps.isMember(after, path, key) !== heaps.isMember(before, old, key),
      });
    }
  }
  return { wrong, rare: [...seen].filter(([, count]) => count < 5) };
}

test.each(MODELS)('publication and the new flow are exact for $name', (model) => {
  expect(survey(model)).toEqual({ wrong: {}, rare: [] });
});

describe('the survey notices', () => {
  const swap = (symbol, from, to) => ({
    operatorIn: (name, operator) => (name === symbol && operator === from ? to : operator),
  });

  test.each([
    ['a path that rejoins at a changed node', swap('_rejoins', '<', '<='), 'ends'],
    ['a cut that is not the shallowest change', swap('_cut', '<=', '<'), 'reaches'],
    ['a new path without its cut', swap('_newFlow', '<=', '<'), 'reaches'],
    ['a wrong last node', swap('_last', '=', '<'), 'member'],
    ['a write that is left out', { listed: (writes) => writes.slice(1) }, 'reaches'],
    ['a link from a private node that publishes', swap('_linked', 'and', 'or'), 'published'],
  ])('%s', (_, plant, what) => {
    expect(Object.keys(survey(MODELS[1], plant, what).wrong)).toContain(what);
  });
});
