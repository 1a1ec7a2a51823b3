// Mutations of locking and freeing.
import { nodesIn } from '../edit.js';
import { isCall, replacing, swapping } from './edits.js';

const isLocking = ({ kind }) => kind === 'lock' || kind === 'unlock';

/** Removes a lock with its unlocks, in one function or in all. */
export function removeLock(node, { text, declaration, tree }) {
  if (node.kind !== 'lock') return [];
  return [nodesIn(declaration), nodesIn(...tree.declarations)].map((nodes) =>
    nodes.filter((other) => isLocking(other) && text(other.place) === text(node.place)).map((each) => [each, 'skip;']),
  );
}

export const dropUnlock = (node) => (node.kind === 'unlock' ? replacing(node, ['skip;']) : []);

/** Exchanges a lock with each later one of its function. */
export function swapLocks(node, { text, declaration }) {
  if (node.kind !== 'lock') return [];
  const locks = nodesIn(declaration).filter(({ kind }) => kind === 'lock');
  const later = locks.slice(locks.indexOf(node) + 1).filter((other) => text(other) !== text(node));
  return later.map((other) => swapping(node, other, text));
}

/** Puts a `free` before another statement of its function, or repeats it. */
export function moveFree(node, { text, declaration }) {
  if (!isCall(node.call, 'free')) return [];
  const statements = nodesIn(declaration).flatMap((other) => (other.kind === 'block' ? other.statements : []));
  const others = statements.filter((other) => !nodesIn(other).includes(node));
  const moves = others.map((other) => [
    [node, 'skip;'],
    [other, `${text(node)} ${text(other)}`],
  ]);
  return [...moves, ...replacing(node, [`{ ${text(node)} ${text(node)} }`])];
}
