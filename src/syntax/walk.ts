import type { Declaration, Operands, Statement } from './tree.js';

export type TreeNode = Declaration | Statement | Operands;

const present = (...nodes: (TreeNode | undefined)[]): TreeNode[] => nodes.filter((node) => node !== undefined);

/** The declarations, statements and expressions directly inside a node, in source order. */
export function childrenOf(node: TreeNode): readonly TreeNode[] {
  switch (node.kind) {
    case 'struct':
      return node.members;
    case 'variables':
      return node.declarators.flatMap(({ length, initial, elements }) => [
        ...present(length?.size, initial),
        ...(elements?.values ?? []),
      ]);
    case 'spec':
      return node.items;
    case 'ghost-field':
      return [node.member];
    case 'attachment':
      return [node.write, node.code];
    case 'def':
      return node.by ? [node.body, node.by] : [node.body];
    case 'function':
      return [...node.parameters.flatMap(({ length }) => present(length?.size)), node.body];
    case 'atomic':
    case 'ghost':
      return [node.body];
    case 'update':
      return [node.target, node.value];
    case 'fill':
      return node.elements.values;
    case 'effect':
      return present(node.condition);
    case 'for':
      return [...node.start, ...present(node.condition), ...node.steps, ...node.invariants, node.body];
    case 'method':
      return [node.receiver, ...node.args];
    case 'element':
      return [node.array, node.index];
    case 'block':
      return node.statements;
    case 'assign':
      return [...node.targets, node.value];
    case 'evaluate':
      return [node.call];
    case 'call':
      return node.args;
    case 'if':
    case 'conditional':
      return [node.condition, node.whenTrue, ...(node.whenFalse ? [node.whenFalse] : [])];
    case 'while':
      return [node.condition, ...node.invariants, node.body];
    case 'do':
      return [...node.invariants, node.body, node.condition];
    case 'loop':
      return [...node.invariants, node.body];
    case 'choose':
      return node.alternatives;
    case 'return':
      return node.value ? [node.value] : [];
    case 'assert':
    case 'assume':
      return [node.condition];
    case 'assertFlow':
    case 'assumeFlow':
      return [node.key, node.node];
    case 'lock':
    case 'unlock':
      return [node.place];
    case 'tuple':
      return node.elements;
    case 'binary':
      return [node.left, node.right];
    case 'group':
      return [node.inner];
    case 'field':
      return [node.node];
    case 'unary':
      return [node.operand];
    case 'key-in':
      return [node.key, node.flow];
    case 'range-in':
      return [node.low, node.high, node.flow];
    default:
      return [];
  }
}

/** Visits a node and all inside it, in source order. The node itself has depth 1. */
export function walk(root: TreeNode, visit: (node: TreeNode, depth: number) => void): void {
  const descend = (node: TreeNode, depth: number): void => {
    visit(node, depth);
    for (const child of childrenOf(node)) descend(child, depth + 1);
  };
  descend(root, 1);
}
