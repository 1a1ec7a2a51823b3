import { and, implies, not } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Claim } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { Program } from '../../program/program.js';
import type { Span } from '../../syntax/span.js';
import { evaluate } from '../symbolic/evaluate.js';
import { isPublished } from '../symbolic/heap.js';
import type { OperationBlock } from './operation.js';
import { sortOf } from '../horn/signature.js';
import { type Thread, unique } from '../symbolic/thread.js';

const saysNoFlow = (formula: Expression): boolean =>
  formula.kind === 'unary' && formula.operand.kind === 'has-flow' && formula.operand.node.kind === 'variable';

/** The written claims about unpublished nodes, but for the lemma that they have no flow. */
export function localClaims({ invariants }: Program): (Claim & { readonly node: Variable })[] {
  return invariants
    .filter(({ scope }) => scope === 'local')
    .flatMap(({ nodes, claims }) => nodes.flatMap((node) => claims.map((claim) => ({ ...claim, node }))))
    .filter(({ formula }) => !saysNoFlow(formula));
}

/** Demands them of each node that the step has written. */
export function checkLocalInvariants(block: OperationBlock, thread: Thread, span: Span): void {
  const { scope } = block;
  for (const node of unique(thread.writes.flatMap((write) => write.node ?? []))) {
    const claims = localClaims(scope.program).filter((claim) => sortOf(claim.node.type) === node.sort);
    if (claims.length === 0) continue;
    block.learn(thread, [node]);
    const isPrivate = and(not(isPublished(thread.heap, node)), not(scope.signature.isNil(node)));
    const goals = claims.map((claim) => ({
      formula: implies(
        isPrivate,
        evaluate(scope, claim.formula, { ...block.view(thread), values: new Map([[claim.node, node]]) }),
      ),
      description: `the local invariant ${printExpression(claim.formula)} holds after this step`,
      span: claim.span,
    }));
    scope.clauses.demand(
      block.site(thread, span),
      'node-invariant',
      goals,
      'the local invariant holds after this step',
    );
  }
}
