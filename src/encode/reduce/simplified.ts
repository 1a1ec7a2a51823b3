// Program-to-program reductions that come before a proof. docs/reductions.md says why each is sound.
import { locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { copyOf } from '../ghosts/editor.js';
import { keepOneBucket, partlyCommon } from './buckets.js';
import { holdsLocks, tableOf } from './table.js';
import { flattenTowers } from './towers.js';
import { towersOf } from '../../program/analysis/towers.js';
import { abstractionOf } from '../analysis.js';
import { loopsToUnroll, unroll } from './unrolling.js';

/** What the proof is to show besides linearizability and memory safety. */
export interface Also {
  readonly lockOrder?: boolean;
  readonly noRaces?: boolean;
}

/** A proof about one bucket does not see calls wait for, or race with, those of others. */
function isSeparable(program: Program, { lockOrder, noRaces }: Also): boolean {
  const table = tableOf(program);
  if (!table) return false;
  const contended = [...table.contended];
  const sharesLocks =
    contended.some(holdsLocks) || partlyCommon(program, table).some(({ fields }) => fields.some(holdsLocks));
  const mayRace = program.operations
    .flatMap(({ points }) => points)
    .some(
      ({ instruction: step }) =>
        'order' in step && step.order === 'plain' && contended.includes(locationOf(step.place)),
    );
  return !(lockOrder && sharesLocks) && !(noRaces && mayRace);
}

/** A program that is correct only if this one is, and is easier to prove. It may be the same object. */
export function simplified(original: Program, also: Also = {}): Program {
  let program = original;
  const edit = (change: (copy: Program) => void): void => change((program = copyOf(program)));
  if (isSeparable(program, also)) edit((copy) => keepOneBucket(copy, tableOf(copy)!));
  if (towersOf(program).length > 0 && abstractionOf(program).keyed) {
    const copy = copyOf(program);
    if (flattenTowers(copy)) program = copy;
  }

  const loopsOf = ({ initializer, operations }: Program) =>
    [initializer, ...operations]
      .map((procedure) => ({ procedure, heads: loopsToUnroll(procedure, procedure === initializer) }))
      .filter(({ heads }) => heads.length > 0);
  if (loopsOf(program).length > 0)
    edit((copy) => loopsOf(copy).forEach(({ procedure, heads }) => unroll(procedure, heads)));
  return program;
}
