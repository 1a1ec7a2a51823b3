// Chooses the ghosts of a try from a few general instrumentations.
import { analyse } from '../../encode/analysis.js';
import type { GhostCode } from '../../encode/ghosts/code.js';
import { instrument, type GhostPlan, type Instrumented } from '../../encode/ghosts/instrument.js';
import type { Point } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { trackKeepers } from '../abstraction/keepers.js';
import { findEffects } from './effects.js';
import { trackLists } from './lists.js';
import { trackOwners } from './owners.js';
import { trackPositions, type Positions } from './positions.js';
import { inferRanks } from './ranks.js';
import type { View, Tracking } from './tracking.js';

export interface Wishes extends Pick<GhostPlan, 'specification' | 'keepsAllData'> {
  readonly provesLockOrder: boolean;
}

export interface Ghosted extends Instrumented {
  /** The program without these ghosts. */
  readonly written: Program;
  readonly views: readonly View[];
  readonly positions: readonly Positions[];
  /** Under no marks did the specification give the results of the samples. */
  readonly lacksEffects: boolean;
}

export function withGhosts(written: Program, { provesLockOrder, ...wishes }: Wishes): Ghosted {
  const plain = analyse(written);
  const { specification } = written;
  const effects = wishes.specification === 'ghosts' ? findEffects(plain) : undefined;
  const marked = [...(effects?.marks ?? [])].map(([point, when]): [Point, GhostCode[]] => [
    point,
    [{ kind: 'effect', when }],
  ]);
  const sequences =
    effects && specification.kind === 'user'
      ? trackPositions(specification, effects.marks)
      : { positions: [], code: [] };

  const trackers: Tracking[] = [
    trackOwners(plain),
    trackKeepers(plain),
    trackLists(plain, new Set(sequences.code.map(([point]) => point))),
  ];
  const code = new Map<Point, GhostCode[]>();
  for (const [point, more] of [...trackers.flatMap(({ code }) => code), ...marked, ...sequences.code])
    code.set(point, [...(code.get(point) ?? []), ...more]);
  const declarations = [
    ...trackers.flatMap(({ declarations }) => declarations),
    ...sequences.positions.flatMap(({ position, carriers }) => [position, carriers]),
  ];
  const chosen = { declarations, code, ...wishes, ranks: provesLockOrder ? inferRanks(plain) : undefined };
  const [instrumented, notes] = instrument(written, chosen, {
    positions: sequences.positions,
    views: trackers.flatMap(({ views = [] }) => views),
  });
  return { ...instrumented, ...notes, written, lacksEffects: effects?.agree === false };
}
