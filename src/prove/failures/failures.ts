// What a user is told of a try that failed.
import type { Unsupported } from '../../encode/unsupported.js';
import type { Clause } from '../../logic/horn.js';
import type { SessionPool } from '../../solver/session-pool.js';
import { Session } from '../../solver/session.js';
import type { Span } from '../../syntax/span.js';
import type { ProofDiagnostic } from '../attempt.js';
import { breakingWrites } from '../hypotheses.js';
import { failuresOf, type Solved } from '../solved.js';
import { diagnose, interrupted, readDiagnosis, type Diagnosis } from './diagnosis.js';
import { lostByLearner, lostCandidates, type LostFact } from './lost-facts.js';
import { describeObligations } from './obligations.js';

/** How long the search for a lost candidate may delay the verdict. */
const TRACING_MS = 4000;

export interface Failures {
  readonly diagnostics: readonly ProofDiagnostic[];
  readonly diagnosis?: Diagnosis;
  readonly unreached?: ReadonlySet<Clause>;
}

/** A bad start or a bad write spoils the facts on which everything else rests. */
function likeliestFirst(solved: Solved): Clause[] {
  const ofWrites = new Set(solved.encoding.writeSteps.flatMap(({ clauses }) => clauses));
  const rankOf = (clause: Clause): number => (clause.kind === 'initialisation' ? 0 : ofWrites.has(clause) ? 1 : 2);
  return failuresOf(solved).sort((a, b) => rankOf(a) - rankOf(b) || a.span.start.line - b.span.start.line);
}

function traceCandidates(solved: Solved, obligation: Clause, pool: SessionPool): Promise<LostFact[]> {
  const end = performance.now() + TRACING_MS;
  return pool.alone(async (startSolver) => {
    const session = new Session(startSolver(), pool.traffic, { cores: true });
    return lostCandidates(solved, obligation, session, () => performance.now() > end).finally(() => session.close());
  });
}

/**
 * The failed obligations that are worth reading; the first has the diagnosis. A try that was made from `hints` has
 * theirs. One that is not `isFinal` may yet give way to a proof, so no time goes into it.
 */
export async function failuresIn(
  solved: Solved,
  pool: SessionPool,
  { hints, isFinal }: { readonly hints?: unknown; readonly isFinal: boolean },
): Promise<Failures> {
  const failed = likeliestFirst(solved);
  if (failed.length === 0) return { diagnostics: [] };
  const { setbacks, guesses, proposal } = solved;
  const base = solved.base ?? solved;
  const inBase = ({ id }: Clause): Clause => base.encoding.system.clauses.find((clause) => clause.id === id)!;
  const lostFor = async (clause: Clause): Promise<LostFact[]> => {
    const dropped = base.guesses && isFinal ? await traceCandidates(base, inBase(clause), pool) : [];
    return dropped.length > 0 ? dropped : lostByLearner(solved, clause);
  };
  const diagnosis =
    !setbacks && !guesses
      ? readDiagnosis(hints, failed)
      : isFinal || setbacks || proposal.isDoubtful
        ? await diagnose(solved, failed, lostFor)
        : interrupted(failed);
  const shown = diagnosis?.conditions.map((id) => failed.find((clause) => clause.id === id)!) ?? failed;
  const [first, ...others] = await describeObligations(solved, shown, pool, async (clause, session) => {
    const writes = await breakingWrites(base, inBase(clause), session);
    return clause === shown[0] ? [...writes, ...(diagnosis?.notes ?? [])] : writes;
  });
  if (!diagnosis) return { diagnostics: [first!, ...others] };
  const { reason, headline, notes } = diagnosis;
  const headed = headline && { ...headline, notes: [...notes, { message: `this is condition ${shown[0]!.id}` }] };
  const unreached = new Set(failed.filter((clause) => !shown.includes(clause)));
  return { diagnostics: [{ ...first!, reason, ...headed }, ...others], diagnosis, unreached };
}

export function outOfReach({ message, span }: Unsupported, fallback: Span): ProofDiagnostic {
  return {
    code: 'unsupported',
    severity: 'error',
    message,
    span: span ?? fallback,
    reason: 'out-of-reach',
    notes: [{ message: "such a program is out of the prover's reach, whatever the time; the search still covers it" }],
  };
}
