// What a verdict claims, and under which assumptions.
import type { Claim, SpecificationName } from './result.js';

export interface ClaimOptions {
  readonly spurious: boolean;
  readonly infer: boolean;
  readonly defines?: Readonly<Record<string, string>>;
  readonly progress?: boolean;
  readonly assumeSc?: boolean;
}

const SEQUENTIAL = 'memory is sequentially consistent';

/** `ofProgram` has what the text of the program gives rise to. `searched` says whether the search did all its work. */
export function claimOf(
  inC: boolean,
  ofProgram: { readonly specification?: SpecificationName; readonly assumptions?: readonly string[] },
  { spurious, infer, defines = {}, progress, assumeSc }: ClaimOptions,
  searched: boolean,
): Claim {
  const assumptions = [
    ...(!inC ? [SEQUENTIAL] : assumeSc ? [`${SEQUENTIAL} (--assume-sc)`] : []),
    'integers do not overflow',
    ...(inC ? ['counts fit in an int', 'allocation does not fail'] : []),
    ...(ofProgram.assumptions ?? []),
    ...(spurious ? [] : ['a CAS never fails spuriously (--no-spurious)']),
    ...Object.entries(defines).map(([name, value]) => `${name} is ${value || 'empty'} (-D)`),
  ];
  return {
    specification: ofProgram.specification,
    assumptions: [...new Set(assumptions)],
    progress: !progress ? undefined : searched ? 'locks-and-search' : 'locks',
    annotationsIgnored: infer || undefined,
  };
}

const listed = (parts: readonly string[]): string =>
  parts.length > 1 ? `${parts.slice(0, -1).join(', ')} and ${parts.at(-1)}` : parts.join('');

const PROGRESS = {
  locks: 'No deadlock on locks, and no call returns holding one; spinning and signals were not examined.',
  'locks-and-search': 'No deadlock on locks, and no call returns holding one; spinning and signals were only searched.',
};

/** The sentences under `verified`. */
export function describeClaim({ specification, assumptions = [], progress, annotationsIgnored }: Claim): string[] {
  const isChosen = specification !== undefined && specification !== 'written';
  const isSequential = assumptions.some((clause) => clause.startsWith(SEQUENTIAL));
  return [
    `Linearizable${isChosen ? ` as a ${specification}` : ''} and memory-safe for any number of threads, operations and keys.`,
    ...(isSequential
      ? []
      : ['Every execution is sequentially consistent: all atomics are seq_cst, and no plain access races.']),
    ...(progress ? [PROGRESS[progress]] : []),
    `Assumes that ${listed(assumptions)}.${progress ? '' : ' Deadlock is not ruled out; see --progress.'}`,
    ...(annotationsIgnored ? ['Written invariants, @contains and @outflow were ignored, not proved (--infer).'] : []),
  ];
}
