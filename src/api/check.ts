import type { Manifest } from '../emit/manifest.js';
import type { Answer } from '../prove/attempt.js';
import { claimOf } from '../report/claim.js';
import { type CheckResult, type Message, runError, runWarning } from '../report/result.js';
import { commandSolver, sessionSolver, splitCommand } from '../solver/batch.js';
import { isC } from '../syntax/source.js';
import type { Source } from '../syntax/span.js';
import { type Certificate, openCertificate } from './certificate.js';
import { errorAt } from './judge.js';
import type { CheckOptions, Path } from './options.js';
import { type Interruption, Task } from './task.js';
import { pathOf, validateOptions, validatePath } from './validate.js';

type Conditions = Certificate['conditions'];

/** Fills in `answers` until all are known or something fails. */
async function solveAll(conditions: Conditions, answers: Answer[], task: Task, command?: string): Promise<void> {
  const queue = conditions.entries();
  let done = 0;
  const failures: unknown[] = [];
  async function work(): Promise<void> {
    const solve = command ? commandSolver(splitCommand(command), task.signal) : sessionSolver(task.solvers.take);
    try {
      for (const [index, { script }] of queue) {
        answers[index] = await solve(script);
        task.report('solving', ++done, conditions.length);
      }
    } catch (error) {
      failures.push(error);
      task.stop();
    }
  }
  await Promise.all(Array.from({ length: Math.min(task.jobs, conditions.length) }, work));
  if (failures.length > 0) throw failures[0];
}

function unproved(source: Source, condition: Conditions[number], answer: Answer, included?: Source): Message {
  const { description, line, column, file, id } = condition;
  const place = file === `${id}.smt2` ? file : `${id} in ${file}`;
  return {
    ...errorAt(source, 'unproved', { message: `could not prove that ${description}`, line, column }, included),
    notes: [{ message: `the solver answered ${answer} for ${place}` }],
  };
}

const INCOMPLETE = runError(
  'incomplete',
  'the program was not verified when this certificate was emitted, so these conditions are no proof of it',
);

/** Before manifests named the specification, no file was read as C, whatever its name. */
const isFromC = ({ source, specification }: Manifest): boolean => specification !== undefined && isC(source.path);

/** The options that made the certificate prove something else than `verify` alone would. */
function narrowings({ spurious, infer, defines = {}, assumeSc }: Manifest['options']): Message[] {
  const flags = [
    ...(spurious ? [] : ['--no-spurious']),
    ...(infer ? ['--infer'] : []),
    ...(assumeSc ? ['--assume-sc'] : []),
    ...Object.entries(defines).map(([name, value]) => `-D ${name}=${value}`),
  ];
  const message = `this certificate was emitted with ${flags.join(' ')}, and says nothing of the program without that`;
  return flags.length > 0 ? [runWarning('narrowed-claim', message)] : [];
}

/** Solves an emitted directory again. It is `verified` only if it was so, nothing has changed and all is `unsat`. */
export async function check(path: Path, options: CheckOptions = {}): Promise<CheckResult> {
  const directory = validatePath('directory', path);
  validateOptions('check', options);
  return Task.run(options, async (task) => {
    let certificate: Certificate = { diagnostics: [], conditions: [] };
    let interruption: Interruption | undefined;
    const answers: Answer[] = [];
    try {
      certificate = openCertificate(directory, options.source && pathOf(options.source));
      await solveAll(certificate.conditions, answers, task, options.solverCommand);
    } catch (error) {
      interruption = task.interruption(error);
    }

    const { manifest, source, included, conditions } = certificate;
    const fileOf = ({ sourceFile = '' }: Conditions[number]): Source | undefined => included?.get(sourceFile);
    const failures = conditions.flatMap((condition, index) => {
      const answer = answers[index];
      return source && answer && answer !== 'unsat' ? [unproved(source, condition, answer, fileOf(condition))] : [];
    });
    const obligations = conditions.map((condition, index) => {
      const { id, kind, line, column, description } = condition;
      return { id, kind, sourceFile: fileOf(condition)?.file, line, column, description, answer: answers[index] };
    });
    const allHold = conditions.length > 0 && obligations.every(({ answer }) => answer === 'unsat');
    if (allHold && manifest?.verdict !== 'verified') failures.push(INCOMPLETE);
    const solved = allHold && failures.length === 0 ? 'verified' : 'unknown';
    const warnings = manifest && solved === 'verified' ? narrowings(manifest.options) : [];
    const asked = conditions.filter((_, index) => answers[index]);
    const stats = {
      ...task.stats(conditions.length),
      solver: options.solverCommand ?? task.solver,
      queries: asked.length,
      bytes: asked.reduce((sum, { script }) => sum + script.length, 0),
    };
    return {
      file: source?.file ?? directory,
      directory,
      verdict: interruption?.verdict ?? (conditions.length === 0 ? 'bad-input' : solved),
      diagnostics: [...failures, ...(interruption?.diagnostics ?? []), ...certificate.diagnostics, ...warnings],
      ...(manifest && claimOf(isFromC(manifest), manifest, manifest.options, false)),
      cause: interruption?.cause,
      source,
      included: included?.size ? [...included.values()] : undefined,
      obligations,
      stats,
    };
  });
}
