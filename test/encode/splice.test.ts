// The flow update with a guide, against reachability recomputed after a write that skips a node.
import { arbitraryHeap, writeCells } from '../../src/encode/symbolic/heap.js';
import { StateFacts } from '../../src/encode/facts/state.js';
import { publish } from '../../src/encode/symbolic/publication.js';
import { Transition } from '../../src/encode/facts/transition.js';
import { Random } from '../../src/explore/random/random.js';
import { Model, someNode } from './concrete.js';
import * as heaps from './heaps.js';

const { addresses, INTEGERS, MODELS, VALUES } = heaps;
const HEAPS_PER_SHAPE = 80;

/** The encoding of `parent->side = heir`. */
function encodeSplice(model, side, detour) {
  const scope = heaps.scopeFor(model, { detour });
  const [struct] = scope.program.structs;
  const field = (name) => struct.fields.find((declared) => declared.name === name);
  scope.plan.splices = field('key');
  const before = arbitraryHeap(scope);
  const [parent, heir, x] = ['parent', 'heir', 'x'].map((name) => someNode(scope, struct, name));
  const writes = [{ location: field(side), node: parent, isPrivate: false, mayPublish: false }];
  const publication = publish(
    scope,
    writeCells(scope, before, [[{ location: field(side), node: parent }, heir]]),
    writes,
    0,
  );
  const { after, settles, keepsPace, guide } = new Transition(
    scope,
    new StateFacts(scope),
    before,
    publication,
    writes,
  );
  const k = scope.names.fresh('k', 'Int');
  const values = new Model();
  return {
    load: (meanings, operands) => values.load({ [before.version]: meanings }, { ...VALUES, ...operands }),
    meaningsOf: (heap, junk) => heaps.meaningsOf(scope, model, heap, junk),
    isExtreme: values.compile(guide.isExtreme(k), [k]),
    settles: values.compile(settles(k), [k]),
    keepsPace: values.compile(keepsPace(x, k), [x, k]),
    reaches: values.compile(after.flow.reaches(x, k), [x, k]),
    member: values.compile(after.flow.member(k), [k]),
  };
}

/** Mostly a node is replaced by a child, and sometimes by any node. */
function randomSplice(model, side, random) {
  for (;;) {
    const before = heaps.randomHeap(model, random, { privateNodes: 0 });
    const parent = random.pick(addresses(before).slice(1));
    const removed = before.nodes[before.nodes[parent][side]];
    if (!removed) continue;
    const heir = random.chance(0.8) ? removed[random.pick(['left', 'right'])] : random.pick(addresses(before));
    const after = { ...before, nodes: before.nodes.with(parent, { ...before.nodes[parent], [side]: heir }) };
    if (heir !== 0) return { before, after, parent, heir };
  }
}

function* randomCases(model) {
  const random = new Random(5);
  for (const side of Object.keys(model.outflow))
    for (const detour of [1, 2]) {
      const step = encodeSplice(model, side, detour);
      for (let count = 0; count < HEAPS_PER_SHAPE; count++)
        yield { step, junk: random.pick(INTEGERS), ...randomSplice(model, side, random) };
    }
}

describe.each(MODELS.filter(({ name }) => /tree|sorted list$/.test(name)))('a splice in $name', (model) => {
  test('has an extreme key, and with any guide the flow is exact for each key that settles and keeps pace', () => {
    const wrong = [];
    const seen = { guided: 0, inexactWithoutPace: 0 };
    for (const { step, junk, before, after, parent, heir } of randomCases(model)) {
      const meanings = step.meaningsOf(before, junk);
      const [oldPaths, newPaths] = [before, after].map((heap) => heaps.pathsOf(model, heap));
      const everyNode = (holds) => addresses(before).every(holds);
      let hasExtreme = false;
      for (const guide of INTEGERS) {
        step.load(meanings, { parent, heir, guide });
        hasExtreme ||= INTEGERS.every((key) => step.isExtreme(key));
        for (const key of INTEGERS.filter((key) => step.settles(key))) {
          const path = newPaths.get(key);
          const isExact =
            !!path &&
            everyNode((x) => step.reaches(x, key) === +path.includes(x)) &&
            step.member(key) === +heaps.isMember(after, path, key);
          if (!everyNode((x) => step.keepsPace(x, key))) seen.inexactWithoutPace += +!isExact;
          else if (!isExact) wrong.push({ before, parent, heir, guide, key });
          // No detour is this long, so only the guide can have settled the key.
          else seen.guided += +(path.filter((x) => !oldPaths.get(key).includes(x)).length >= 2);
        }
      }
      if (!hasExtreme) wrong.push({ before, parent, heir });
    }
    expect(wrong.slice(0, 1)).toEqual([]);
    expect(seen.inexactWithoutPace).toBeGreaterThan(4);
    if (!model.isList) expect(seen.guided).toBeGreaterThan(4);
  });
});
