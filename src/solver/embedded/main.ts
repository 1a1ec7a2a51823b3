// The embedded Z3 as a process that behaves like `z3 -in name=value...`.
import { readSync, writeSync } from 'node:fs';
import { END_OF_REQUEST, RESET } from '../protocol.js';
import { loadZ3 } from './z3.js';

const STDIN = 0;
const STDOUT = 1;
const STDERR = 2;
const RENEWAL = Buffer.from(RESET + END_OF_REQUEST);

/** Yields all complete requests that have arrived. Reads block, which makes a round trip cheap. */
function* requests(): Generator<Buffer> {
  let buffer = Buffer.allocUnsafe(1 << 20);
  let length = 0;
  for (;;) {
    if (length === buffer.length) buffer = Buffer.concat([buffer], 2 * length);
    const count = readSync(STDIN, buffer, length, buffer.length - length, null);
    if (count === 0) return;
    let unsearched = Math.max(0, length - END_OF_REQUEST.length);
    length += count;
    for (let at; (at = buffer.subarray(0, length).indexOf(END_OF_REQUEST, unsearched)) >= 0; unsearched = 0) {
      const end = at + END_OF_REQUEST.length;
      yield buffer.subarray(0, end);
      buffer.copyWithin(0, end, length);
      length -= end;
    }
  }
}

try {
  const z3 = await loadZ3(process.argv.slice(2));
  for (const request of requests()) {
    const renews = request.equals(RENEWAL);
    if (renews) z3.renew();
    const reply = z3.evaluate(renews ? request.subarray(RESET.length) : request);
    for (let written = 0; written < reply.length;) written += writeSync(STDOUT, reply, written);
  }
  process.exit(0);
} catch (error) {
  writeSync(STDERR, `${error instanceof Error ? error.message : String(error)}\n`);
  process.exit(1);
}
