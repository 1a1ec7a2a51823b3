// How hard each try works: which kinds of candidate it offers, and how many instances the encoder takes.
import type { Analysis } from '../encode/analysis.js';
import type { Plan } from '../encode/plan.js';

export interface Effort extends Pick<Plan, 'hypothesisInstances' | 'nesting' | 'retained' | 'thorough'> {
  /** A written invariant of nodes is taken to be enough, so that only the order of keys is inferred. */
  readonly trustsWritten: boolean;
  /** Facts about every number, link and literal, and not only about the keys and the links that carry flow. */
  readonly everyPlace: boolean;
  /** Facts that hold only while a lock is held or free, or while a node has no flow. */
  readonly lockFacts: boolean;
  /** Facts under more kinds of guard, and under two at once. */
  readonly moreGuards: boolean;
  /** Facts about the successors of nodes. */
  readonly successors: boolean;
  /** Hindsight for operations that search again to learn whether a node was unlinked. */
  readonly revisits: boolean;
  /** Comparisons between shared numbers, version counters, and nodes in named slots. */
  readonly namedState: boolean;
  /** How many visits to a cut point are looked at. */
  readonly visits: number;
}

const instances = (whereWanted: number, elsewhere: number): Plan['hypothesisInstances'] => ({ whereWanted, elsewhere });

// The inferred hypotheses are nearly always enough for a set, whose many steps make instances costly.
const QUICK: Effort = {
  trustsWritten: true,
  everyPlace: false,
  lockFacts: false,
  moreGuards: false,
  successors: false,
  revisits: false,
  namedState: false,
  visits: 300,
  hypothesisInstances: instances(0, 0),
  nesting: 1,
  retained: 0,
  thorough: false,
};

const WIDE: Effort = {
  ...QUICK,
  trustsWritten: false,
  everyPlace: true,
  lockFacts: true,
  moreGuards: true,
  revisits: true,
  visits: 1500,
  hypothesisInstances: instances(6, 0),
  retained: 2,
  thorough: true,
};

const DEEP: Effort = { ...WIDE, successors: true, revisits: false, hypothesisInstances: instances(6, 2), nesting: 2 };

const forObjects = (effort: Effort, hypothesisInstances: Plan['hypothesisInstances']): Effort => ({
  ...effort,
  trustsWritten: false,
  everyPlace: true,
  namedState: true,
  hypothesisInstances,
});

export type Efforts = Readonly<Record<'quick' | 'wide' | 'deep', Effort>>;

export function effortsFor({ abstraction }: Analysis): Efforts {
  if (abstraction.keyed) return { quick: QUICK, wide: WIDE, deep: DEEP };
  return {
    quick: forObjects(QUICK, instances(24, 0)),
    wide: forObjects(WIDE, instances(48, 24)),
    deep: forObjects(DEEP, instances(48, 48)),
  };
}
