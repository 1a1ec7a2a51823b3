import { and, type Term } from '../logic/term.js';
import { variablesOf } from '../program/expressions.js';
import type { Point } from '../program/graph.js';
import type { Site } from './clauses.js';
import { shownValue } from './display.js';
import { evaluate, type View } from './evaluate.js';
import { flowSort } from './heap.js';
import { recall } from './hypothesis.js';
import type { OperationBlock } from './operation.js';
import { checkHypotheses, checkInvariants, checkRely } from './preservation.js';
import { publish } from './publication.js';
import type { Scope } from './scope.js';
import { sortOf } from './signature.js';
import { fork, type Thread } from './thread.js';
import { Transition } from './transition.js';

/** How deep the pointers between private nodes are followed when one of them is published. */
const LINKED_DEPTH = 1;

/** Ends a step that wrote shared memory. Its path so far is the guard of an interference, and its writes the command. */
export function commit(block: OperationBlock, thread: Thread, begin: Point): void {
  const { scope, knowledge, operation } = block;
  const writes = thread.writes.filter(({ isPrivate }) => !isPrivate);
  const depth = operation.ownership.linked ? LINKED_DEPTH + (scope.plan.thorough ? 1 : 0) : 0;
  const publication = publish(scope, thread.heap, writes, depth);
  const step = new Transition(scope, knowledge, thread.settled, publication, writes);
  const keys = [
    ...block.keys(thread),
    ...(step.moves || (step.logical && scope.plan.thorough) ? knowledge.valuesOf(step.before, scope.plan.probes) : []),
  ];
  scope.clauses.probes.push({ point: begin, body: thread.path.body() });

  scope.clauses.forWrite(operation.procedure, begin, () => {
    const description = 'this step leaves no pointer from a published node to an unpublished one';
    for (const node of step.near) thread.path.assume(...knowledge.closure(step.before, node));
    block.require(thread, begin.span, 'memory-safety', publication.closed, description);
    if (scope.program.specification.kind === 'user' && scope.program.specification.helping) recall(block, thread, []);
    const site = (): Site => block.site(fork({ ...thread, heap: step.before }), begin.span);
    step.follow(thread.path, scope.plan.thorough ? thread.focus : [], keys);
    checkFlow(scope, step, site(), keys);
    const own = block.keys(thread).flatMap((key) => step.lastOf(thread.path, key));
    step.follow(thread.path, own, keys);
    checkEffect(block, thread, step, site(), keys);
    checkInvariants(scope, step, site(), keys);
    checkRely(scope, step, site(), keys);
    checkHypotheses(scope, step, site(), keys);
  });

  if (step.moves) step.follow(thread.path, thread.focus, keys);
  const view = viewAfter(block, thread, step);
  const values = new Map(thread.values);
  for (const [ghost, update] of operation.contract.updates)
    values.set(ghost, scope.names.abbreviate(ghost.name, evaluate(scope, update, view)));
  const { focus } = thread;
  Object.assign(thread, { values, heap: step.after, settled: step.after, history: view.history });
  thread.earlier = [...thread.earlier, step.after];
  if (step.logical || !knowledge.lemmas || scope.plan.thorough) block.learn(thread, focus);
  if (step.moves) knowledge.learn(thread.path, step.after, focus, keys);
}

function viewAfter(block: OperationBlock, thread: Thread, { before, after }: Transition): View {
  return { ...block.view(thread), heap: after, before, history: thread.history.afterStep(after) };
}

/** The two facts on which the flow lemmas rest. */
function checkFlow(scope: Scope, step: Transition, site: Site, keys: readonly Term[]): void {
  const { names, clauses } = scope;
  const { lemmas } = step.knowledge;
  if (!step.settles || !lemmas) return;
  const { path, span } = site;
  const key = names.fresh('anyKey', 'Int');
  step.follow(path, [], [...keys, key]);
  const description = 'after this step the path of every key still ends, or soon rejoins its old path further down';
  const shown = [...site.shown, { label: 'the key in question', term: key }];
  clauses.demand({ ...site, shown }, 'flow', [{ formula: step.settles(key), description, span }]);
  step.isSettled = true;
  if (lemmas.isList) return;

  const parents = [names.fresh('parent', flowSort(scope)), names.fresh('parent', flowSort(scope))] as const;
  const both = [key, names.fresh('anyKey', 'Int')] as const;
  step.follow(path, parents, [...keys, ...both]);
  path.assume(lemmas.hasOneParent(step.before, parents, both));
  const formula = lemmas.hasOneParent(step.after, parents, both);
  const shownParents = parents.flatMap((parent, index) => shownValue(scope, step.before, `parent${index + 1}`, parent));
  clauses.demand({ ...site, shown: [...shown, ...shownParents] }, 'flow', [
    { formula, description: 'after this step no node gets flow from two parents', span },
  ]);
}

/** The contract's demands of a step. */
function checkEffect(block: OperationBlock, thread: Thread, step: Transition, site: Site, keys: readonly Term[]): void {
  const { scope } = block;
  const { universals, step: demands } = block.operation.contract;
  const view = viewAfter(block, thread, step);
  const chosen = universals.map(
    (variable) => [variable, scope.names.fresh(variable.name, sortOf(variable.type))] as const,
  );
  for (const [, term] of chosen)
    if (term.sort === 'Int') step.follow(site.path, step.lastOf(site.path, term), [...keys, term]);
    else step.follow(site.path, [term], keys);
  const values = new Map([...thread.values, ...chosen]);
  const goals = demands.map(({ formula, description }) => ({
    formula: evaluate(scope, formula, { ...view, values }),
    description,
    span: site.span,
    isGeneral: universals.some((variable) => variablesOf(formula).has(variable)),
  }));
  const shown = [...site.shown, ...chosen.flatMap(([{ name }, term]) => shownValue(scope, step.before, name, term))];
  scope.clauses.demand(
    { ...site, shown },
    'linearization',
    goals,
    'this step is a linearization point of its own operation, or changes nothing',
  );
  thread.path.assume(and(...goals.filter(({ isGeneral }) => !isGeneral).map(({ formula }) => formula)));
}
