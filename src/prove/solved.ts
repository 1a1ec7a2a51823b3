import type { Encoding } from '../encode/encode.js';
import type { Probe } from '../encode/horn/clauses.js';
import type { Guess } from '../infer/fixpoint/houdini.js';
import type { Loss } from '../infer/learner/learner.js';
import type { Try } from '../infer/tries/try.js';
import type { Clause, Relation, Solution } from '../logic/horn.js';
import type { Term } from '../logic/term.js';
import type { Expression } from '../program/expression.js';
import type { Answer, Round } from './attempt.js';

/** Why the learner did not prove an obligation. */
export interface Setback {
  /** It was still looking for a proof when time ran out. Otherwise no fact of its grammar can help. */
  readonly ranOutOfTime: boolean;
  /** The facts that would have proved it, each with the clause that did not keep it, in the order in which they fell. */
  readonly losses: readonly Loss[];
}

/** One try, carried through inference and the final check. */
export interface Solved {
  readonly proposal: Try;
  readonly encoding: Encoding;
  readonly solution: Solution;
  /** What each conjunct of the solution says, in the program's terms. */
  readonly facts: ReadonlyMap<Relation, ReadonlyMap<Term, Expression>>;
  readonly answers: ReadonlyMap<Clause, Answer>;
  /** What the last final check found out about reachability. */
  readonly probed: ReadonlyMap<Probe, Answer>;
  readonly guesses?: ReadonlyMap<Relation, Guess>;
  readonly rounds: readonly Round[];
  readonly setbacks?: ReadonlyMap<Clause, Setback>;
  /** The same try under its candidates alone, from which the learner went on. */
  readonly base?: Solved;
}

export const derives = ({ head }: Clause): boolean => head.kind === 'relation';

export const failuresOf = ({ answers, encoding }: Solved): Clause[] =>
  encoding.system.clauses.filter((clause) => answers.get(clause) !== 'unsat');
