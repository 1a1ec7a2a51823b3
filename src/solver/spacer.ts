import { readModel } from '../logic/chc-model.js';
import { printSystem } from '../logic/chc-print.js';
import { toPlainSystem } from '../logic/chc.js';
import type { HornSystem, Solution } from '../logic/horn.js';
import { SolverError, type StartSolver } from './solver.js';

// These transformations remove relations, whose models then come back with quantifiers.
const KEEP_RELATIONS = ['inline_eager', 'inline_linear', 'slice'].map((name) => `(set-option :fp.xform.${name} false)`);

/** Much faster on arithmetic, but older versions of Z3 reject it. */
const GLOBAL_GUIDANCE = '(set-option :fp.spacer.global true)';

function ignoreSolverError(error: unknown): undefined {
  if (error instanceof SolverError) return undefined;
  throw error;
}

/**
 * Asks Z3's Horn engine for a solution, which may be wrong and must be checked. It resolves with nothing if there is
 * none, time runs out, the solver is not Z3 or fails, or the model cannot be read. It rejects only on an abort.
 */
export async function solveWithSpacer(
  system: HornSystem,
  startSolver: StartSolver,
  seconds: number,
): Promise<Solution | undefined> {
  let solver = startSolver();
  let expired = false;
  const timer = setTimeout(() => {
    expired = true;
    void solver.close();
  }, seconds * 1000);
  try {
    if (solver.name === 'cvc5') return undefined;
    if ((await solver.send(GLOBAL_GUIDANCE).catch(ignoreSolverError)) === undefined) {
      await solver.close();
      if (expired) return undefined;
      solver = startSolver();
    }
    const plain = toPlainSystem(system);
    const answer = await solver.send(`${KEEP_RELATIONS.join('')}\n${printSystem(plain)}`);
    return answer.trim() === 'sat' ? readModel(await solver.send('(get-model)'), plain) : undefined;
  } catch (error) {
    return ignoreSolverError(error);
  } finally {
    clearTimeout(timer);
    await solver.close();
  }
}
