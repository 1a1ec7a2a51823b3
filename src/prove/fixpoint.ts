// Solves a try with its candidates: the greatest fixpoint among them, and then the final check.
import type { Probe } from '../encode/horn/clauses.js';
import type { Encoding } from '../encode/encode.js';
import { Guess, Houdini } from '../infer/fixpoint/houdini.js';
import type { Try } from '../infer/tries/try.js';
import type { Clause, HornSystem } from '../logic/horn.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Answer } from './attempt.js';
import { finalCheck } from './final-check.js';
import { roundOf } from './findings.js';
import { encodeTry } from './solution.js';
import { derives, type Solved } from './solved.js';
import type { Stopwatch } from './stopwatch.js';
import { likelyProbes } from './vacuity.js';

/** Up to this many assumptions, one solver is done before another would have paid for its start. */
const SMALL_SYSTEM = 4300;

const sizeOf = ({ clauses }: HornSystem): number =>
  [...new Set(clauses.flatMap(({ body }) => body))].reduce(
    (sum, { facts, applications }) => sum + facts.length + applications.length,
    0,
  );

/** The clauses of writes, and those whose path goes through a write that moves flow. */
function costlyClauses({ system, writeSteps, probes }: Encoding): Set<Clause> {
  const moving = writeSteps
    .filter(({ clauses }) => clauses.some(({ kind }) => kind === 'flow'))
    .map(({ point }) => point);
  const guards = new Set(probes.filter(({ point }) => moving.includes(point)).map(({ body }) => body.at(-1)));
  const later = system.clauses.filter(({ body }) => body.some((segment) => guards.has(segment)));
  return new Set([...writeSteps.flatMap(({ clauses }) => clauses), ...later]);
}

/** How often the final check may be offered a solution that inference has not finished with. */
const GAMBLES = 2;

export async function solveWithCandidates(proposal: Try, pool: SessionPool, watch: Stopwatch): Promise<Solved> {
  watch.enter('encoding');
  const encoding = encodeTry(proposal);
  const { system, relations } = encoding;
  const guesses = new Map(
    [...proposal.candidates].map(([schema, candidates]) => [
      relations.of(schema),
      new Guess(relations.of(schema), candidates),
    ]),
  );
  if (sizeOf(system) > SMALL_SYSTEM) pool.grow();
  const houdini = new Houdini(system.clauses, guesses, pool);
  const rounds = [roundOf(proposal.plan, relations, houdini.solution)];
  const pass = async (clauses: readonly Clause[]): Promise<void> => {
    let done = 0;
    watch.enter('inference', done, clauses.length);
    await houdini.pass(clauses, () => watch.enter('inference', ++done, clauses.length));
    rounds.push(roundOf(proposal.plan, relations, houdini.solution));
  };
  const settle = async (isIncluded: (clause: Clause) => boolean): Promise<void> => {
    for (let open; (open = houdini.unsettled().filter(isIncluded)).length > 0;) await pass(open);
  };
  const riders = { probes: likelyProbes(encoding.probes), answers: new Map<Probe, Answer>() };
  const check = (mayStop: boolean): Promise<Map<Clause, Answer>> => {
    const onProgress = (done: number): void => watch.enter('final-check', done, system.clauses.length);
    onProgress(0);
    riders.answers.clear();
    return finalCheck(system, houdini.solution, pool, {
      onProgress,
      riders,
      stopsAt: (clause) => mayStop && derives(clause),
    });
  };

  // The clauses of writes cost the most, and seldom refute what the samples let through. So at first the final check is
  // offered solutions that have been tried only on those of them which it has already found to fail.
  const untried = costlyClauses(encoding);
  let answers: Map<Clause, Answer>;
  for (let gambles = proposal.isOptimistic ? GAMBLES : 0, checked; ; gambles--) {
    await settle((clause) => gambles <= 0 || !untried.has(clause));
    answers = await check(gambles > 0);
    const failed = [...answers].filter(([clause, answer]) => answer !== 'unsat' && derives(clause));
    if (failed.length === 0 || (gambles <= 0 && checked === houdini.solution)) break;
    checked = houdini.solution;
    for (const [clause, answer] of answers) houdini.record(clause, answer === 'unsat');
    for (const [clause] of failed) untried.delete(clause);
    if ([...answers].some(([clause, answer]) => answer !== 'unsat' && !derives(clause))) gambles = 0;
  }
  const { solution } = houdini;
  const facts = new Map(
    [...guesses].map(([relation, guess]) => [
      relation,
      new Map(guess.conjuncts.map((term, at) => [term, guess.facts[at]!])),
    ]),
  );
  return { proposal, encoding, guesses, facts, solution, answers, probed: riders.answers, rounds };
}
