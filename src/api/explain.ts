import { type ExplainResult, runError, runWarning } from '../report/result.js';
import { judgeProof } from './judge.js';
import type { ExplainOptions, Input } from './options.js';
import { type Conclusion, type Subject, withProgram } from './subject.js';
import { validateOptions } from './validate.js';

type Explained = Conclusion<Pick<ExplainResult, 'explanation' | 'atLine' | 'condition'>>;

const refusal = (problem: string): Explained => ({
  verdict: 'bad-input',
  diagnostics: [runError('no-condition', problem)],
});

async function proveAndExplain(subject: Subject, { line, vc, smt = true }: ExplainOptions): Promise<Explained> {
  const { source, task, job } = subject;
  const lastLine = source.text.replace(/\n$/, '').split('\n').length;
  if (line !== undefined && line > lastLine)
    return refusal(`there is no line ${line}; the file ends at line ${lastLine}`);
  const isWhole = line === undefined && vc === undefined;
  // A list of conditions shows no facts, so it has no use for a minimal proof.
  const proof = await subject.prove({ minimise: isWhole || vc !== undefined, start: isWhole ? 'cached' : 'same' });
  let explained: Explained = judgeProof(proof);
  if (proof.obligations.length === 0) return explained;
  if (isWhole) return { ...explained, explanation: await subject.explanation() };

  if (line !== undefined) {
    const { conditions, problem } = await job.call('conditionsAt', line);
    const warnings = problem ? [runWarning('no-condition', problem)] : [];
    explained = { ...explained, diagnostics: [...explained.diagnostics, ...warnings], atLine: { line, conditions } };
  }
  if (vc === undefined) return explained;
  task.report('explaining');
  const condition = await task.timed('explaining', job.call('condition', vc, smt));
  return 'problem' in condition ? refusal(condition.problem) : { ...explained, condition };
}

/** Proves a program, without searching for bugs, and shows the proof or some of its conditions, even if it fails. */
export async function explain(input: Input, options: ExplainOptions = {}): Promise<ExplainResult> {
  validateOptions('explain', options);
  return withProgram(input, options, (subject) => proveAndExplain(subject, options));
}
