import { implies, type Term } from '../../logic/term.js';
import { printExpression } from '../../program/print.js';
import { shownGlobals, shownValue } from '../symbolic/display.js';
import { evaluate } from '../symbolic/evaluate.js';
import { all } from '../../program/builders.js';
import { arbitraryHeap, type Heap, isPublished, read } from '../symbolic/heap.js';
import { History } from '../symbolic/history.js';
import { StateFacts } from '../facts/state.js';
import { type AnyHypothesis, describeHypothesis, observerOf } from './observer.js';
import type { NodeSchema } from '../plan.js';
import { subjectOf } from './preservation.js';
import { applicationOf, bindings } from '../symbolic/application.js';
import { type Context, openScope } from '../scope.js';
import { sortOf } from '../horn/signature.js';

// Clauses that belong to no statement.

/** `Rely` stands for any number of steps, none included, while the clauses of writes cover one. */
export function encodeRelyClosure(context: Context, schema: NodeSchema): void {
  const scope = openScope(context, 'rely');
  const { names, clauses, signature, program } = scope;
  const facts = new StateFacts(scope);
  const node = schema.node && names.fresh('anyNode', sortOf(schema.node.type));
  const key = schema.key && names.fresh('anyKey', 'Int');
  const path = clauses.emptyPath();
  const span = (node && signature.structOf(node)!.span) ?? program.initializer.span;
  const site = { owner: scope.owner, span, path, shown: [] };
  const rely = (before: Heap, heap: Heap) =>
    applicationOf(scope, schema, { before, heap, self: signature.SELF, values: bindings(schema, node, key) });
  const withInvariants = (heap: Heap): Heap => {
    const nodes = [...(node ? [node] : []), ...facts.valuesOf(heap, scope.plan.anchors)];
    facts.assumeInvariants(path, heap, nodes, key ? [key] : []);
    return heap;
  };

  const first = withInvariants(arbitraryHeap(scope));
  path.assume(...(node ? [isPublished(first, node)] : []), ...(key ? [signature.isKey(key)] : []));
  const what = `what other threads may do to ${subjectOf(schema)}`;
  clauses.derive(site, 'interference', `${what} includes doing nothing`, rely(first, first));
  const second = withInvariants(arbitraryHeap(scope, first));
  const third = withInvariants(arbitraryHeap(scope, second));
  path.apply(rely(first, second), rely(second, third));
  clauses.derive(site, 'interference', `${what} is closed under repetition`, rely(first, third));
}

/** Initiation, where history is just the present; and that the invariant found implies what the user wrote. */
export function encodeHypothesis(context: Context, schema: AnyHypothesis): void {
  const hypothesis = 'hypothesis' in schema && schema.written ? schema.hypothesis : undefined;
  const scope = openScope(context, hypothesis?.name ?? 'hindsight');
  const { clauses, signature, program } = scope;
  const facts = new StateFacts(scope);
  const { self, values, nodes, keys, premises, guard } = observerOf(scope, schema);
  const heap = arbitraryHeap(scope);
  const path = clauses.emptyPath();
  path.assume(...premises, guard(heap));
  const targetsOf = (node: Term): Term[] =>
    signature
      .structOf(node)!
      .fields.flatMap((field) => (field.type.kind === 'pointer' ? [read(heap, field, node)] : []));
  facts.assumeInvariants(
    path,
    heap,
    [...nodes, ...nodes.flatMap(targetsOf), ...facts.valuesOf(heap, scope.plan.anchors)],
    keys,
  );
  for (const node of nodes) path.assume(...facts.closure(heap, node), ...facts.keysInRange(heap, node, keys));
  const shown = [
    ...shownGlobals(scope, heap),
    ...[...values].flatMap(([{ name }, term]) => shownValue(scope, heap, name, term)),
  ];
  const span = hypothesis?.span ?? (nodes[0] && signature.structOf(nodes[0])!.span) ?? program.initializer.span;
  const site = { owner: scope.owner, span, path, shown };

  const initial = applicationOf(scope, schema, { heap, self, values, history: History.starting(scope, heap, self) });
  clauses.derive(site, 'hypothesis-initiation', `${describeHypothesis(schema)} can start in any state`, initial);
  if (!hypothesis) return;

  const view = { heap, self, values, history: History.arbitrary(scope, heap, self) };
  path.apply(applicationOf(scope, schema, view));
  const formula = implies(
    evaluate(scope, all(hypothesis.premises), view),
    evaluate(scope, hypothesis.conclusion, view),
  );
  const strengthening = hypothesis.by.map((claim) => ({
    formula: evaluate(scope, claim.formula, view),
    span: claim.span,
    description: `${printExpression(claim.formula)} is an inductive invariant for hypothesis ${hypothesis.name}`,
  }));
  const description = `hypothesis ${hypothesis.name} holds`;
  clauses.demand(site, 'hypothesis', [{ formula, description, span }, ...strengthening], description);
}
