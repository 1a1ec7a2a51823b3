#!/usr/bin/env node
import { constants } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { EXIT_CODES } from '../report/result.js';
import { harmless } from '../report/style.js';
import { startWorker } from '../worker/start.js';

// The thread loads while the rest of the command does.
const worker = ['verify', 'explain', 'emit'].includes(process.argv[2] ?? '') ? startWorker() : undefined;

// Most runs are over before optimised code has repaid its compilation. That and a parallel collector take a core from
// the solvers. Any sooner, a change of flags would make the thread compile Node's own modules afresh.
if (process.versions.v8.startsWith('11.3.'))
  worker?.once('message', () => setFlagsFromString('--interrupt-budget=1000000 --no-parallel-scavenge'));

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
  const { run } = await import('./run.js');
  process.exitCode = await run(process.argv.slice(2), controller.signal, worker);
} catch (error) {
  if (!controller.signal.aborted) crash(error);
  const signal = controller.signal.reason as NodeJS.Signals;
  process.exitCode = 128 + (constants.signals[signal] ?? 0);
  // Dying of the signal tells a calling shell to stop as well.
  if (signal !== 'SIGPIPE') process.kill(process.pid, signal);
}
