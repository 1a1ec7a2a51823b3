import { setImmediate } from 'node:timers/promises';

/** A computation that yields wherever it may be paused or given up. */
export type Pausing<Result> = Generator<void, Result, void>;

/** The work between two chances to pause: about a millisecond. */
export const SLICE = 10_000;

const LONGEST_TURN_MS = 4;

/** Runs the computation while letting the event loop turn. False if the deadline came first. */
export async function runPolitely(
  computation: Pausing<void>,
  deadline: number,
  signal?: AbortSignal,
): Promise<boolean> {
  let turnEnds = performance.now() + LONGEST_TURN_MS;
  for (;;) {
    signal?.throwIfAborted();
    if (computation.next().done) return true;
    const now = performance.now();
    if (now >= deadline) return false;
    if (now < turnEnds) continue;
    await setImmediate();
    turnEnds = performance.now() + LONGEST_TURN_MS;
  }
}
