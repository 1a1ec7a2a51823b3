import { TRUE } from '../../logic/term.js';
import { variablesOf } from '../../program/traversal.js';
import type { Point } from '../../program/graph.js';
import { Bystanders } from './skolem-terms.js';
import { evaluate, type View } from '../symbolic/evaluate.js';
import { flowSort } from '../symbolic/heap.js';
import { recall } from '../instantiate/hypothesis.js';
import type { OperationBlock } from './operation.js';
import { checkHypotheses, checkInvariants, checkRely } from './preservation.js';
import { closureAt, publish } from '../symbolic/publication.js';
import type { Scope } from '../scope.js';
import { sortOf } from '../horn/signature.js';
import { fork, type Thread } from '../symbolic/thread.js';
import { Transition } from '../instantiate/transition.js';

/** Ends a step that wrote shared memory. Its path so far is the guard of an interference, and its writes the command. */
export function commit(block: OperationBlock, thread: Thread, begin: Point): void {
  const { scope, knowledge, operation } = block;
  const writes = thread.writes.filter(({ isPrivate }) => !isPrivate);
  const depth = operation.ownership.linked ? scope.plan.nesting : 0;
  const publication = publish(scope, thread.heap, writes, depth);
  const step = new Transition(scope, knowledge, thread.settled, publication, writes);
  scope.clauses.probes.push({ point: begin, body: thread.path.body() });
  const { path, focus } = thread;
  const { thorough } = scope.plan;
  const own = block.keys(thread);
  const probes = step.moves || (step.logical && thorough) ? knowledge.valuesOf(step.before, scope.plan.probes) : [];
  const kept = thorough ? [...own, ...probes] : own;

  scope.clauses.forWrite(operation.procedure, begin, () => {
    const description = 'this step leaves no pointer from a published node to an unpublished one';
    if (publication.closed !== TRUE) for (const node of step.near) path.assume(...knowledge.closure(step.before, node));
    path.assume(...writes.filter(({ index }) => index).map((cell) => closureAt(scope, step.before, cell)));
    block.require(thread, begin.span, 'memory-safety', publication.closed, description);
    if (scope.program.specification.kind === 'user' && scope.program.specification.helping) recall(block, thread, []);
    const guided = step.guide ? step.lastOf(path, step.guide.key) : [];
    const ends = [...guided, ...own.flatMap((key) => step.lastOf(path, key))];
    step.follow(path, [...ends, ...(thorough ? focus : [])], [...kept, ...step.keysOf(guided).slice(0, 1)]);

    const site = block.site(fork({ ...thread, heap: step.before }), begin.span);
    const world = new Bystanders(scope, step, site, own, probes);
    checkFlow(scope, step, world);
    checkEffect(block, thread, step, world);
    checkRely(scope, step, world);
    checkHypotheses(scope, step, world);
    checkInvariants(scope, step, world);
  });

  if (step.moves) step.follow(path, focus, kept);
  const view = viewAfter(block, thread, step);
  const values = new Map(thread.values);
  for (const [ghost, update] of operation.contract.updates)
    values.set(ghost, scope.names.abbreviate(ghost.name, evaluate(scope, update, view)));
  Object.assign(thread, { values, heap: step.after, settled: step.after, history: view.history });
  thread.earlier = [...thread.earlier, step.after];
  // Otherwise this waits until it is needed, since the next interference usually comes first.
  if (!thorough) return;
  block.learn(thread, focus);
  if (step.moves) knowledge.learn(path, step.after, focus, kept);
}

function viewAfter(block: OperationBlock, thread: Thread, { before, after }: Transition): View {
  return { ...block.view(thread), heap: after, before, history: thread.history.afterStep(after) };
}

/** The two facts on which the flow lemmas rest. */
function checkFlow(scope: Scope, step: Transition, world: Bystanders): void {
  const { names, clauses } = scope;
  const { lemmas } = step.knowledge;
  if (!step.settles || !lemmas) return;
  const site = world.withKey();
  const { span } = site;
  const description = 'after this step the path of every key still ends, or soon rejoins its old path further down';
  clauses.demand(site, 'flow', [{ formula: step.settles(world.key), description, span }]);
  if (step.guide) {
    const node = world.node(flowSort(scope));
    const along = world.about(site, [node]);
    step.follow(along.path, [node], [world.key, ...step.keysOf([node])]);
    const description = 'the keys that this step hands to a subtree all go where its nearest key goes';
    clauses.demand(along, 'flow', [{ formula: step.keepsPace!(node, world.key), description, span }]);
  }
  step.isSettled = true;
  if (lemmas.isList) return;

  const parents = [names.fresh('parent', flowSort(scope)), names.fresh('parent', flowSort(scope))] as const;
  const both = [world.key, names.fresh('anyKey', 'Int')] as const;
  const two = world.about(site, parents);
  step.knowledge.probes.add(both[1]);
  step.follow(two.path, parents, [...world.keys, ...both]);
  const near = step.near.filter(step.knowledge.carriesFlow);
  const pairs = [parents, ...near.flatMap((node) => [[parents[0], node] as const, [node, parents[1]] as const])];
  two.path.assume(...pairs.map((pair) => lemmas.hasOneParent(step.before, pair, both)));
  if (step.guide) {
    const { key } = step.guide;
    two.path.assume(...parents.map((parent, index) => step.keepsPace!(parent, both[index]!)));
    for (const keys of [
      [key, key],
      [key, both[1]],
      [both[0], key],
    ] as const)
      two.path.assume(lemmas.hasOneParent(step.before, parents, keys));
  }
  const formula = lemmas.hasOneParent(step.after, parents, both);
  clauses.demand(two, 'flow', [{ formula, description: 'after this step no node gets flow from two parents', span }]);
}

/** The contract's demands of a step. */
function checkEffect(block: OperationBlock, thread: Thread, step: Transition, world: Bystanders): void {
  const { scope } = block;
  const { universals, step: demands } = block.operation.contract;
  const chosen = universals.map(({ type }) => (type.kind === 'int' ? world.key : world.node(sortOf(type))));
  const values = new Map([
    ...thread.values,
    ...universals.map((variable, index) => [variable, chosen[index]!] as const),
  ]);
  const view = { ...viewAfter(block, thread, step), values };
  const { span } = world.site;
  const goals = demands.map(({ formula, description }) => ({
    formula: evaluate(scope, formula, view),
    description,
    span,
  }));
  if (goals.every(({ formula }) => formula === TRUE)) return;

  const nodes = chosen.filter((term) => term !== world.key);
  const site = world.about(step.logical ? world.withKey() : world.site, nodes);
  const keys = step.logical ? [...world.keys, world.key] : world.keys;
  step.follow(site.path, [...nodes, ...step.lastOf(site.path, world.key)], keys);
  scope.clauses.demand(
    site,
    'linearization',
    goals,
    'this step is a linearization point of its own operation, or changes nothing',
  );
  const isGeneral = (index: number): boolean =>
    universals.some((variable) => variablesOf(demands[index]!.formula).has(variable));
  thread.path.assume(...goals.filter((_, index) => !isGeneral(index)).map(({ formula }) => formula));
}
