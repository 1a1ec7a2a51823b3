// The likeliest reason why a try failed, and one thing to do about it.
import type { Try } from '../../infer/tries/try.js';
import type { Clause } from '../../logic/horn.js';
import type { Program } from '../../program/program.js';
import { isC } from '../../syntax/source.js';
import type { Note } from '../../syntax/diagnostic.js';
import type { Span } from '../../syntax/span.js';
import { REASONS, type Reason } from '../attempt.js';
import { derives, type Solved } from '../solved.js';
import { statementsOf } from '../wording/statements.js';
import { advice, because, doubtOf, type Cause } from './doubts.js';
import type { LostFact } from './lost-facts.js';

/** Plain data, which the hints keep. */
export interface Diagnosis extends Omit<Cause, 'clause'> {
  /** The ids of the conditions that are worth reporting. The notes are about the first. */
  readonly conditions: readonly string[];
}

/** A C file has no ghosts of its own. */
const writeDown = ({ source }: Program): string =>
  `if not, write down why not as an \`@invariant\`${isC(source.file) ? '' : ', over a `ghost` if need be'}`;

const isOfWrittenInvariant = (clause: Clause): boolean =>
  !derives(clause) && clause.kind !== 'assertion' && /\bthe (written )?(loop )?invariant\b/.test(clause.description);

/** If these are the wrong steps, no fact can help. */
function inferredEffects({ calls, ghosted: { written, chosen } }: Try, { id, kind }: Clause): Note[] {
  const operation = written.operations.find(({ name }) => id.startsWith(`${name}.`));
  if (!calls || !operation || kind !== 'linearization') return [];
  const marked = operation.points.filter((point) => chosen.code.get(point)?.some((step) => step.kind === 'effect'));
  return [...new Set(marked.map(({ span }) => span))].map((span) => ({
    span,
    message: `was taken for the effect of ${operation.name}`,
  }));
}

function lossNotes({ proposal }: Solved, lost: readonly LostFact[], introduce = because): Note[] {
  const [needed, deeper] = lost.map(({ finding }) => {
    const { kind } = finding.role;
    const [{ about, facts } = { about: '', facts: [] }] = statementsOf(proposal.ghosted.program, finding);
    const lead =
      kind === 'calls' ? '' : kind === 'outline' ? 'in ' : kind === 'rely' ? 'across other threads, of ' : 'of ';
    return `\n    ${lead}${about}: ${facts.join(' && ') === 'false' ? 'this never happens' : facts.join(' && ')}`;
  });
  const { breaker, finding } = lost.at(-1)!;
  const notes: Note[] = [
    introduce(`a fact that would prove this held in all sample runs, but could not be kept:${needed}`),
    ...(deeper ? [{ message: `it rests on another such fact:${deeper}` }] : []),
  ];
  if (!breaker) return notes;
  const { kind, span } = breaker;
  if (kind === 'initialisation' || kind === 'hypothesis-initiation')
    return [
      ...notes,
      { message: `it may be false when ${kind === 'initialisation' ? '__init__ ends' : 'a call begins'}` },
    ];
  const isOthers = kind === 'interference' && finding.role.kind !== 'rely';
  const isOfOutline = finding.role.kind === 'outline';
  const message = isOthers
    ? isOfOutline
      ? 'other threads may break it here'
      : 'may break it, when another call does this'
    : kind === 'outline'
      ? `may be false ${isOfOutline ? 'on arrival here' : 'after the step that starts here'}`
      : 'may break it';
  return [...notes, { span, message }];
}

/** `failed` has the likeliest causes first. `lostFor` gives the facts that would have proved one of them. */
export async function diagnose(
  solved: Solved,
  failed: readonly Clause[],
  lostFor: (clause: Clause) => Promise<LostFact[]>,
): Promise<Diagnosis> {
  const { setbacks, answers, proposal } = solved;
  // What the learner did not get to is no news.
  const settled = failed.filter((clause) => !setbacks?.get(clause)?.ranOutOfTime);
  const idsFrom = (lead: Clause): string[] => [...new Set([lead, ...settled])].map(({ id }) => id);
  if (proposal.isDoubtful) {
    const { clause, ...cause } = doubtOf(proposal, failed);
    // The learner had only the samples before the first that failed.
    return { ...cause, conditions: proposal.calls ? [clause.id] : idsFrom(clause) };
  }
  const diagnosis = (reason: Reason, lead: Clause, ...notes: Note[]): Diagnosis => ({
    reason,
    conditions: idsFrom(lead),
    notes,
  });

  const lossCount = (clause: Clause): number => setbacks?.get(clause)?.losses.length ?? 0;
  const [lead = failed.reduce((most, next) => (lossCount(next) > lossCount(most) ? next : most))] = settled;
  if (answers.get(lead) !== 'sat')
    return diagnosis('solver', lead, because('the solver gave up on this condition'), advice('another --solver'));
  if (lead.kind === 'race' && settled.length > 0)
    return diagnosis(
      'race',
      lead,
      because('the two accesses can race, or what keeps them apart is more than inference finds'),
      advice('make both atomic, or pass --assume-sc to prove the program as if it had no race'),
    );
  const lost = await lostFor(lead);
  if (settled.length === 0) {
    const sofar = lost.length > 0 ? lossNotes(solved, lost, (message) => ({ message: `so far, ${message}` })) : [];
    return diagnosis(
      'time',
      lead,
      because('time ran out while the prover was still learning facts'),
      ...sofar,
      advice('a larger --timeout'),
    );
  }
  if (lost.length === 0 && isOfWrittenInvariant(lead))
    return diagnosis(
      'missing-fact',
      lead,
      because('the written invariant is false, or does not say enough to be kept'),
      advice(
        `the search, which looks for a run that breaks it.\nIf there is none, add to it what rules out the state that \`explain --vc ${lead.id}\` shows`,
      ),
    );
  if (lost.length > 0)
    return diagnosis(
      'lost-fact',
      lead,
      ...lossNotes(solved, lost),
      ...inferredEffects(proposal, lead),
      advice(`see whether a run can do that. If so it is a bug;\n${writeDown(proposal.ghosted.written)}`),
    );
  return diagnosis(
    'missing-fact',
    lead,
    because('no fact that inference can state rules out a state in which this fails'),
    ...inferredEffects(proposal, lead),
    advice(
      `\`explain --vc ${lead.id}\` shows that state. If a run can reach it, it is a bug;\n${writeDown(proposal.ghosted.written)}`,
    ),
  );
}

/** For a try that is reported only if time runs out during a later one. */
export const interrupted = (failed: readonly Clause[]): Diagnosis => ({
  reason: 'time',
  conditions: failed.map(({ id }) => id),
  notes: [
    because('time ran out during a wider try. This is what the best finished one left'),
    advice(`a larger --timeout; meanwhile \`explain --vc ${failed[0]!.id}\` shows a state in which this fails`),
  ],
});

const isPosition = (value: unknown): boolean =>
  Number.isInteger((value as Span['start'] | undefined)?.line) && Number.isInteger((value as Span['start']).column);

function isNote(value: unknown): boolean {
  const { message, span } = (value ?? {}) as Partial<Note>;
  const isInSource = !span?.source || [span.source.file, span.source.text].every((part) => typeof part === 'string');
  return typeof message === 'string' && isInSource && (!span || [span.start, span.end].every(isPosition));
}

/** What the hints kept, if it is about conditions that still fail. */
export function readDiagnosis(hints: unknown, failed: readonly Clause[]): Diagnosis | undefined {
  const kept = (hints as { diagnosis?: Diagnosis } | undefined)?.diagnosis;
  if (!kept || !REASONS.includes(kept.reason) || !Array.isArray(kept.conditions) || !Array.isArray(kept.notes)) return;
  const isCurrent = kept.conditions.length > 0 && kept.conditions.every((id) => failed.some((one) => one.id === id));
  return isCurrent && [...kept.notes, ...(kept.headline ? [kept.headline] : [])].every(isNote) ? kept : undefined;
}
