// What the host needs to know of a program and of a proof, as plain data.
import { placeOf } from '../emit/files.js';
import type { Program } from '../program/program.js';
import type { Attempt } from '../prove/attempt.js';
import { isC } from '../syntax/source.js';
import type { Message, Obligation, SpecificationName } from '../report/result.js';
import type { Compiled } from './front-end.js';

export interface ProgramSummary extends Omit<Compiled, 'program'> {
  /** Absent if there is an error among the diagnostics. */
  readonly specification?: SpecificationName;
}

export interface ProofSummary extends Pick<Attempt, 'proved' | 'hints'> {
  readonly diagnostics: readonly Message[];
  /** Empty if the prover does not support the program. */
  readonly obligations: readonly Obligation[];
  readonly seconds: Attempt['stats']['seconds'];
}

/** What the program's own text narrows the claim to. */
function assumptionsOf({ source, initializer, operations, specification }: Program): string[] {
  const uses = new Set(
    [initializer, ...operations].flatMap(({ points }) => points.map(({ instruction }) => instruction.kind)),
  );
  const specified = specification.kind === 'user' ? [...specification.operations.values()] : [];
  return [
    uses.has('allocate') && !uses.has('free') && !isC(source.file) && 'nodes are garbage-collected',
    uses.has('assume') && 'every `assume` holds',
    uses.has('stub') && 'each `@stub` covers the code that it stands for',
    specified.some(({ requires }) => requires) && 'callers meet `requires`',
    specified.some(({ role }) => role) && 'calls of one `@single` role never overlap',
  ].filter((clause) => clause !== false);
}

export function summariseProgram({ program, ...compiled }: Compiled): ProgramSummary {
  if (!program) return compiled;
  const { specification } = program;
  return {
    ...compiled,
    specification: specification.kind === 'set' ? 'set' : (specification.chosen ?? 'written'),
    assumptions: [...assumptionsOf(program), ...(compiled.assumptions ?? [])],
  };
}

export function summariseProof(attempt: Attempt): ProofSummary {
  const { proved, system, answers, diagnostics, stats, hints } = attempt;
  const obligations = system.clauses.map((clause) => {
    const { id, kind, span, description } = clause;
    return {
      id,
      kind,
      ...placeOf(span),
      description,
      answer: answers.get(clause),
      ...(attempt.unreached?.has(clause) && { unreached: true }),
    };
  });
  return { proved, diagnostics, obligations, seconds: stats.seconds, hints };
}
