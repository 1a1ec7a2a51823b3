// Chooses the ghosts of a try from a few general instrumentations.
import { analyse } from '../../encode/analysis.js';
import type { GhostCode } from '../../encode/ghosts/code.js';
import { instrument, type GhostPlan, type Instrumented } from '../../encode/ghosts/instrument.js';
import type { Point } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { trackKeepers } from '../plan/keepers.js';
import { findEffects } from './effects.js';
import { trackLists } from './lists.js';
import { trackOwners } from './owners.js';
import { trackPositions, type Positions } from './positions.js';
import { inferRanks } from './ranks.js';

export interface Wishes extends Pick<GhostPlan, 'specification' | 'keepsAllData'> {
  readonly provesLockOrder: boolean;
}

export interface Ghosted extends Instrumented {
  /** The program without these ghosts. */
  readonly written: Program;
  readonly positions: readonly Positions[];
  /** Under no marks did the specification give the results of the samples. */
  readonly lacksEffects: boolean;
}

export function withGhosts(written: Program, { provesLockOrder, ...wishes }: Wishes): Ghosted {
  const plain = analyse(written);
  const { specification } = written;
  const trackers = [trackOwners, trackKeepers, trackLists].map((track) => track(plain));
  const effects = wishes.specification === 'ghosts' ? findEffects(plain) : undefined;
  const marked = [...(effects?.marks ?? [])].map(([point, when]): [Point, GhostCode[]] => [
    point,
    [{ kind: 'effect', when }],
  ]);
  const sequences =
    effects && specification.kind === 'user'
      ? trackPositions(specification, effects.marks)
      : { positions: [], code: [] };

  const code = new Map<Point, GhostCode[]>();
  for (const [point, more] of [...trackers.flatMap(({ code }) => code), ...marked, ...sequences.code])
    code.set(point, [...(code.get(point) ?? []), ...more]);
  const declarations = [
    ...trackers.flatMap(({ declarations }) => declarations),
    ...sequences.positions.flatMap(({ position, carriers }) => [position, carriers]),
  ];
  const chosen = { declarations, code, ...wishes, ranks: provesLockOrder ? inferRanks(plain) : undefined };
  const [instrumented, positions] = instrument(written, chosen, sequences.positions);
  return { ...instrumented, written, positions, lacksEffects: effects?.agree === false };
}
