import { simplified } from '../encode/reduce/simplified.js';
import { Unsupported } from '../encode/unsupported.js';
import { minimise } from '../infer/fixpoint/minimise.js';
import type { Program } from '../program/program.js';
import { SessionPool } from '../solver/session-pool.js';
import { Session } from '../solver/session.js';
import type { Attempt, ProveOptions } from './attempt.js';
import { failuresIn, outOfReach } from './failures/failures.js';
import { allHold, finalCheck } from './final-check.js';
import { findingsOf, restsOf } from './findings.js';
import { hintsFrom } from './hints.js';
import { excludeRaces, weakAccesses } from './memory-model.js';
import { failuresOf, type Solved } from './solved.js';
import { Stopwatch } from './stopwatch.js';
import { bestTry, type Best } from './tries.js';
import { vacuityWarnings } from './vacuity.js';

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
export async function prove(written: Program, options: ProveOptions): Promise<Attempt> {
  const program = simplified(written, { lockOrder: options.progress, noRaces: !options.assumeSc });
  const pool = new SessionPool(options.startSolver, options.jobs, options.cheapJobs);
  const watch = new Stopwatch(options);
  const stats = () => ({ ...pool.traffic, seconds: watch.seconds() });
  const caveats = options.assumeSc ? [] : weakAccesses(written);

  /** The first part proves linearizability. A second may exclude races. */
  async function attemptOf(
    parts: readonly [Solved, ...Solved[]],
    hints: Best['hints'],
    isFinal = true,
  ): Promise<Attempt> {
    const [main] = parts;
    const { specification, ranks } = main.proposal.ghosted.chosen;
    if (specification === 'ignored' || (options.progress && !ranks))
      throw new Error('the try leaves out part of the claim');
    const holds = parts.every(({ encoding, answers }) => allHold(encoding.system, answers));
    const {
      diagnostics: failures,
      diagnosis,
      unreached,
    } = await failuresIn(parts.at(-1)!, pool, {
      hints: options.hints,
      isFinal,
    });
    const systems = parts.map(({ encoding }) => encoding.system);
    return {
      proved: holds && caveats.length === 0,
      program: main.proposal.ghosted.program,
      ghosts: main.proposal.ghosted,
      system: {
        relations: systems.flatMap(({ relations }) => relations),
        clauses: systems.flatMap(({ clauses }) => clauses),
      },
      solution: new Map(parts.flatMap(({ solution }) => [...solution])),
      answers: new Map(parts.flatMap(({ answers }) => [...answers])),
      diagnostics: [...failures, ...caveats, ...(holds ? await vacuityWarnings(main, pool) : [])],
      unreached,
      flowModel: main.proposal.plan.flowModel,
      rests: restsOf(main.proposal),
      findings: parts.flatMap(findingsOf),
      interferences: main.encoding.writeSteps,
      rounds: main.rounds,
      hints: { ...hints, diagnosis, races: parts[1] && hintsFrom(parts[1], []) },
      stats: stats(),
    };
  }

  try {
    await pool.run(async () => {});
    const onCloser = async ({ solved, hints }: Best): Promise<void> =>
      options.onAttempt?.(await attemptOf([solved], hints, false));
    const { solved, hints } = await bestTry(program, pool, watch, options, onCloser);
    if (failuresOf(solved).length > 0) return await attemptOf([solved], hints);
    const races =
      options.assumeSc || caveats.length > 0 ? undefined : await excludeRaces(program, solved, pool, watch, options);
    const main = options.minimise ? await minimised(solved, pool, watch) : solved;
    watch.enter('final-check', solved.answers.size, solved.answers.size);
    return await attemptOf(races ? [main, races] : [main], hints);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return {
      proved: false,
      program,
      system: { relations: [], clauses: [] },
      solution: new Map(),
      answers: new Map(),
      diagnostics: [outOfReach(error, program.initializer.span)],
      findings: [],
      interferences: [],
      rounds: [],
      stats: stats(),
    };
  } finally {
    await pool.close();
  }
}
