// Proves a right program, and offers that very proof for a twin with bugs that no sample shows. Only a clause can stop
// it, and each bug must break one of its own.
import { proved } from '../prove/proving.js';
import { RARELY, TWINS } from './twins.js';

export const failuresOf = ({ answers }) =>
  [...answers].filter(([, answer]) => answer !== 'unsat').map(([{ description }]) => description);

/** In the text, each `{{ wrong // right }}` is one bug. `bugs` names them in turn, with a part of what each must break. */
export function catches(subject, bugs, text, options = {}) {
  test(subject, async () => {
    expect(text.match(TWINS)).toHaveLength(Object.keys(bugs).length);
    const proof = await proved(RARELY + text.replace(TWINS, '$2'), options);
    expect([proof.proved, ...failuresOf(proof)]).toEqual([true]);

    const attempt = await proved(RARELY + text.replace(TWINS, '$1'), { ...options, hints: proof.hints, patience: 0 });
    const unexplained = failuresOf(attempt);
    const missed = Object.keys(bugs).filter((bug) => {
      const index = unexplained.findIndex((failure) => failure.includes(bugs[bug]));
      if (index >= 0) unexplained.splice(index, 1);
      return index < 0;
    });
    expect({ proved: attempt.proved, missed }).toEqual({ proved: false, missed: [] });
  });
}
