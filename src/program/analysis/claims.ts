// The written invariants, sorted by what each conjunct is about.
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import type { Claim } from '../graph.js';
import type { Invariant, Program } from '../program.js';
import { variablesOf } from '../traversal.js';

/** A written claim about all `nodes`, each of which it mentions. */
export interface NodeClaim extends Claim {
  readonly nodes: readonly Variable[];
}

const claimsOf = ({ nodes, claims }: Invariant): NodeClaim[] =>
  claims.map((claim) => ({ ...claim, nodes: nodes.filter((node) => variablesOf(claim.formula).has(node)) }));

/** Those about published nodes. A conjunct that mentions no node is about the globals, in a local invariant too. */
export function sharedClaims({ invariants }: Program): NodeClaim[] {
  return invariants.flatMap((invariant) =>
    claimsOf(invariant).filter(({ nodes }) => invariant.scope === 'shared' || nodes.length === 0),
  );
}

const saysNoFlow = (formula: Expression): boolean =>
  formula.kind === 'unary' && formula.operand.kind === 'has-flow' && formula.operand.node.kind === 'variable';

/** Those about one unpublished node, but for the lemma that it has no flow. */
export function localClaims({ invariants }: Program): NodeClaim[] {
  return invariants
    .filter(({ scope }) => scope === 'local')
    .flatMap(claimsOf)
    .filter(({ nodes, formula }) => nodes.length > 0 && !saysNoFlow(formula));
}
