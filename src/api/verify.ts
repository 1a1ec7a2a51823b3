import type { VerifyResult } from '../report/result.js';
import { runContest } from './contest.js';
import { judge, type Judgement } from './judge.js';
import type { Input, VerifyOptions } from './options.js';
import { type Subject, withProgram } from './subject.js';
import { validateOptions } from './validate.js';

async function decide(subject: Subject, options: VerifyOptions): Promise<Judgement> {
  const outcome = await runContest(subject, options);
  let judgement = judge({ source: subject.source, included: subject.summary.files }, outcome, options);
  if (outcome.interruption || !judgement.obligations?.length) return judgement;
  // The verdict stands even if time runs out now.
  const unlessStopped = (error: unknown): undefined => {
    if (!subject.task.signal.aborted) throw error;
  };
  if (options.printInferred && judgement.verdict === 'verified')
    judgement = { ...judgement, inferred: await subject.job.call('definitions').catch(unlessStopped) };
  return options.explain ? { ...judgement, explanation: await subject.explanation().catch(unlessStopped) } : judgement;
}

/** Searches for a bug, then for a proof. It rejects only if an option is invalid or the signal aborts. */
export async function verify(input: Input, options: VerifyOptions = {}): Promise<VerifyResult> {
  validateOptions('verify', options);
  return withProgram(input, options, (subject) => decide(subject, options));
}
