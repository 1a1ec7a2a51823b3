import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { watchMemory } from './memory.js';

const manifest = new URL('../../package.json', import.meta.url);
const HINDSIGHT = fileURLToPath(new URL(JSON.parse(readFileSync(manifest, 'utf8')).bin.hindsight, manifest));
const VERDICTS = ['verified', 'refuted', 'unknown', 'bad-input', 'error'];

export const SUCCESS = VERDICTS[0];

/** A contender gives the command line for a file, and reads its exit code. */
export function hindsight(solver, flags = []) {
  return {
    name: [solver, ...flags].join(' '),
    command: (file) => [process.execPath, HINDSIGHT, 'verify', file, '--solver', solver, ...flags],
    verdict: (code) => VERDICTS[code],
  };
}

/** The file reaches the shell as an argument, so its name is never parsed. */
export function baseline(template) {
  return {
    name: 'baseline',
    command: (file) => ['sh', '-c', template.replaceAll('{}', '"$1"'), 'baseline', file],
    verdict: (code) => (code === 0 ? SUCCESS : undefined),
  };
}

async function measureOnce({ contender, file }, timeoutSeconds) {
  const [command, ...args] = contender.command(file);
  const start = performance.now();
  // In a process group of its own, so that a time-out or Ctrl-C ends a baseline's children too.
  const child = execa(command, args, { stdio: 'ignore', reject: false, detached: true });
  const stopWatching = watchMemory(child.pid);
  const endGroup = () => process.kill(-child.pid, 'SIGKILL');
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

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Gives the medians for each `{ contender, file }`. They take turns, so a change in the machine's load hits all. */
export async function measureInTurn(trials, { runs, timeout }) {
  const samples = trials.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, trial] of trials.entries()) {
      const sample = await measureOnce(trial, timeout);
      samples[index].push(sample);
      console.error(
        `${basename(trial.file)}, ${trial.contender.name}: ${sample.verdict}, ${sample.seconds.toFixed(2)} s`,
      );
    }
  }
  return samples.map((all) => ({
    seconds: median(all.map((sample) => sample.seconds)),
    megabytes: median(all.map((sample) => sample.megabytes)),
    verdict: [...new Set(all.map((sample) => sample.verdict))].join(' or '),
  }));
}
