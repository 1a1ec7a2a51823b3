import { setImmediate } from 'node:timers/promises';
import { Unsupported } from '../encode/unsupported.js';
import { minimise } from '../infer/fixpoint/minimise.js';
import { noFeedback, tries } from '../infer/strategy.js';

import type { Program } from '../program/program.js';
import { SessionPool } from '../solver/session-pool.js';
import { Session } from '../solver/session.js';

import type { Attempt, ProveOptions } from './attempt.js';
import { describeFailures } from './failures.js';
import { allHold, finalCheck } from './final-check.js';
import { findingsOf } from './findings.js';
import { breakingWrites, suggestInvariants } from './hypotheses.js';
import { solve, type Solved } from './solve.js';
import { Stopwatch } from './stopwatch.js';
import { vacuityWarnings } from './vacuity.js';

const failuresOf = ({ answers }: Solved): number => [...answers.values()].filter((answer) => answer !== 'unsat').length;

/** The first try that succeeds, or else the one that came closest. */
async function bestTry(program: Program, pool: SessionPool, watch: Stopwatch, options: ProveOptions): Promise<Solved> {
  const { onDoubt } = options;
  let best: Solved | undefined;
  watch.enter('sampling');
  const feedback = noFeedback();
  for (const proposal of tries(program, options, feedback)) {
    if (proposal.isDoubtful) onDoubt?.();
    await setImmediate();
    const solved = await solve(proposal, pool, watch);
    if (!best || failuresOf(solved) < failuresOf(best)) best = solved;
    if (failuresOf(solved) === 0 || watch.isLate()) break;
    onDoubt?.();
    for (const [{ kind }, answer] of solved.answers) if (answer !== 'unsat') feedback.failedKinds.add(kind);
    if (best === solved) await suggestInvariants(solved, pool, feedback.suggestions);
    watch.enter('sampling');
    pool.grow();
  }
  return best!;
}

async function minimised(solved: Solved, pool: SessionPool, watch: Stopwatch): Promise<Solved> {
  watch.enter('minimising');
  const { system } = solved.encoding;
  const solution = await pool.alone(async (startSolver) => {
    const session = new Session(startSolver(), pool.traffic, { cores: true });
    return minimise(system, solved.solution, session).finally(() => session.close());
  });
  watch.enter('final-check');
  const answers = await finalCheck(system, solution, pool);
  return allHold(system, answers) ? { ...solved, solution, answers } : solved;
}

/** Looks for a proof. It rejects if a solver fails or the signal fires. */
export async function prove(program: Program, options: ProveOptions): Promise<Attempt> {
  const pool = new SessionPool(options.startSolver, options.jobs, options.cheapJobs);
  const watch = new Stopwatch(options);
  const stats = () => ({ ...pool.traffic, seconds: watch.seconds() });
  try {
    await pool.run(async () => {});
    let solved = await bestTry(program, pool, watch, options);
    const { analysis } = solved.proposal.ghosted;
    const { system, writeSteps } = solved.encoding;
    const proved = allHold(system, solved.answers);
    watch.enter('final-check', system.clauses.length, system.clauses.length);
    const diagnostics = proved
      ? await vacuityWarnings(analysis, solved, pool)
      : await describeFailures(
          solved.answers,
          system.clauses,
          solved.solution,
          pool,
          (clause, session) => breakingWrites(solved, clause, session),
          new Set(writeSteps.flatMap(({ clauses }) => clauses)),
        );
    if (proved && options.minimise) solved = await minimised(solved, pool, watch);
    const { solution, answers, rounds } = solved;
    const { flowModel } = solved.proposal.plan;
    const findings = findingsOf(solved);
    return {
      proved,
      program: analysis.program,
      system,
      solution,
      answers,
      diagnostics,
      flowModel,
      findings,
      interferences: writeSteps,
      rounds,
      stats: stats(),
    };
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    const span = error.span ?? program.initializer.span;
    return {
      proved: false,
      program,
      system: { relations: [], clauses: [] },
      solution: new Map(),
      answers: new Map(),
      diagnostics: [{ code: 'unsupported', severity: 'error', message: error.message, span }],
      findings: [],
      interferences: [],
      rounds: [],
      stats: stats(),
    };
  } finally {
    await pool.close();
  }
}
