// The instances of a universal relation that the sample configurations give, for each location.
import type { Tally, Universal } from '../../encode/calls/plan.js';
import type { Formula } from '../../explore/interpreter/formula.js';
import type { Moment, Value } from '../../explore/interpreter/run.js';
import { Random } from '../../explore/random/random.js';
import type { Variable } from '../../program/declarations.js';
import type { Point } from '../../program/graph.js';
import type { Location } from '../learner/locations.js';
import type { Configuration, RestingCall, Samples } from './configurations.js';

/** By the number of calls in the relation: how many moments are kept for each location. */
const MOST_MOMENTS = [2000, 320, 96];

const MOST_SHAPES = 800;

interface Occurrence {
  readonly configuration: Configuration;
  readonly calls: readonly RestingCall[];
}

/** Where a moment keeps each subject. */
export const layoutOf = ({ calls, others }: Universal, tallies: readonly Tally[]): Variable[] => [
  ...tallies.map(({ variable }) => variable),
  ...calls.flatMap(({ at, self, slots }) => [at, self, ...slots]),
  ...others,
];

/** Takes from each group in turn, so that rare situations are not drowned by common ones. */
function interleaved<T>(groups: readonly (readonly T[])[], most: number): T[] {
  const taken: T[] = [];
  for (let round = 0, open = groups; open.length > 0 && taken.length < most; round++) {
    open = open.filter(({ length }) => length > round);
    for (const group of open) taken.push(group[round]!);
  }
  return taken.slice(0, most);
}

export class Moments {
  private readonly random = new Random(1);
  /** By the number of calls and their location, then by shape. */
  private readonly occurrences = [0, 1, 2].map(() => new Map<Location, Map<number, Occurrence[]>>());

  constructor(
    { configurations, shapeOf }: Samples,
    private readonly rests: readonly Point[],
    private readonly slots: readonly Variable[],
    private readonly tallies: readonly Tally[],
    /** Pointers and integers over the globals, near which the telling instances lie. */
    private readonly landmarks: readonly { readonly kind: string; readonly formula: Formula }[],
  ) {
    const shuffled = configurations.map((configuration) => ({ configuration, rank: this.random.below(2 ** 30) }));
    for (const { configuration } of shuffled.sort((a, b) => a.rank - b.rank)) {
      const snapshot = configuration.snapshots[configuration.time]!;
      const others = configuration.calls.reduce(
        (hash, { at }) => (hash + Math.imul(at + 1, 0x9e3779b1 ^ (at << 7))) | 0,
        0,
      );
      const note = (...calls: RestingCall[]): void => {
        const situation = shapeOf(snapshot, calls) ^ (calls.length > 0 ? 0 : others);
        const byLocation = this.occurrences[calls.length]!;
        const location = calls.reduce((digits, { at }) => digits * rests.length + at, 0);
        const groups = byLocation.get(location) ?? byLocation.set(location, new Map()).get(location)!;
        (groups.get(situation) ?? groups.set(situation, []).get(situation)!).push({ configuration, calls });
      };
      note();
      for (const first of configuration.calls) {
        note(first);
        for (const second of configuration.calls) if (second !== first) note(first, second);
      }
    }
  }

  at({ calls, others }: Universal, location: Location, keep: (state: Configuration) => boolean = () => true): Moment[] {
    const groups = [...(this.occurrences[calls.length]!.get(location)?.values() ?? [])];
    const most = Math.max(MOST_MOMENTS[calls.length]!, Math.min(groups.length, MOST_SHAPES));
    const occurrences = interleaved(
      groups.map((group) => group.filter(({ configuration }) => keep(configuration))),
      most,
    );
    const repeats = others.length > 0 ? Math.min(6, Math.ceil((2 * most) / Math.max(1, occurrences.length))) : 1;
    return occurrences.flatMap(({ configuration, calls }) => {
      const { snapshots, time } = configuration;
      const counts = this.tallies.map(
        ({ points }) => configuration.calls.filter(({ at }) => points.has(this.rests[at]!)).length,
      );
      const fixed = [...counts, ...calls.flatMap(({ at, self, slots }) => [at, self, ...slots])];
      const moment = { snapshots, time, since: calls[0]?.since ?? time, self: calls[0]?.self ?? 0, values: fixed };
      const pools = others.map((subject) => this.valuesFor(subject, configuration, moment));
      if (pools.some(({ length }) => length === 0)) return [];
      return Array.from({ length: repeats }, () => ({
        ...moment,
        values: [...fixed, ...pools.map((pool) => this.random.pick(pool))],
      }));
    });
  }

  /** What the globals and the calls hold, the neighbours of that, and some others. */
  private valuesFor({ type }: Variable, { snapshots, time, calls }: Configuration, moment: Moment): Value[] {
    const held = [
      ...this.landmarks.filter(({ kind }) => kind === type.kind).map(({ formula }) => formula(moment)),
      ...calls.flatMap(({ slots }) => slots.filter((_, slot) => this.slots[slot]!.type.kind === type.kind)),
    ].filter((value) => !Number.isNaN(value));
    if (type.kind !== 'pointer')
      return [
        ...new Set([0, ...held].flatMap((value) => [value - 1, value, value + 1, value + this.random.below(9) - 4])),
      ];
    const { nodes } = snapshots[time]!;
    const links = type.struct.fields.filter((field) => field.type.kind === 'pointer');
    const targets = held.flatMap((node) =>
      nodes[node]?.struct === type.struct ? links.map(({ index }) => nodes[node]!.fields[index]!) : [],
    );
    const any = [0, 1, 2].map(() => this.random.below(nodes.length));
    return [...new Set([...held, ...targets, ...any])].filter(
      (node) => nodes[node]?.published && nodes[node].struct === type.struct,
    );
  }
}
