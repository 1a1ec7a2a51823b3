import { Worker } from 'node:worker_threads';

const MAIN = new URL('../../dist/worker/main.js', import.meta.url);
// Most of Node's flags are an error in a worker, but a profile is of no use without it.
const PROFILING = /^--cpu-prof($|.*=)/;

/** It sends `loaded` when it has, and `idle` after each job. */
export const startWorker = (): Worker =>
  new Worker(MAIN, { execArgv: process.execArgv.filter((flag) => PROFILING.test(flag)) });
