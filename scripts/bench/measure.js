import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { flagsOf } from '../inputs.js';
import { watchMemory } from './memory.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const VERDICTS = ['verified', 'refuted', 'unknown', 'bad-input', 'error'];

export const SUCCESS = VERDICTS[0];

/**
 * A contender gives the command line for some files, which ask for the same flags, and reads its exit code.
 * @param {string[]} flags
 */
export function hindsight(solver, flags = [], tree = ROOT) {
  const main = join(tree, JSON.parse(readFileSync(join(tree, 'package.json'), 'utf8')).bin.hindsight);
  return {
    name: [...(tree === ROOT ? [] : ['baseline']), solver, ...flags].join(' '),
    command: (files) => [
      process.execPath,
      main,
      'verify',
      ...files,
      '--solver',
      solver,
      ...flagsOf(files[0]),
      ...flags,
    ],
    verdict: (code) => VERDICTS[code],
  };
}

/** The files reach the shell as arguments, so their names are never parsed. */
export function baseline(template) {
  return {
    name: 'baseline',
    command: (files) => ['sh', '-c', template.replaceAll('{}', '"$@"'), 'baseline', ...files],
    verdict: (code) => (code === 0 ? SUCCESS : undefined),
  };
}

async function measureOnce({ contender, files }, timeoutSeconds) {
  const [command, ...args] = contender.command(files);
  const start = performance.now();
  // In a process group of its own, so that a time-out or Ctrl-C ends a baseline's children too.
  const child = execa(command, args, {
    stdio: 'ignore',
    reject: false,
    detached: true,
    env: { HINDSIGHT_CACHE: 'off' },
  });
  const stopWatching = watchMemory(child.pid);
  const endGroup = () => child.pid && process.kill(-child.pid, 'SIGKILL');
  const interrupt = () => {
    endGroup();
    process.exit(130);
  };
  const timer = setTimeout(endGroup, timeoutSeconds * 1000);
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  const { exitCode, signal } = await child;
  const seconds = (performance.now() - start) / 1000;
  clearTimeout(timer);
  process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  const failure = seconds >= timeoutSeconds ? 'timed out' : `exit ${signal ?? exitCode}`;
  return { seconds, megabytes: stopWatching(), verdict: contender.verdict(exitCode) ?? failure };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Gives the medians for each `{ contender, files }`. They take turns, so a change in the machine's load hits all. */
export async function measureInTurn(trials, { runs, timeout }) {
  /** @type {Awaited<ReturnType<typeof measureOnce>>[][]} */
  const samples = trials.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, trial] of trials.entries()) {
      const sample = await measureOnce(trial, timeout);
      samples[index].push(sample);
      console.error(
        `${trial.files.length > 1 ? `${trial.files.length} files` : basename(trial.files[0])}, ${trial.contender.name}: ${sample.verdict}, ${sample.seconds.toFixed(2)} s`,
      );
    }
  }
  return samples.map((all) => ({
    seconds: median(all.map((sample) => sample.seconds)),
    megabytes: median(all.map((sample) => sample.megabytes)),
    verdict: [...new Set(all.map((sample) => sample.verdict))].join(' or '),
  }));
}
