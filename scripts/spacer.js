// Gives the unsolved Horn system of each program to Spacer, and prints a table of its answers.
//   node scripts/spacer.js SECONDS FILE...
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { emit } from '#built/index.js';
import { SolverError } from '#built/solver/solver.js';
import { isOnPath, solverStarter } from '#built/solver/start.js';

const ENGINES = [
  ...(isOnPath('z3') ? [{ title: 'native z3', solver: 'z3', options: '' }] : []),
  { title: 'embedded', solver: 'wasm', options: '' },
  { title: 'embedded, `fp.spacer.global`', solver: 'wasm', options: '(set-option :fp.spacer.global true)' },
];

async function ask({ solver: name, options }, system, seconds) {
  const signal = AbortSignal.timeout(seconds * 1000);
  const startedAt = performance.now();
  const solver = solverStarter(name, { signal })();
  try {
    const answer = await solver.send(options + system.replace(/\(exit\)\n$/, ''));
    return `${answer.trim()}, ${((performance.now() - startedAt) / 1000).toFixed(1)} s`;
  } catch (error) {
    if (signal.aborted) return 'time-out';
    if (error instanceof SolverError) return 'failed';
    throw error;
  } finally {
    await solver.close();
  }
}

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

const [seconds, ...files] = process.argv.slice(2);
if (!(Number(seconds) > 0) || files.length === 0) {
  console.error('Usage: node scripts/spacer.js SECONDS FILE...');
  process.exit(1);
}

const titles = ['program', 'hindsight', 'size', ...ENGINES.map(({ title }) => title)];
printRow(...titles);
printRow(...titles.map(() => '---'));
const out = mkdtempSync(join(tmpdir(), 'hindsight-spacer-'));
try {
  for (const file of files) {
    const { verdict, written, diagnostics } = await emit(file, { out, format: 'horn' });
    if (!written) throw new Error(`${file}: ${diagnostics[0]?.message}`);
    const system = readFileSync(join(out, 'system.smt2'), 'utf8');
    const answers = [];
    for (const engine of ENGINES) answers.push(await ask(engine, system, Number(seconds)));
    printRow(basename(file, '.hind'), verdict, `${(system.length / 1e6).toFixed(2)} MB`, ...answers);
  }
} finally {
  rmSync(out, { recursive: true, force: true });
}
