#!/usr/bin/env node
import { constants } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { EXIT_CODES } from '../report/result.js';
import { harmless } from '../report/style.js';
import { loadBundled } from '../worker/bundle.js';
import { startWorker } from '../worker/start.js';
import type * as Run from './run.js';

// The thread loads while the rest of the command does.
const worker = ['verify', 'explain', 'emit'].includes(process.argv[2] ?? '') ? startWorker() : undefined;
const workerLoaded = new Promise((resolve) => worker?.once('message', resolve));

/**
 * Most runs are over before optimised code has repaid its compilation. That and a parallel collector take a core from
 * the solvers. Under other flags V8 refuses saved bytecode, so this must wait until both threads have loaded.
 */
function tuneEngine(): void {
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=1000000 --no-parallel-scavenge');
}

const controller = new AbortController();

// Node's own exit code for an uncaught exception would read as `refuted`.
function crash(error: unknown): never {
  if (process.env.HINDSIGHT_DEBUG) console.error(error);
  process.stderr.write(`hindsight: ${harmless(error instanceof Error ? error.message : String(error))}\n`);
  process.exit(EXIT_CODES.error);
}

process.on('uncaughtException', crash);
process.stderr.on('error', () => undefined);
// When the reader has gone, the files that remain need no work.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? controller.abort('SIGPIPE') : crash(error),
);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => controller.abort(signal));

try {
  const { run } = await loadBundled<typeof Run>('cli/run');
  void workerLoaded.then(tuneEngine);
  process.exitCode = await run(process.argv.slice(2), controller.signal, worker);
} catch (error) {
  if (!controller.signal.aborted) crash(error);
  const signal = controller.signal.reason as NodeJS.Signals;
  process.exitCode = 128 + (constants.signals[signal] ?? 0);
  // Dying of the signal tells a calling shell to stop as well.
  if (signal !== 'SIGPIPE') process.kill(process.pid, signal);
}
