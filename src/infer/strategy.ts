// The order of the tries: what is cheap first, then what is likeliest for this kind of program.
import { abstractionOf, analyse } from '../encode/analysis.js';
import { mayRace } from '../encode/calls/races.js';
import { joinCriticalSections } from '../encode/reduce/critical-sections.js';
import { pointee } from '../program/builders.js';
import type { Program } from '../program/program.js';
import { elementType } from '../program/traversal.js';
import { withGhosts } from './ghosts/choice.js';
import { callsTry, callsTryWithFlow } from './tries/calls.js';
import { RelyTries } from './tries/rely.js';
import { planned, type Feedback, type PlannedTry, type Try } from './tries/try.js';

export interface Claims {
  readonly progress?: boolean;
  readonly assumeSc?: boolean;
  readonly keepsSteps?: boolean;
}

/** Whether threads coordinate through something other than locks and the nodes that carry the keys. */
function hasOwnLock({ ghosted, first: { model } }: RelyTries): boolean {
  const nodes = model && pointee(model.root);
  return [...ghosted.analysis.mutable].some((location) => {
    const type = elementType(location.type);
    const isStructural =
      ('struct' in location && location.struct === nodes) || (type.kind === 'pointer' && type.struct === nodes);
    return !location.ghost && type.kind !== 'thread' && !isStructural;
  });
}

function* quickTries(label: string, tries: RelyTries, { suggestions }: Feedback): Generator<PlannedTry> {
  const quick = planned(`${label}quick`, 0, () => tries.make(tries.first, tries.efforts.quick));
  yield quick;
  if (suggestions.size > 0) yield quick;
}

function* laterTries(label: string, tries: RelyTries): Generator<PlannedTry> {
  const { quick, wide, deep } = tries.efforts;
  const isLocking = !!tries.first.model && tries.first.replay.agrees && hasOwnLock(tries);
  if (isLocking) yield planned(`${label}calls with flow`, 0.6, () => callsTryWithFlow(tries, tries.first));
  const [likeliest, ...others] = tries.abstractions();
  if (!likeliest) return;
  if (tries.wasMisled()) yield planned(`${label}resampled`, 0, () => tries.make(likeliest, quick));
  yield planned(`${label}wide`, 0.5, () => tries.make(likeliest, wide, true));
  yield planned(`${label}deep`, isLocking ? 1 : 0.7, () => tries.make(likeliest, deep, true));
  for (const [index, observed] of others.entries())
    yield planned(`${label}model ${index + 2}`, 0, () => tries.make(observed, wide));
  if (likeliest.model && !isLocking)
    yield planned(`${label}calls with flow`, 1, () => callsTryWithFlow(tries, likeliest));
}

export function* tries(
  program: Program,
  { progress = false, assumeSc, keepsSteps }: Claims,
  feedback: Feedback,
): Generator<PlannedTry> {
  const { keyed, obstacle, stepsLookBack } = abstractionOf(program);
  const isMarked = program.operations.some(({ points }) =>
    points.some(({ instruction }) => instruction.kind === 'effect'),
  );
  const wishes = { specification: 'contracts', provesLockOrder: progress, keepsAllData: false } as const;
  const joined = keepsSteps ? program : joinCriticalSections(program);
  const withAbstractState = (share: number): PlannedTry =>
    planned('calls', share, () => {
      // A race is between single accesses, so with longer steps it takes a proof of its own.
      const excludesRaces = !assumeSc && joined === program && mayRace(analyse(program));
      return callsTry(withGhosts(joined, { ...wishes, specification: 'ghosts', keepsAllData: excludesRaces }), {
        excludesRaces,
        prefix: '',
        isHinted: feedback.isHinted,
      });
    });
  if (isMarked || (obstacle && !keyed)) return yield withAbstractState(1);

  const versions = new Map<string, RelyTries>();
  for (const version of new Set([joined, program])) {
    const label = version === program ? '' : 'joined ';
    versions.set(label, new RelyTries(withGhosts(version, wishes), feedback));
    yield* quickTries(label, versions.get(label)!, feedback);
  }
  if (!keyed && !stepsLookBack) yield withAbstractState(0.5);
  for (const [label, version] of versions) yield* laterTries(label, version);
  // A written `set` or `map` need not be a linked structure at all.
  if (keyed && program.specification.kind === 'user') yield withAbstractState(1);
}

/** A proof that the program is safe and that no plain access races. It leaves the specification to another. */
export function raceTry(program: Program): Try {
  const wishes = { specification: 'ignored', provesLockOrder: false, keepsAllData: true } as const;
  return planned('races', 1, () =>
    callsTry(withGhosts(program, wishes), { excludesRaces: true, prefix: 'races.' }),
  ).make();
}
