import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { execaSync } from 'execa';
import { isOnPath } from '../../src/solver/start.js';

/** `test`, or a visible skip if the solver or tool is not installed. */
export const testWith = (command) => (command === 'wasm' || isOnPath(command) ? test : test.skip);

/** Fifteen pigeons do not fit in fourteen holes, which takes a solver far longer to see than any test runs. */
export function endlessQuery() {
  const range = (length) => Array.from({ length }, (_, index) => index);
  const [pigeons, holes] = [range(15), range(14)];
  const seats = (pigeon) => holes.map((hole) => `p${pigeon}_${hole}`);
  const apart = (one, other) => holes.map((hole) => `(assert (not (and p${one}_${hole} p${other}_${hole})))`);
  return [
    '(set-logic QF_UFLIA)',
    ...pigeons.flatMap(seats).map((seat) => `(declare-const ${seat} Bool)`),
    ...pigeons.map((pigeon) => `(assert (or ${seats(pigeon).join(' ')}))`),
    ...pigeons.flatMap((one) => range(one).flatMap((other) => apart(one, other))),
    '(check-sat)',
  ].join('\n');
}

/** Writes an executable `z3` that notes its process id, echoes, and runs `onQuery` for each `check-sat`. */
export function fakeSolver(directory, onQuery) {
  const pidFile = join(directory, 'pids');
  const script = `#!${process.execPath}
require('node:fs').appendFileSync(${JSON.stringify(pidFile)}, process.pid + '\\n');
require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
  for (const _ of line.match(/\\(check-sat/g) ?? []) { ${onQuery} }
  const echo = /^\\(echo "(.*)"\\)$/.exec(line);
  if (echo) console.log(echo[1]);
});
`;
  const path = join(directory, 'z3');
  writeFileSync(path, script, { mode: 0o755 });
  const pids = () => (existsSync(pidFile) ? readFileSync(pidFile, 'utf8').split('\n').filter(Boolean).map(Number) : []);
  return { path, pids };
}

function runningProcesses() {
  const { stdout } = execaSync('ps', ['-A', '-o', 'pid=,ppid=,stat=']);
  const rows = stdout.split('\n').map((row) => row.trim().split(/\s+/));
  return rows.filter(([, , state]) => !state.startsWith('Z')).map(([pid, parent]) => [Number(pid), Number(parent)]);
}

export const childrenOf = (pid) => runningProcesses().flatMap(([child, parent]) => (parent === pid ? [child] : []));
export const survivors = (pids) => runningProcesses().flatMap(([pid]) => (pids.includes(pid) ? [pid] : []));

export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 600) throw new Error(`never came true: ${condition}`);
    await setTimeout(50);
  }
}
