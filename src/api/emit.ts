import { inspectDirectory, replaceContents } from '../emit/directory.js';
import { MANIFEST, type Manifest, printManifest, sha256 } from '../emit/manifest.js';
import { OutputError } from '../emit/output.js';
import { describeIncluded } from '../emit/sources.js';
import { type EmitResult, runError, runWarning } from '../report/result.js';
import { frontEndOptions } from './input.js';
import { judgeProof } from './judge.js';
import type { EmitOptions, Input } from './options.js';
import { type Conclusion, type Subject, withProgram } from './subject.js';
import { pathOf, validateOptions } from './validate.js';

type Emission = Conclusion<Pick<EmitResult, 'written'>>;

function recordedOptions(solver: string, options: EmitOptions): Manifest['options'] {
  const { spurious, infer, defines, includePaths } = frontEndOptions(options);
  return {
    solver,
    seed: options.seed,
    spurious,
    infer,
    defines: Object.keys(defines).length > 0 ? defines : undefined,
    includePaths: includePaths.length > 0 ? includePaths : undefined,
    progress: options.progress || undefined,
    assumeSc: options.assumeSc || undefined,
  };
}

async function proveAndWrite(subject: Subject, options: EmitOptions): Promise<Emission> {
  const { task, source, summary } = subject;
  const [out, format] = [pathOf(options.out), options.format ?? 'vcs'];
  // Refuse a directory before the proof, not after it.
  inspectDirectory(out);
  const proof = await subject.prove({ minimise: true, start: 'cached' });
  const conclusion = judgeProof(proof);
  if (proof.obligations.length === 0) return conclusion;

  const { files, conditions } = await task.timed('minimising', subject.job.call('certificate', format));
  const manifest = printManifest({
    format,
    source: { path: source.file, sha256: sha256(source.text) },
    included: summary.files?.length ? summary.files.map((file) => describeIncluded(file, source)) : undefined,
    options: recordedOptions(task.solver, options),
    specification: summary.specification,
    assumptions: summary.assumptions,
    verdict: proof.proved ? 'verified' : 'unknown',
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
  validateOptions('emit', options);
  return withProgram(input, options, async (subject): Promise<Emission> => {
    try {
      return await proveAndWrite(subject, options);
    } catch (error) {
      if (!(error instanceof OutputError)) throw error;
      return { verdict: 'bad-input', diagnostics: [runError('output', error.message)] };
    }
  });
}
