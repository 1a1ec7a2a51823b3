import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { walk, type TreeNode } from '../../syntax/walk.js';
import type { Report } from '../problem.js';

/** Warns of `a && b ==> c`, which most readers take for `(a && b) ==> c`. Node invariants are written that way on purpose. */
export function warnOfBareImplications({ declarations }: tree.Tree, report: Report): void {
  for (const root of declarations.flatMap(partsToInspect)) {
    walk(root, (node) => {
      if (!isJunction(node)) return;
      for (const operand of [node.left, node.right]) {
        if (operand.kind !== 'binary' || operand.operator !== '==>') continue;
        report.warn(
          'implication-precedence',
          `\`==>\` binds tighter than \`${node.operator}\`, so this is the whole implication; add parentheses`,
          operand.span,
        );
      }
    });
  }
}

function partsToInspect(declaration: tree.Declaration): TreeNode[] {
  if (declaration.kind !== 'def') return [declaration];
  if (declaration.annotation.text === '@invariant') return [];
  const split = declaration.annotation.text === '@hypothesis' && splitImplication(declaration.body);
  if (!split) return [declaration];
  return [split.premise, split.conclusion, ...(declaration.by ? [declaration.by] : [])];
}

function isJunction(node: TreeNode): node is tree.Binary {
  return node.kind === 'binary' && (node.operator === '&&' || node.operator === '||');
}

/** Reads the last `==>` of a hypothesis as its loosest operator. */
export function splitImplication(
  body: tree.Expression,
): { premise: tree.Expression; conclusion: tree.Expression } | undefined {
  const split = (part: tree.Expression): ReturnType<typeof splitImplication> => {
    const isImplication = part.kind === 'binary' && part.operator === '==>';
    if (!isImplication && !isJunction(part) && part.kind !== 'conditional') return undefined;
    const side = part.kind === 'conditional' ? 'whenFalse' : 'right';
    const last = split(part.kind === 'conditional' ? part.whenFalse : part.right);
    if (!last) return isImplication ? { premise: part.left, conclusion: part.right } : undefined;
    const span = { ...part.span, end: last.premise.span.end };
    return { premise: { ...part, [side]: last.premise, span }, conclusion: last.conclusion };
  };
  return split(ungrouped(body));
}
