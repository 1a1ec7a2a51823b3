// Runs the prover's first try on a wrong program and on its correct twin.
import { simplified } from '../../src/encode/reduce/simplified.js';
import { tries } from '../../src/infer/strategy.js';
import { noFeedback } from '../../src/infer/tries/try.js';
import { describeObligations } from '../../src/prove/failures/obligations.js';
import { failuresOf } from '../../src/prove/solved.js';
import { solve } from '../../src/prove/tries.js';
import { Stopwatch } from '../../src/prove/stopwatch.js';
import { SessionPool } from '../../src/solver/session-pool.js';
import { solverStarter } from '../../src/solver/start.js';
import { compiled } from '../program/listing.js';

// Sampled runs never take this branch, so they cannot discard the facts that it breaks: only the clauses can.
export const RARELY = 'inline bool rarely() { return nondet() > 1000; }';
export const TWINS = /\{\{(.*?)\/\/(.*?)\}\}/gs;

const pool = new SessionPool(solverStarter('auto'), 1);
afterAll(() => pool.close());

/** What the prover's first try leaves unproved. The wider ones take much longer to fail. */
export async function errorsOf(text) {
  const [first] = tries(simplified(compiled(RARELY + text)), {}, noFeedback());
  const solved = await solve(first.make(), pool, new Stopwatch({}));
  const errors = await describeObligations(solved, failuresOf(solved), pool, async () => []);
  return errors
    .flatMap((error) => [error, ...error.notes])
    .map(({ message }) => message)
    .join('\n');
}

/** In the text, `{{ wrong // right }}` marks where the twins differ. */
export function rejects(name, failure, text) {
  test(name, async () => {
    expect(await errorsOf(text.replace(TWINS, '$1'))).toContain(failure);
    if (text.match(TWINS)) expect(await errorsOf(text.replace(TWINS, '$2'))).toBe('');
  });
}
