import { replaceContents, survey } from '../emit/directory.js';
import { renderFiles } from '../emit/files.js';
import { MANIFEST, printManifest, sha256 } from '../emit/manifest.js';
import { OutputError } from '../emit/output.js';
import { trimClauses } from '../emit/trim.js';
import type { HornSystem } from '../logic/horn.js';
import type { Program } from '../program/program.js';
import type { Attempt } from '../prove/attempt.js';
import { type EmitResult, runError, runWarning } from '../report/result.js';
import { type EmitOptions, type Input, OptionError } from './options.js';
import { attemptProof, type Conclusion, judgeAttempt, withProgram } from './proof.js';
import type { Task } from './task.js';

type Emission = Conclusion<Pick<EmitResult, 'written'>>;

/** The system as the `vcs` format shows it. */
export async function trimmedSystem({ system, solution }: Attempt, task: Task): Promise<HornSystem> {
  const before = task.seconds;
  const report = (done: number): void => task.report('minimising', done, system.clauses.length);
  const clauses = await trimClauses(system.clauses, solution, task.solvers.take(), report);
  task.record('minimising', task.seconds - before);
  return { ...system, clauses };
}

async function proveAndWrite(program: Program, task: Task, options: EmitOptions): Promise<Emission> {
  const { out, format = 'vcs', seed, spurious = true, infer = false } = options;
  // Refuse a directory before the proof, not after it.
  survey(out);
  const attempt = await attemptProof(program, task, { minimise: true });
  const conclusion = judgeAttempt(attempt);
  if (attempt.system.clauses.length === 0) return conclusion;

  const { source } = program;
  const system = format === 'vcs' ? await trimmedSystem(attempt, task) : attempt.system;
  const { files, conditions } = renderFiles(format, source, system, attempt.solution);
  const manifest = printManifest({
    format,
    source: { path: source.file, sha256: sha256(source.text) },
    options: { solver: task.solver, seed, spurious, infer },
    verdict: attempt.proved ? 'verified' : 'unknown',
    conditions,
    files: Object.fromEntries([...files].map(([name, text]) => [name, sha256(text)])),
  });
  options.signal?.throwIfAborted();
  const kept = replaceContents(out, new Map([...files, [MANIFEST, manifest]]));
  const warnings = [...kept].map(([name, spare]) =>
    runWarning('kept-file', `${name} had been edited, and is now ${spare}`),
  );
  return {
    ...conclusion,
    diagnostics: [...conclusion.diagnostics, ...warnings],
    written: { directory: out, files: [...files.keys(), MANIFEST] },
  };
}

/** Proves a program, without searching for bugs, and writes its conditions even if some of them fail. */
export async function emit(input: Input, options: EmitOptions): Promise<EmitResult> {
  if (typeof options.out !== 'string') throw new OptionError('out', 'must name a directory');
  return withProgram(input, options, async (program, task): Promise<Emission> => {
    try {
      return await proveAndWrite(program, task, options);
    } catch (error) {
      if (!(error instanceof OutputError)) throw error;
      return { verdict: 'bad-input', diagnostics: [runError('output', error.message)] };
    }
  });
}
