// A number that calls raise and lower again, as readers do the word of a reader-writer lock, counts the calls in between.
import type { Tally } from '../../encode/calls/plan.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import { ghost } from '../../program/builders.js';
import { INT } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import type { Configuration, RestingCall } from './configurations.js';

/** What a call at each resting point has added to the number so far, if that is always the same and it ends at zero. */
function contributions(
  configurations: readonly Configuration[],
  valueIn: (state: Configuration) => number,
): Map<number, number> | undefined {
  const added = new Map<RestingCall | undefined, number>();
  const weights = new Map<number, number>();
  for (const [index, state] of configurations.entries()) {
    const previous = configurations[index - 1];
    const [before, after] = state.moved;
    if (previous?.snapshots !== state.snapshots) continue;
    const total = (added.get(before) ?? 0) + valueIn(state) - valueIn(previous);
    if (total !== (after ? (weights.get(after.at) ?? total) : 0)) return undefined;
    if (after) added.set(after, total);
    if (after) weights.set(after.at, total);
  }
  return weights;
}

export function talliesOf(
  numbers: readonly Expression[],
  rests: readonly Point[],
  configurations: readonly Configuration[],
  compile: FormulaCompiler,
): Tally[] {
  const regions = new Map<string, Point[]>();
  for (const number of numbers) {
    const formula = compile(number, () => 0);
    const weights = contributions(configurations, ({ snapshots, time }) =>
      formula({ snapshots, since: time, time, self: 0, values: [] }),
    );
    const found = [...new Set(weights?.values())]
      .filter((weight) => weight !== 0)
      .map((weight) => rests.filter((_, at) => weights!.get(at) === weight));
    // Where only one call at a time can be, a tally says nothing that a relation on pairs cannot.
    const isCrowded = (region: readonly Point[]): boolean =>
      configurations.some(({ calls }) => calls.filter(({ at }) => region.includes(rests[at]!)).length > 1);
    if (found.some(isCrowded))
      for (const region of found) regions.set(region.map((point) => rests.indexOf(point)).join(), region);
  }
  return [...regions.values()].map((points) => {
    const lines = [...new Set(points.map(({ span }) => span.start.line))].sort((a, b) => a - b);
    return {
      variable: ghost(`calls(${lines.length > 1 ? 'lines' : 'line'} ${lines.join(', ')})`, INT),
      points: new Set(points),
    };
  });
}
