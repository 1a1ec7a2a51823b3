// No proof can come of a try that a sample run already goes against. This says what that run showed.
import type { Fault } from '../../explore/interpreter/fault.js';
import type { Try } from '../../infer/tries/try.js';
import type { Clause } from '../../logic/horn.js';
import type { Note } from '../../syntax/diagnostic.js';
import type { Span } from '../../syntax/span.js';
import type { Reason } from '../attempt.js';
import { derives } from '../solved.js';

export interface Cause {
  readonly reason: Reason;
  readonly clause: Clause;
  /** It is said in place of the clause, which is only a symptom. */
  readonly headline?: Note;
  readonly notes: readonly Note[];
}

export const because = (cause: string): Note => ({ message: `likeliest cause: ${cause}` });
export const advice = (text: string): Note => ({ message: `try: ${text}` });

const SEARCH = 'the search (no --no-search; then larger --threads, --ops or --keys) to see a bug';
const BEYOND_MARKS = "An effect that lies in another thread's step, or depends on what happens later, is out of reach";

const isWithin = (inner: Span, outer: Span): boolean =>
  inner.source === outer.source && outer.start.line <= inner.start.line && inner.start.line <= outer.end.line;

function failingAt({ span, details: { purpose } }: Fault, failed: readonly Clause[]): Clause | undefined {
  const here = failed.filter((clause) => !derives(clause) && isWithin(span, clause.span));
  return (
    here.find(({ description }) => description === purpose?.description) ??
    here.find((clause) => clause.span === span) ??
    here[0]
  );
}

function ofFault(fault: Fault, clause: Clause): Cause {
  const { purpose } = fault.details;
  const cause = (reason: Reason, why: string, remedy: string): Cause => ({
    reason,
    clause,
    notes: [because(why), advice(remedy)],
  });
  if (purpose?.kind === 'lock-order')
    return cause(
      'lock-order',
      'a sample run goes against this, so threads may wait for each other',
      'take locks in one order (by their field or global, a constant key or an index), and release them all',
    );
  if (purpose?.description.includes('compares no freed pointer'))
    return cause(
      'out-of-reach',
      'a sample run does compare a freed pointer, and the prover cannot follow an address that is used again',
      `${SEARCH}; it does reuse addresses.\nTo prove all but the reclaiming of memory, leave out the \`free\``,
    );
  if (fault.kind === 'loop-invariant')
    return cause('failing-run', `in a sample run ${fault.message}`, 'correct the invariant');
  const what = purpose ? `cannot count on it that ${purpose.description}` : `fails: ${fault.message}`;
  const isThis = purpose
    ? purpose.description === clause.description
    : fault.kind === 'assertion' && clause.kind === 'assertion';
  const place = isWithin(fault.span, clause.span) ? '' : ` at line ${fault.span.start.line}`;
  return cause(
    'failing-run',
    `the program is wrong. A sample run ${isThis && !place ? 'fails here' : what + place}`,
    SEARCH,
  );
}

function ofEffects({ ghosted: { written, lacksEffects } }: Try, clause: Clause): Cause {
  const marks = written.operations.flatMap(({ points }) =>
    points.filter(({ instruction }) => instruction.kind === 'effect'),
  );
  const reason = 'no-effect';
  if (marks.length > 0) {
    const why =
      'with the effects as marked, the specification does not give the results of the sample runs.\nEither the program is not linearizable, or a mark is wrong or missing';
    return {
      reason,
      clause,
      notes: [
        because(why),
        advice(`if the search finds no bug, move the \`@effect\` or give it a condition.\n${BEYOND_MARKS}`),
      ],
    };
  }
  const notes = [
    because(
      'whichever writes are taken for the effects, the specification does not give the results of the sample runs.\nEither the program is not linearizable, or an effect depends on more than its own write',
    ),
    advice(`if the search finds no bug, mark the steps yourself with \`@effect(condition);\`.\n${BEYOND_MARKS}`),
  ];
  const headline = { message: 'found no steps at which the operations take effect', span: written.operations[0]!.span };
  // Some marks agreed with many runs, and the clause says how a later one went against them.
  if (!lacksEffects) return { reason, clause, notes };
  const isReturn = written.operations.some(({ points }) =>
    points.some(({ instruction, span }) => instruction.kind === 'return' && span === clause.span),
  );
  const closest = isReturn
    ? [{ span: clause.span, message: 'is a result that even the closest choice does not give' }]
    : [];
  return { reason, clause, headline, notes: notes.toSpliced(1, 0, ...closest) };
}

export function doubtOf(proposal: Try, failed: readonly Clause[]): Cause {
  const { fault, ghosted, calls } = proposal;
  const clause = (fault ? failingAt(fault, failed) : failed.find(({ kind }) => kind === 'linearization')) ?? failed[0]!;
  if (fault && fault.details.purpose?.kind !== 'linearization') return ofFault(fault, clause);
  if (calls) return ofEffects(proposal, clause);
  const isSet = ghosted.program.specification.kind === 'set';
  const remedy = ghosted.analysis.abstraction.keyed
    ? isSet
      ? 'write `@outflow` and `@contains`'
      : 'keep each key at the end of one search path, which is all that the prover knows of maps'
    : 'correct the `@abstraction`, or leave it out';
  const notes = [
    because(
      'sample runs go against each way that was tried of reading the abstract state off the heap.\nEither the program is not linearizable, or inference does not know its shape',
    ),
    advice(`${SEARCH}.\nIf there is none, ${remedy}`),
  ];
  return { reason: 'no-abstraction', clause, notes };
}
