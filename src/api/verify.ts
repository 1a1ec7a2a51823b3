import type { VerifyResult } from '../report/result.js';
import { gatherEvidence } from './evidence.js';
import { judge, type Judgement } from './judge.js';
import type { Input, VerifyOptions } from './options.js';
import { withProgram } from './proof.js';

/** Searches for a bug, then for a proof. It rejects only if an option is invalid or the signal aborts. */
export function verify(input: Input, options: VerifyOptions = {}): Promise<VerifyResult> {
  return withProgram(input, options, async (program, task): Promise<Judgement> => {
    const evidence = await gatherEvidence(program, task, options);
    const judgement = judge(program.source, evidence);
    if (!options.printInferred || judgement.verdict !== 'verified' || !evidence.attempt) return judgement;
    const { printDefinitions } = await import('../prove/definitions.js');
    return { ...judgement, inferred: printDefinitions(program, evidence.attempt) };
  });
}
