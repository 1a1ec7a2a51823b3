import type { Analysis } from '../encode/analysis.js';
import { fieldOf, ghost, hasFlow, pointee, use, when } from '../encode/formulas.js';
import type { Run } from '../explore/run.js';
import { MAX, MIN } from '../explore/simulate.js';
import type { ChainRule, Expression } from '../program/expression.js';
import { typeOf } from '../program/expressions.js';
import type { FlowModel } from '../program/program.js';
import { KEY_RANGES } from './invariant-candidates.js';
import { invariantMoments } from './moments.js';
import { type Compiler, SAMPLE_KEYS } from './samples.js';
import { eitherWay, fieldsOf, ofKind } from './terms.js';

/** What runs suggest about the way a set's heap changes. It steers the plan, and proves nothing. */
export interface Shape {
  /** The widest range of keys that seems to reach each node that any key reaches. */
  ranges(node: Expression): Expression[];
  /** Some step took a node off a path. */
  readonly unlinks: boolean;
  /** Some step took several nodes off a path at once. */
  readonly skipsChains: boolean;
  /** A condition under which nodes seem never to change again, and which each unlinked node met. */
  readonly chain?: ChainRule;
}

export function shapeOf({ mutable }: Analysis, model: FlowModel, runs: readonly Run[], compile: Compiler): Shape {
  const struct = pointee(model.root)!;
  const node = ghost('x', typeOf(model.root));
  const x = use(node);
  const of = (formula: Expression) => compile(formula, () => 0);
  const moments = [...invariantMoments(runs.slice(0, 12), struct)];
  const always = (formula: Expression): boolean => moments.map(of(formula)).every(Boolean);
  const widest = struct.fields
    .filter(({ type }) => type.kind === 'int')
    .flatMap((field) => {
      const range = KEY_RANGES.find((range) => always(when(hasFlow(x), range(fieldOf(x, field), x))));
      return range ? [(other: Expression) => range(fieldOf(other, field), other)] : [];
    });

  const field = model.outflow.length === 1 ? model.outflow[0]!.field : undefined;
  const flags = ofKind(fieldsOf(x), 'bool').filter((flag) => flag.kind === 'field' && mutable.has(flag.field));
  let guards = field ? eitherWay(flags).map((frozen) => ({ frozen, holds: of(frozen) })) : [];
  let mostDropped = 0;
  for (const { snapshots } of runs)
    for (let time = 1; time < snapshots.length; time++) {
      const [before, after] = [snapshots[time - 1]!, snapshots[time]!];
      const meets = (holds: (typeof guards)[number]['holds'], index: number, when: number): boolean =>
        holds({ snapshots, since: when, time: when, self: 0, values: [index] }) === 1;
      const changed = before.nodes.flatMap((old, index) =>
        old?.published && old !== after.nodes[index] ? [index] : [],
      );
      if (changed.length === 0 && before.globals.every((value, index) => value === after.globals[index])) continue;
      const onPaths = (snapshot: typeof before): Set<number> =>
        new Set([MIN, MAX, ...SAMPLE_KEYS].flatMap((key) => compile.path(snapshot, key).nodes));
      const remaining = onPaths(after);
      const dropped = [...onPaths(before)].filter((index) => !remaining.has(index));
      mostDropped = Math.max(mostDropped, dropped.length);
      const keepsLink = (index: number): boolean =>
        before.nodes[index]!.fields[field!.index] === after.nodes[index]!.fields[field!.index];
      guards = guards.filter(
        ({ holds }) =>
          dropped.every((index) => meets(holds, index, time - 1)) &&
          changed.every(
            (index) =>
              before.nodes[index]!.struct !== struct ||
              !meets(holds, index, time - 1) ||
              (meets(holds, index, time) && keepsLink(index)),
          ),
      );
    }
  const [guard] = guards;
  return {
    ranges: (other) => widest.map((range) => range(other)),
    unlinks: mostDropped > 0,
    skipsChains: mostDropped > 1,
    chain: guard && field && mostDropped > 0 ? { field, node, frozen: guard.frozen } : undefined,
  };
}
