// What the command takes from its surroundings.
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { addAbortSignal } from 'node:stream';
import { MAX_SOURCE_SIZE } from '../syntax/limits.js';

export function cacheDirectory(): string | false {
  const { HINDSIGHT_CACHE, XDG_CACHE_HOME = '' } = process.env;
  if (HINDSIGHT_CACHE) return HINDSIGHT_CACHE !== 'off' && HINDSIGHT_CACHE;
  try {
    const base = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache');
    return isAbsolute(base) && join(base, 'hindsight');
  } catch {
    // The user has no home.
    return false;
  }
}

/** It stops reading once there is too much for a program. */
export async function readStandardInput(signal: AbortSignal): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of addAbortSignal(signal, process.stdin) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_SOURCE_SIZE) break;
  }
  return Buffer.concat(chunks);
}
