// Copies a procedure for each value of some variables, which unrolls the loops that they count. The result has the same
// executions whatever the policy.
import { liveVariables } from '../../program/analysis/liveness.js';
import { literal, locationsOf, same, truth } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { folded } from '../../program/folding.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { assignedVariables, locationOf } from '../../program/instructions.js';
import type { Draft } from '../../program/lower/builder.js';
import { printExpression } from '../../program/print.js';
import { mapSubexpressions, substitute } from '../../program/traversal.js';
import { draftAt, install, mapExpressions, sequence, SKIP } from './drafts.js';

export interface Policy {
  /** Whether to remember the literal value of a variable on arrival at a point. */
  keeps(variable: Variable, point: Point): boolean;
  /** Whether a loop may lose its head, and have its written invariants asserted instead. */
  unrolls(head: Point): boolean;
  /** The arrays whose every index is to become a literal, by trying each in turn where need be. */
  readonly split: ReadonlySet<Field | Global>;
  readonly mostPoints: number;
}

type Known = ReadonlyMap<Variable, Expression>;

const isLiteral = ({ kind }: Expression): boolean => kind === 'int' || kind === 'bool';

/** Folds only what reads no memory, since such a read may fail. */
const tidied = (part: Expression): Expression =>
  locationsOf([part]).size === 0 ? folded(part) : mapSubexpressions(part, tidied);

/** False, with the procedure unchanged, if the result would be too large. */
export function specialise(procedure: Procedure, policy: Policy): boolean {
  const live = liveVariables(procedure);
  const labels = new Map<string, { label: Draft; point: Point; known: Known; head: string }>();

  // Copies never meet but at a loop head or after the same one, so each cycle is still entered at a head.
  function labelOf(point: Point, values: Known, lastHead: string): Draft {
    const kept = [...live[point.id]!].filter((variable) => values.has(variable) && policy.keeps(variable, point));
    const own = `${point.id} ${kept.map((variable) => `${procedure.variables.indexOf(variable)}=${printExpression(values.get(variable)!)}`)}`;
    const head = point.instruction.kind === 'loop' ? own : lastHead;
    const key = `${own} after ${head}`;
    const known = new Map(kept.map((variable) => [variable, values.get(variable)!]));
    if (!labels.has(key)) labels.set(key, { label: draftAt(point, SKIP), point, known, head });
    return labels.get(key)!.label;
  }

  function copy(point: Point, known: Known, head: string, index?: Expression): Draft {
    let instruction = mapExpressions(point.instruction, (part) => tidied(substitute(part, known)));
    if (
      'place' in instruction &&
      instruction.place.kind === 'element' &&
      policy.split.has(locationOf(instruction.place))
    ) {
      const { place } = instruction;
      if (index) instruction = { ...instruction, place: { ...place, index } };
      else return byIndex(point, known, head, place);
    }
    const after = new Map(known);
    for (const variable of assignedVariables(instruction)) after.delete(variable);
    if (instruction.kind === 'assign')
      for (const [position, value] of instruction.values.entries())
        if (isLiteral(value)) after.set(instruction.targets[position]!, value);
    const next = point.successors.map((successor) => () => labelOf(successor, after, head));
    if (instruction.kind === 'branch' && instruction.condition.kind === 'bool')
      return next[instruction.condition.value ? 0 : 1]!();
    const successors = next.map((label) => label());
    if (instruction.kind !== 'loop' || !policy.unrolls(point)) return draftAt(point, instruction, ...successors);
    const asserted = instruction.invariants.reduceRight(
      (rest, { formula, span }) => draftAt({ ...point, span }, { kind: 'assert', formula }, rest),
      successors[0]!,
    );
    return { ...draftAt(point, { kind: 'loop', invariants: [] }, asserted), implicit: true };
  }

  /** An index that is none of the array's is an error. */
  function byIndex(point: Point, known: Known, head: string, place: Expression & { kind: 'element' }): Draft {
    const { index } = place;
    const { type } = locationOf(place);
    const indices = Array.from({ length: type.kind === 'array' ? type.length! : 0 }, (_, value) =>
      literal(BigInt(value)),
    );
    const at = (value: Expression): Draft =>
      copy(point, index.kind === 'variable' ? new Map(known).set(index.variable, value) : known, head, value);
    const exact = index.kind === 'int' && indices[Number(index.value)];
    if (exact) return at(exact);
    const description = `${printExpression(place)} is within the bounds of its array`;
    const failure: Instruction = {
      kind: 'assert',
      formula: truth(false),
      purpose: { kind: 'memory-safety', description },
    };
    const failing = sequence(point, [failure], [stopping(point)]);
    if (index.kind === 'int') return failing;
    return indices.reduceRight(
      (otherwise, value) => draftAt(point, { kind: 'branch', condition: same(index, value) }, at(value), otherwise),
      failing,
    );
  }

  const entry = draftAt(procedure.points[0]!, SKIP, labelOf(procedure.points[0]!, new Map(), ''));
  for (const { label, point, known, head } of labels.values()) {
    if (labels.size > policy.mostPoints) return false;
    label.successors.push(copy(point, known, head));
  }
  install(procedure, entry);
  return true;
}

/** No execution goes on from a failed assertion, so nothing need follow it. */
const stopping = (point: Point): Draft => draftAt(point, { kind: 'assume', formula: truth(false) });
