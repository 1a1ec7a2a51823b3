import type { VerifyResult } from '../report/result.js';
import { gatherEvidence } from './evidence.js';
import { explainAttempt } from './explain.js';
import { judge, type Judgement } from './judge.js';
import type { Input, VerifyOptions } from './options.js';
import { withProgram } from './proof.js';

/** Searches for a bug, then for a proof. It rejects only if an option is invalid or the signal aborts. */
export function verify(input: Input, options: VerifyOptions = {}): Promise<VerifyResult> {
  return withProgram(input, options, async (program, task): Promise<Judgement> => {
    const evidence = await gatherEvidence(program, task, options);
    const { attempt } = evidence;
    let judgement = judge(program.source, evidence);
    if (!attempt || !judgement.obligations) return judgement;
    // The verdict stands even if time runs out now.
    const unlessStopped = (error: unknown): undefined => {
      if (!task.signal.aborted) throw error;
    };
    if (options.explain)
      judgement = { ...judgement, explanation: await explainAttempt(program, attempt, task).catch(unlessStopped) };
    if (!options.printInferred || judgement.verdict !== 'verified') return judgement;
    const { printDefinitions } = await import('../prove/definitions.js');
    return { ...judgement, inferred: printDefinitions(program, attempt) };
  });
}
