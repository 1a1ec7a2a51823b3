import type { Analysis } from '../encode/analysis.js';
import { encode, type Encoding } from '../encode/encode.js';
import { Guess, Houdini } from '../infer/houdini.js';
import type { Try } from '../infer/strategy.js';
import type { Clause, HornSystem, Relation, Solution } from '../logic/horn.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Answer, Round } from './attempt.js';
import { finalCheck } from './final-check.js';
import { roundOf } from './findings.js';
import type { Stopwatch } from './stopwatch.js';

/** One try, carried through inference and the final check. */
export interface Solved {
  readonly proposal: Try;
  readonly encoding: Encoding;
  readonly guesses: ReadonlyMap<Relation, Guess>;
  readonly solution: Solution;
  readonly answers: ReadonlyMap<Clause, Answer>;
  readonly rounds: readonly Round[];
}

/** Up to this many assumptions, one solver is done before another would have paid for its start. */
const SMALL_SYSTEM = 4300;

const sizeOf = ({ clauses }: HornSystem): number =>
  [...new Set(clauses.flatMap(({ body }) => body))].reduce(
    (sum, { facts, applications }) => sum + facts.length + applications.length,
    0,
  );

const derives = ({ head }: Clause): boolean => head.kind === 'relation';

export async function solve(analysis: Analysis, proposal: Try, pool: SessionPool, watch: Stopwatch): Promise<Solved> {
  watch.enter('encoding');
  const encoding = encode(analysis, proposal.plan);
  const { system, relations } = encoding;
  const guesses = new Map(
    [...proposal.candidates].map(([schema, candidates]) => [
      relations.of(schema),
      new Guess(relations.of(schema), candidates),
    ]),
  );
  const size = sizeOf(system);
  if (process.env.TRACE) console.error('size', size);
  if (size > SMALL_SYSTEM) pool.grow();
  const houdini = new Houdini(system.clauses, guesses, pool);
  const rounds = [roundOf(proposal.plan, relations, houdini.solution)];
  const pass = async (clauses: readonly Clause[]): Promise<void> => {
    let done = 0;
    watch.enter('inference', done, clauses.length);
    await houdini.pass(clauses, () => watch.enter('inference', ++done, clauses.length));
    if (process.env.TRACE) console.error('pass', clauses.length, performance.now().toFixed(0));
    rounds.push(roundOf(proposal.plan, relations, houdini.solution));
  };
  const settle = async (isIncluded: (clause: Clause) => boolean): Promise<void> => {
    for (let open; (open = houdini.unsettled().filter(isIncluded)).length > 0;) await pass(open);
  };
  const check = async (mayStop: boolean): Promise<Map<Clause, Answer>> => {
    const onProgress = (done: number): void => watch.enter('final-check', done, system.clauses.length);
    onProgress(0);
    const r = await finalCheck(system, houdini.solution, pool, {
      onProgress,
      stopsAt: (clause) => mayStop && derives(clause),
    });
    if (process.env.TRACE)
      console.error(
        'checked',
        system.clauses.length,
        performance.now().toFixed(0),
        [...r]
          .filter(([, a]) => a !== 'unsat')
          .map(([c]) => c.id + ':' + c.span.start.line)
          .join(' '),
      );
    return r;
  };

  // The clauses of writes cost the most, and seldom refute what the samples let through. So the first solution that is
  // offered to the final check has not been tried on them.
  const ofWrites = new Set(encoding.writeSteps.flatMap(({ clauses }) => clauses));
  await settle((clause) => !proposal.isOptimistic || !ofWrites.has(clause));
  let answers = await check(proposal.isOptimistic);
  for (
    let before;
    before !== houdini.solution && [...answers].some(([clause, answer]) => answer !== 'unsat' && derives(clause));
  ) {
    before = houdini.solution;
    for (const [clause, answer] of answers) houdini.record(clause, answer === 'unsat');
    await settle(() => true);
    answers = await check(false);
  }
  const { solution } = houdini;
  return { proposal, encoding, guesses, solution, answers, rounds };
}
