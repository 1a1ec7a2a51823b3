// What a write owes to every other thread. Each clause is about an arbitrary node, key and observer.
import { and, type Term } from '../../logic/term.js';
import { partsOf } from '../../program/builders.js';
import { printExpression } from '../../program/print.js';
import { typeOf } from '../../program/traversal.js';
import type { StateFacts } from '../facts/state.js';
import type { Transition } from '../facts/transition.js';
import type { Site } from '../horn/clauses.js';
import { nodeSort, sortOf } from '../horn/signature.js';
import type { NodeSchema, Schema } from '../plan.js';
import type { Scope } from '../scope.js';
import { applicationOf, bindings, isAbout } from '../symbolic/application.js';
import { evaluate, type FlowAtom, type View } from '../symbolic/evaluate.js';
import { isPublished } from '../symbolic/heap.js';
import { History } from '../symbolic/history.js';
import { unique } from '../symbolic/thread.js';
import { describeHypothesis, hypothesisSchemas, observerOf } from './observer.js';
import type { SkolemTerms } from './skolem-terms.js';

const CONNECTIVES = ['past', 'now', 'unary', 'binary', 'conditional'];

/** A step that changes nothing which a relation observes, now or in history, and publishes nothing, keeps it. */
function isUnaffected(scope: Scope, { before, after }: Transition, schema: Schema, view: Omit<View, 'heap'>): boolean {
  if ([...before.published].some(([sort, published]) => after.published.get(sort) !== published)) return false;
  return schema.observations
    .flatMap((observation) => (observation.kind === 'old' ? [] : partsOf(observation)))
    .filter((part) => !CONNECTIVES.includes(part.kind) && !['array', 'set', 'map'].includes(typeOf(part).kind))
    .every(
      (part) => evaluate(scope, part, { ...view, heap: before }) === evaluate(scope, part, { ...view, heap: after }),
    );
}

/** One tuple of arbitrary nodes for each kind of invariant: none, one of each struct, and each written pair. */
export function arbitraryTuples({ names, program }: Scope, facts: StateFacts): Term[][] {
  const pairs = facts.claims
    .filter(({ nodes }) => nodes.length > 1)
    .map(({ nodes }) => nodes.map(({ type }) => sortOf(type)).join());
  const shapes = [
    [],
    ...program.structs.filter(({ local }) => !local).map((struct) => [nodeSort(struct)]),
    ...unique(pairs).map((pair) => pair.split(',')),
  ];
  return shapes.map((sorts) => sorts.map((sort) => names.fresh('anyNode', sort)));
}

export const subjectOf = ({ node }: NodeSchema): string => (node ? 'every published node' : 'the globals');

export function checkInvariants(scope: Scope, skolem: SkolemTerms): void {
  const { step, instances } = skolem;
  const { facts, before, after } = step;
  const { clauses, plan } = scope;
  for (const nodes of arbitraryTuples(scope, facts)) {
    const [node] = nodes;
    const claims = facts
      .claimsAbout(nodes)
      .filter((claim) => facts.claimOf(after, claim, nodes) !== facts.claimOf(before, claim, nodes));
    const schemas = plan.invariants
      .filter((schema) => nodes.length < 2 && isAbout(schema, node))
      .filter((schema) => !isUnaffected(scope, step, schema, facts.view(before, bindings(schema, node))));
    if (claims.length + schemas.length === 0) continue;

    const base = skolem.about(skolem.site, nodes);
    instances.assumeForInvariants(base.path, nodes);
    const deciding = (atoms: readonly FlowAtom[]): Site => {
      const site = skolem.about(base, []);
      instances.assumeForInvariantAtoms(site.path, nodes, atoms);
      return site;
    };

    for (const schema of schemas) {
      const atoms: FlowAtom[] = [];
      const view = facts.view(after, bindings(schema, node), atoms);
      const head = applicationOf(scope, schema, view, node && isPublished(after, node));
      clauses.derive(
        deciding(atoms),
        'node-invariant',
        `this step keeps the inferred invariant of ${subjectOf(schema)}`,
        head,
      );
    }
    const atoms: FlowAtom[] = [];
    const goals = claims.map((claim) => ({
      formula: facts.claimOf(after, claim, nodes, atoms),
      span: claim.span,
      description: `this step keeps the invariant ${printExpression(claim.formula)}`,
    }));
    if (goals.length > 0)
      clauses.demand(deciding(atoms), 'node-invariant', goals, 'this step keeps the written invariant');
  }
}

export function checkRely(scope: Scope, skolem: SkolemTerms): void {
  const { step, instances } = skolem;
  const { signature, plan } = scope;
  const { before, after } = step;
  for (const schema of plan.relies) {
    const node = schema.node && skolem.node(sortOf(schema.node.type));
    const view = { before, self: signature.OTHER, values: bindings(schema, node, skolem.key) };
    if (isUnaffected(scope, step, schema, view)) continue;
    const [nodes, keys] = [node ? [node] : [], schema.key ? [skolem.key] : []];
    const site =
      node && schema.key ? skolem.about(skolem.withKeyAt(node), []) : skolem.about(skolem.site, [...nodes, ...keys]);
    const atoms: FlowAtom[] = [];
    const head = applicationOf(scope, schema, { ...view, heap: after, atoms }, node && isPublished(before, node));
    instances.assumeForRely(site.path, nodes, keys, atoms);
    scope.clauses.derive(
      site,
      'interference',
      `this step changes ${subjectOf(schema)} only as other threads expect`,
      head,
    );
  }
}

/** Consecution, for an observer with its own key and history. `effectOn` gives what the contract demands of a key. */
export function checkHypotheses(scope: Scope, skolem: SkolemTerms, effectOn: (key: Term) => Term[]): void {
  const { step, instances } = skolem;
  const { facts, before, after } = step;
  for (const schema of hypothesisSchemas(scope.plan)) {
    const node =
      'node' in schema && schema.node && schema.key && !schema.other
        ? skolem.node(sortOf(schema.node.type))
        : undefined;
    const observer = observerOf(scope, schema, node && bindings(schema, node, skolem.key));
    const { self, values, nodes } = observer;
    if (isUnaffected(scope, step, schema, { self, values })) continue;
    const site = node ? skolem.about(skolem.withKeyAt(node), []) : skolem.about(skolem.site, [...values.values()]);
    const { path } = site;
    path.assume(...observer.premises);
    const tracked = instances.assumeForHypothesis(path, nodes, observer.keys);

    const history = History.arbitrary(scope, before, self);
    path.apply(applicationOf(scope, schema, { heap: before, history, self, values }, observer.guard(before)));
    // Nothing was known of a node that this step publishes, but the hypothesis did hold of the others alone.
    for (const kept of nodes.length > 1 ? nodes : []) {
      const alone = new Map([...values].map(([subject, term]) => [subject, term.sort === kept.sort ? kept : term]));
      const guard = and(...nodes.map((node) => isPublished(before, node.sort === kept.sort ? kept : node)));
      path.apply(applicationOf(scope, schema, { heap: before, history, self, values: alone }, guard));
    }
    if (observer.key) facts.assumeHypotheses(path, history, instances.near, observer.key, nodes);
    // The other clauses of this step prove these without assuming a hypothesis after it.
    facts.assumeInvariants(path, after, tracked, observer.keys);
    if (!observer.key) path.assume(...nodes.flatMap((node) => facts.keysInRange(after, node, observer.keys)));
    if (step.logical) path.assume(...observer.keys.flatMap(effectOn));
    const view = { heap: after, history: history.afterStep(after), self, values };
    const head = applicationOf(scope, schema, view, observer.guard(after));
    scope.clauses.derive(site, 'hypothesis-consecution', `this step keeps ${describeHypothesis(schema)}`, head);
  }
}
