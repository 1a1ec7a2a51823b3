// Copies a procedure for each value of some variables, which unrolls the loops that they count. The result has the same
// executions whatever the policy.
import { liveVariables } from '../../program/analysis/liveness.js';
import { literal, negation, same, truth, use } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { assignedVariables, locationOf } from '../../program/instructions.js';
import type { Draft } from '../../program/lower/builder.js';
import { printExpression } from '../../program/print.js';
import { draftAt, install, mapExpressions, SKIP } from './drafts.js';
import { decided, narrowed, rangeOf, type Ranges } from './ranges.js';

export interface Policy {
  /** Whether to remember what is known of a variable on arrival at a point. */
  keeps(variable: Variable, point: Point): boolean;
  /** Whether a loop may lose its head, and have its written invariants asserted instead. */
  unrolls(head: Point): boolean;
  /** The arrays whose every index is to become a literal, by trying each in turn where need be. */
  readonly split: ReadonlySet<Field | Global>;
  /** The values to try in turn when a point assigns a variable. Any other is left unknown. */
  likelyValues?(variable: Variable, point: Point): readonly bigint[];
  readonly mostPoints: number;
}

/** A point, what is known there, and which copy of a loop's head came last. */
interface Context {
  readonly point: Point;
  readonly known: Ranges;
  readonly head: string;
}

type Way = (known: Ranges) => Draft;

/** Branches on each part of a condition in turn, so that each way knows which parts held. */
function test(point: Point, whole: Expression, known: Ranges, yes: Way, no: Way): Draft {
  const condition = decided(whole, known);
  if (condition.kind === 'bool') return (condition.value ? yes : no)(known);
  if (condition.kind === 'unary') return test(point, condition.operand, known, no, yes);
  if (condition.kind === 'binary' && ['&&', '||'].includes(condition.operator)) {
    const rest: Way = (ranges) => test(point, condition.right, ranges, yes, no);
    return condition.operator === '&&'
      ? test(point, condition.left, known, rest, no)
      : test(point, condition.left, known, yes, rest);
  }
  return draftAt(
    point,
    { kind: 'branch', condition },
    yes(narrowed(known, condition)),
    no(narrowed(known, negation(condition))),
  );
}

/** Branches to the first of the values that the expression has, or else goes on with none. */
function byCases(
  context: Context,
  expression: Expression,
  [value, ...others]: readonly bigint[],
  then: (context: Context, value?: bigint) => Draft,
): Draft {
  if (value === undefined) return then(context);
  const yes: Way = (known) => then({ ...context, known }, value);
  const no: Way = (known) => byCases({ ...context, known }, expression, others, then);
  return test(context.point, same(expression, literal(value)), context.known, yes, no);
}

/** No execution goes on from a failed assertion, so nothing need follow it. */
function outOfBounds(point: Point, place: Expression): Draft {
  const purpose = {
    kind: 'memory-safety',
    description: `${printExpression(place)} is within the bounds of its array`,
  } as const;
  return draftAt(
    point,
    { kind: 'assert', formula: truth(false), purpose },
    draftAt(point, { kind: 'assume', formula: truth(false) }),
  );
}

/** False, with the procedure unchanged, if the result would be too large. */
export function specialise(procedure: Procedure, policy: Policy): boolean {
  const live = liveVariables(procedure);
  const labels = new Map<string, Context & { label: Draft }>();

  // Copies meet only at a loop's head or after the same copy of one, so each cycle is still entered at a head.
  function labelOf(point: Point, ranges: Ranges, lastHead: string): Draft {
    const kept = [...live[point.id]!].filter((variable) => ranges.has(variable) && policy.keeps(variable, point));
    const known = new Map(kept.map((variable) => [variable, ranges.get(variable)!]));
    const own = `${point.id} ${[...known].map(([variable, { low, high }]) => `${procedure.variables.indexOf(variable)}:${low}..${high}`)}`;
    const head = point.instruction.kind === 'loop' ? own : lastHead;
    const key = `${own} after ${head}`;
    if (!labels.has(key)) labels.set(key, { label: draftAt(point, SKIP), point, known, head });
    return labels.get(key)!.label;
  }

  function copy(context: Context): Draft {
    const instruction = mapExpressions(context.point.instruction, (part) => decided(part, context.known));
    if (!('place' in instruction)) return follow(context, instruction);
    const { place } = instruction;
    const { type } = locationOf(place);
    if (place.kind !== 'element' || type.kind !== 'array' || !policy.split.has(locationOf(place)))
      return follow(context, instruction);
    const indices = Array.from({ length: type.length! }, (_, index) => BigInt(index));
    return byCases(context, place.index, indices, (inner, index) =>
      index === undefined
        ? outOfBounds(context.point, place)
        : follow(inner, { ...instruction, place: { ...place, index: literal(index) } }),
    );
  }

  function follow({ point, known, head }: Context, instruction: Instruction): Draft {
    const onward = (ranges: Ranges, edge = 0): Draft => labelOf(point.successors[edge]!, ranges, head);
    if (instruction.kind === 'branch')
      return test(point, instruction.condition, known, onward, (ranges) => onward(ranges, 1));
    if (instruction.kind === 'loop' && policy.unrolls(point)) {
      const asserted = instruction.invariants.reduceRight(
        (rest, { formula, span }) => draftAt({ ...point, span }, { kind: 'assert', formula }, rest),
        onward(known),
      );
      return { ...draftAt(point, { kind: 'loop', invariants: [] }, asserted), implicit: true };
    }
    const after = new Map(known);
    const targets = assignedVariables(instruction);
    targets.forEach((target, index) => {
      const range = instruction.kind === 'assign' && rangeOf(instruction.values[index]!, known);
      if (range) after.set(target, range);
      else after.delete(target);
    });
    const values = targets.length === 1 ? (policy.likelyValues?.(targets[0]!, point) ?? []) : [];
    if (values.length === 0)
      return draftAt(point, instruction, ...point.successors.map((_, edge) => onward(after, edge)));
    return draftAt(
      point,
      instruction,
      byCases({ point, known: after, head }, use(targets[0]!), values, (inner) => onward(inner.known)),
    );
  }

  const entry = draftAt(procedure.points[0]!, SKIP, labelOf(procedure.points[0]!, new Map(), ''));
  for (const context of labels.values()) {
    if (labels.size > policy.mostPoints) return false;
    context.label.successors.push(copy(context));
  }
  install(procedure, entry);
  return true;
}
