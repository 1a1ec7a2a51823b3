import { and, distinct, equal, implies, type Term } from '../logic/term.js';

import { printExpression } from '../program/print.js';
import type { Site } from './clauses.js';
import { shownValue } from './display.js';
import { evaluate, type FlowAtom, type View } from './evaluate.js';
import { partsOf } from './formulas.js';
import { type Heap, isPublished } from './heap.js';
import { History } from './history.js';
import { describeHypothesis, hypothesisSchemas, observerOf } from './observer.js';
import { bindings, isAbout, type Knowledge } from './knowledge.js';
import type { NodeSchema, Schema } from './plan.js';
import { applicationOf } from './relations.js';
import type { Scope } from './scope.js';
import { nodeSort, sortOf } from './signature.js';
import { unique } from './thread.js';
import type { Transition } from './transition.js';

// What a write owes to every other thread. Each clause is about an arbitrary node, key and observer.

const CONNECTIVES = ['past', 'now', 'unary', 'binary', 'conditional'];

/** A step that changes nothing which a relation observes, now or in history, and publishes nothing, keeps it. */
function isUnaffected(scope: Scope, { before, after }: Transition, schema: Schema, view: Omit<View, 'heap'>): boolean {
  if ([...before.published].some(([sort, published]) => after.published.get(sort) !== published)) return false;
  return schema.observations
    .flatMap((observation) => (observation.kind === 'old' ? [] : partsOf(observation)))
    .filter(({ kind }) => !CONNECTIVES.includes(kind))
    .every(
      (part) => evaluate(scope, part, { ...view, heap: before }) === evaluate(scope, part, { ...view, heap: after }),
    );
}

/** A fresh site with these nodes and keys among what its countermodels show. */
function about(scope: Scope, site: Site, heap: Heap, terms: readonly Term[]): Site {
  const label = (term: Term, index: number): string => `${term.sort === 'Int' ? 'anyKey' : 'anyNode'}${index || ''}`;
  const shown = terms.flatMap((term, index) => shownValue(scope, heap, label(term, index), term));
  return { ...site, path: site.path.fork(), shown: [...site.shown, ...shown] };
}

/** One tuple of arbitrary nodes for each kind of invariant: none, one of each struct, and each written pair. */
export function arbitraryTuples({ names, program }: Scope, knowledge: Knowledge): Term[][] {
  const pairs = knowledge.claims
    .filter(({ nodes }) => nodes.length > 1)
    .map(({ nodes }) => nodes.map(({ type }) => sortOf(type)).join());
  const shapes = [
    [],
    ...program.structs.map((struct) => [nodeSort(struct)]),
    ...unique(pairs).map((pair) => pair.split(',')),
  ];
  return shapes.map((sorts) => sorts.map((sort) => names.fresh('anyNode', sort)));
}

export const subjectOf = ({ node }: NodeSchema): string => (node ? 'every published node' : 'the globals');

export function checkInvariants(scope: Scope, step: Transition, base: Site, keys: readonly Term[]): void {
  const { knowledge, before, after } = step;
  for (const nodes of arbitraryTuples(scope, knowledge)) {
    const atoms: FlowAtom[] = [];
    const goals = knowledge.claimsAbout(nodes).flatMap((claim) => {
      const mentioned: FlowAtom[] = [];
      const formula = knowledge.claimOf(after, claim, nodes, mentioned);
      if (formula === knowledge.claimOf(before, claim, nodes)) return [];
      atoms.push(...mentioned);
      return [
        { formula, span: claim.span, description: `this step keeps the invariant ${printExpression(claim.formula)}` },
      ];
    });
    const [node] = nodes;
    const schemas = scope.plan.invariants.filter(
      (schema) =>
        nodes.length < 2 &&
        isAbout(schema, node) &&
        !isUnaffected(scope, step, schema, knowledge.view(before, bindings(schema, node))),
    );
    const heads = schemas.map((schema) =>
      applicationOf(
        scope,
        schema,
        knowledge.view(after, bindings(schema, node), atoms),
        node && isPublished(after, node),
      ),
    );
    if (goals.length + heads.length === 0) continue;

    const site = about(scope, base, before, nodes);
    for (const node of nodes) site.path.assume(...knowledge.closure(before, node));
    const lookahead = nodes.flatMap((node) => step.targetsOf(node));
    step.decide(
      site.path,
      atoms,
      [...nodes, ...lookahead],
      keys,
      (atom) => scope.plan.thorough || atom.kind === 'flow-range' || nodes.includes(atom.node),
    );
    knowledge.learnPairs(site.path, before, nodes.length > 1 || scope.plan.thorough ? nodes : [], [
      ...nodes,
      ...step.near,
    ]);
    scope.clauses.demand(site, 'node-invariant', goals, 'this step keeps the written invariant');
    heads.forEach((head, index) =>
      scope.clauses.derive(
        site,
        'node-invariant',
        `this step keeps the inferred invariant of ${subjectOf(schemas[index]!)}`,
        head,
      ),
    );
  }
}

export function checkRely(scope: Scope, step: Transition, base: Site, keys: readonly Term[]): void {
  const { names, signature, plan } = scope;
  const { before, after } = step;
  for (const schema of plan.relies) {
    const node = schema.node && names.fresh('anyNode', sortOf(schema.node.type));
    const key = schema.key && names.fresh('anyKey', 'Int');
    const view = { before, self: signature.OTHER, values: bindings(schema, node, key) };
    if (isUnaffected(scope, step, schema, view)) continue;
    const [nodes, ownKeys] = [node ? [node] : [], key ? [key] : []];
    const site = about(scope, base, before, [...nodes, ...ownKeys]);
    const atoms: FlowAtom[] = [];
    const head = applicationOf(scope, schema, { ...view, heap: after, atoms }, node && isPublished(before, node));
    site.path.assume(...ownKeys.map((key) => signature.isKey(key)));
    step.decide(
      site.path,
      atoms,
      [...nodes, ...nodes.flatMap((node) => step.targetsOf(node))],
      [...keys, ...ownKeys],
      () => plan.thorough,
    );
    scope.clauses.derive(
      site,
      'interference',
      `this step changes ${subjectOf(schema)} only as other threads expect`,
      head,
    );
  }
}

/** Consecution, for an observer with its own key and history. */
export function checkHypotheses(scope: Scope, step: Transition, base: Site, keys: readonly Term[]): void {
  const { knowledge, before, after } = step;
  for (const schema of hypothesisSchemas(scope.plan)) {
    const observer = observerOf(scope, schema);
    const { self, values, nodes } = observer;
    if (isUnaffected(scope, step, schema, { self, values })) continue;
    const site = about(scope, base, before, [...values.values()]);
    const { path } = site;
    path.assume(...observer.facts);
    const tracked = [...nodes, ...knowledge.valuesOf(before, scope.plan.anchors)];
    for (const node of nodes) path.assume(...knowledge.closure(before, node));
    step.follow(path, tracked, [...keys, ...observer.keys]);

    const history = History.arbitrary(scope, before, self);
    path.apply(applicationOf(scope, schema, { heap: before, history, self, values }, observer.guard(before)));
    if (observer.key) knowledge.recollect(path, history, step.near, observer.key);
    // The other clauses of this step prove these without assuming a hypothesis after it.
    knowledge.learn(path, after, tracked, observer.keys);
    if (step.logical && keys[0])
      for (const key of observer.keys) {
        const isOther = and(scope.signature.isKey(key), distinct(key, keys[0]));
        path.assume(implies(isOther, equal(after.flow!.member(key), before.flow!.member(key))));
      }
    const view = { heap: after, history: history.afterStep(after), self, values };
    const head = applicationOf(scope, schema, view, observer.guard(after));
    scope.clauses.derive(site, 'hypothesis-consecution', `this step keeps ${describeHypothesis(schema)}`, head);
  }
}
