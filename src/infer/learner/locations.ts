import { all, any, binary, literal, same, truth, use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';

/** Where each call of a relation stands, as the digits of one number. With no calls it is 0. */
export type Location = number;

export class Locations {
  readonly all: readonly Location[];

  constructor(
    private readonly locators: readonly Variable[],
    private readonly pointCount: number,
  ) {
    this.all = Array.from({ length: pointCount ** locators.length }, (_, location) => location);
  }

  of(points: readonly number[]): Location | undefined {
    if (!points.every((point) => point >= 0 && point < this.pointCount)) return undefined;
    return points.reduce((location, point) => location * this.pointCount + point, 0);
  }

  pointsOf(location: Location): number[] {
    const { locators, pointCount } = this;
    return locators.map((_, index) => Math.floor(location / pointCount ** (locators.length - 1 - index)) % pointCount);
  }

  /** That the calls stand at one of these locations. */
  formula(locations: ReadonlySet<Location>): Expression {
    if (locations.size === 0 || locations.size === this.all.length) return truth(locations.size > 0);
    const [first, second] = this.locators as [Variable, Variable?];
    const sorted = [...locations].sort((a, b) => a - b);
    if (!second) return this.among(first, sorted);
    const rows = new Map<number, number[]>();
    for (const [row, column] of sorted.map((location) => this.pointsOf(location) as [number, number]))
      rows.set(row, [...(rows.get(row) ?? []), column]);
    const blocks = new Map<string, number[]>();
    for (const [row, columns] of rows) blocks.set(columns.join(), [...(blocks.get(columns.join()) ?? []), row]);
    return any(
      [...blocks.values()].map((alike) => all([this.among(first, alike), this.among(second, rows.get(alike[0]!)!)])),
    );
  }

  private among(locator: Variable, points: readonly number[]): Expression {
    const at = use(locator);
    const starts = points.filter((point, index) => points[index - 1] !== point - 1);
    const ends = points.filter((point, index) => points[index + 1] !== point + 1);
    return any(
      starts.map((start, index) => {
        const [low, high] = [literal(BigInt(start)), literal(BigInt(ends[index]!))];
        return start === ends[index] ? same(at, low) : all([binary(low, '<=', at), binary(at, '<=', high)]);
      }),
    );
  }
}
