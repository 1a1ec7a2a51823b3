import { and, implies, not, type Term } from '../../logic/term.js';
import { localClaims } from '../../program/analysis/claims.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import { sortOf } from '../horn/signature.js';
import type { Block } from '../symbolic/block.js';
import { evaluate } from '../symbolic/evaluate.js';
import { isPublished } from '../symbolic/heap.js';
import { type Thread, unique } from '../symbolic/thread.js';

/** Demands the written claims about unpublished nodes, of each node that the thread has just written. */
export function checkLocalInvariants(block: Block, thread: Thread, span: Span, prepare?: (node: Term) => void): void {
  const { scope } = block;
  const when = prepare ? 'after this step' : 'after __init__';
  for (const node of unique(thread.writes.flatMap((write) => write.node ?? []))) {
    const claims = localClaims(scope.program).filter(({ nodes }) => sortOf(nodes[0]!.type) === node.sort);
    if (claims.length === 0) continue;
    prepare?.(node);
    const isPrivate = and(not(isPublished(thread.heap, node)), not(scope.signature.isNil(node)));
    const goals = claims.map(({ formula, nodes, span }) => ({
      formula: implies(
        isPrivate,
        evaluate(scope, formula, { ...block.view(thread), values: new Map([[nodes[0]!, node]]) }),
      ),
      description: `the local invariant ${printExpression(formula)} holds ${when}`,
      span,
    }));
    scope.clauses.demand(block.site(thread, span), 'node-invariant', goals, `the local invariant holds ${when}`);
  }
}
