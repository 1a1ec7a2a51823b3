import { scramble } from '../random/random.js';
import type { Snapshot, Value } from './run.js';
import { isUndetermined } from './values.js';

const UNREAD_CODE = 0x5bd1e995;

/** A value as 32 bits. */
export function code(value: Value): number {
  if ((value | 0) === value) return value | 0;
  return isUndetermined(value) ? UNREAD_CODE : value ^ (value / 2 ** 32);
}

/** A hash of the globals and the published nodes, addresses included. */
export function sharedDigest({ globals, nodes }: Snapshot): number {
  let digest = 1;
  for (const value of globals) digest = scramble(digest + code(value));
  for (let pointer = 1; pointer < nodes.length; pointer++) {
    if (!nodes[pointer]!.published) continue;
    digest = scramble(digest + pointer);
    for (const value of nodes[pointer]!.fields) digest = scramble(digest + code(value));
  }
  return digest;
}
