// How `ghost after (WRITE) in FUNCTION` names a write: by its text, and among those that read alike by its number.
import type { FunctionDeclaration } from './tree.js';
import { walk, type TreeNode } from './walk.js';

const ATOMICS = ['CAS', 'CMPXCHG', 'XCHG', 'FAA'];

const isWrite = (node: TreeNode): boolean =>
  node.kind === 'call'
    ? ATOMICS.includes(node.callee.text)
    : ['assign', 'update', 'lock', 'unlock'].includes(node.kind);

/** The assignments, lock operations and atomic instructions of a function, in source order. */
export function writesIn({ body }: FunctionDeclaration): TreeNode[] {
  const writes: TreeNode[] = [];
  walk(body, (node) => isWrite(node) && writes.push(node));
  return writes;
}

const shapeOf = (node: TreeNode): string =>
  JSON.stringify(node.kind === 'evaluate' ? node.call : node, (key, value: unknown) =>
    key === 'span' ? undefined : typeof value === 'bigint' ? `${value}` : value,
  );

/** The writes of a function that read like this one, but for spaces and comments. */
export function writesLike(write: TreeNode, within: FunctionDeclaration): TreeNode[] {
  const shape = shapeOf(write);
  return writesIn(within).filter((other) => shapeOf(other) === shape);
}
