import type { Analysis } from '../../encode/analysis.js';
import { MAX, MIN, partsOf, pointee } from '../../program/builders.js';
import type { Schema } from '../../encode/plan.js';
import type { Field } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { variablesOf } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { FlowModel } from '../../program/program.js';
import type { Observed } from '../abstraction/abstractions.js';
import { fieldsOfAll, globalsOf } from '../candidates/terms.js';
import type { Effort } from '../effort.js';

// The nodes and keys that a plan tells the encoder to keep track of.

function distinct(expressions: readonly Expression[]): Expression[] {
  return [...new Map(expressions.map((expression) => [printExpression(expression), expression])).values()];
}

/** The global that a pointer stands for, if it never holds anything else. */
function onlyGlobalIn({ points }: Procedure, pointer: Expression): Expression[] {
  if (pointer.kind !== 'variable') return pointer.kind === 'global' ? [pointer] : [];
  const values = points.flatMap(({ instruction: step }) => {
    if (step.kind === 'assign') return step.values.filter((_, index) => step.targets[index] === pointer.variable);
    return step.kind === 'read' && step.target === pointer.variable ? [step.place] : [];
  });
  return distinct(values).length === 1 && variablesOf(values[0]!).size === 0 ? [values[0]!] : [];
}

export function anchorsOf(analysis: Analysis, model: FlowModel | undefined, effort: Effort): Expression[] {
  const { program, abstraction } = analysis;
  const pointers = globalsOf(analysis).filter(pointee);
  if (!abstraction.keyed) {
    const places = [
      ...abstraction.formulas.flatMap(partsOf),
      ...(effort.moreGuards ? fieldsOfAll(analysis, pointers) : []),
    ];
    return distinct([
      ...pointers,
      ...places.filter((part) => part.kind === 'field' && pointee(part) && variablesOf(part).size === 0),
    ]);
  }
  const locked = program.operations.flatMap((procedure) =>
    procedure.points.flatMap(({ instruction: step }) =>
      step.kind === 'lock' && step.place.kind === 'field' ? onlyGlobalIn(procedure, step.place.node) : [],
    ),
  );
  // The least key is next to the root.
  const front = model && abstraction.keyed.ofLeast.length > 0 ? [model.root] : [];
  return distinct([...locked, ...front, ...(model?.root.kind === 'field' ? [model.root.node] : [])]);
}

/** The ends of the ranges that invariants mention: their paths run through every node that has flow. */
export function extremeKeysOf(
  { program }: Analysis,
  { shape, model }: Observed,
  schemas: readonly Schema[],
): Expression[] {
  if (!model || !shape) return [];
  if (shape.passingKey) return [shape.passingKey];
  const formulas = [
    ...program.invariants.flatMap(({ claims }) => claims.map(({ formula }) => formula)),
    ...schemas.flatMap(({ observations }) => observations),
  ];
  const ends = formulas
    .flatMap(partsOf)
    .flatMap((part) => (part.kind === 'flow-range' && part.node.kind === 'variable' ? [part.low, part.high] : []));
  const found = distinct(ends.filter(({ kind }) => kind === 'constant'));
  return found.length === 0 && model.outflow.length === 1 ? [MAX, MIN] : found;
}

export function keyFieldOf({ outflow }: FlowModel): Field | undefined {
  const parts = outflow.flatMap(({ holds }) => partsOf(holds.formula));
  return parts.flatMap((part) => (part.kind === 'field' && part.field.type.kind === 'int' ? [part.field] : []))[0];
}
