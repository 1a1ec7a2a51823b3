// Finds the upper levels of a skip list: links beside the one that carries the flow, which also lead to later keys.
import type { Analysis } from '../../encode/analysis.js';
import type { FormulaCompiler } from '../../explore/interpreter/formula.js';
import { stubbedFields } from '../../program/analysis/mutability.js';
import { binary, fieldOf, hasFlow, isNull, locationsOf, same, use, when } from '../../program/builders.js';
import { bodyOf, predecessorsOf } from '../../program/analysis/loops.js';
import type { Field, Variable } from '../../program/declarations.js';
import type { Point } from '../../program/graph.js';
import { assignedVariables, nodeOf } from '../../program/instructions.js';
import type { Expression } from '../../program/expression.js';
import type { FlowModel } from '../../program/program.js';
import { substitute, variablesOf } from '../../program/traversal.js';
import { invariantMoments, spread } from '../samples/moments.js';
import type { Trace } from '../samples/traces.js';

/** An atom about the flow along a field, or about the main flow if there is none. */
export const atLevel = (along: Field | undefined, atom: Expression): Expression =>
  along ? ({ ...atom, along } as Expression) : atom;

export interface Upper {
  /** Lowest first. */
  readonly lanes: readonly Field[];
  /** The model, with a flow for each lane if locks keep every node in a lane also in the list. */
  readonly model: FlowModel;
}

export function upperLevels(
  { program, mutable }: Analysis,
  model: FlowModel,
  traces: readonly Trace[],
  compilerFor: (model: FlowModel) => FormulaCompiler,
): Upper {
  const [edge, ...more] = model.outflow;
  const order = edge?.holds.formula;
  if (!edge || more.length > 0 || order?.kind !== 'binary' || !['<', '>'].includes(order.operator))
    return { lanes: [], model };
  const { node, key } = edge.holds;
  const { struct } = edge.field;
  const x = use(node);
  const own = variablesOf(order.left).has(key) ? order.right : order.left;
  const links = struct.fields.filter(
    (field) =>
      field !== edge.field &&
      field.type.kind === 'pointer' &&
      field.type.struct === struct &&
      !field.ghost &&
      mutable.has(field) &&
      !stubbedFields(program).has(field),
  );
  if (links.length === 0 || [...locationsOf([order])].some((location) => mutable.has(location)))
    return { lanes: [], model };

  const levelOf = (field: Field): FlowModel => ({
    root: model.root,
    outflow: [{ field, holds: edge.holds }],
    contains: { ...edge.holds, formula: same(own, use(key)) },
  });
  const compile = compilerFor({ ...model, levels: links.map(levelOf) });
  const moments = spread([...invariantMoments(traces, struct, false)], 2000);
  const count = (formula: Expression): number => moments.filter(compile(formula, () => 0)).length;
  const always = (formula: Expression): boolean => count(formula) === moments.length;
  const leadsOn = (field: Field): Expression => {
    const later = substitute(own, new Map([[node, fieldOf(x, field)]]));
    return binary(isNull(fieldOf(x, field)), '||', substitute(order, new Map([[key, later]])));
  };
  const size = new Map(links.map((field) => [field, count(atLevel(field, hasFlow(x)))]));
  const lanes = links
    .filter((field) => always(leadsOn(field)) && !always(isNull(fieldOf(x, field))))
    .sort((a, b) => size.get(b)! - size.get(a)!);
  // Without locks, no step can rely on what an upper level holds.
  const hasLocks = [...mutable].some(({ type }) => type.kind === 'thread');
  const isNested = lanes.length > 0 && lanes.every((field) => always(when(atLevel(field, hasFlow(x)), hasFlow(x))));
  return { lanes, model: isNested && hasLocks ? { ...model, levels: lanes.map(levelOf) } : model };
}

/** The variables through which a call marks a node, and which a later search of the same call assigns again. */
export function refound({ operations }: Analysis): Variable[] {
  return operations.flatMap(({ procedure, sharedWrites, liveAt }) => {
    const predecessors = predecessorsOf(procedure);
    const marked = [...sharedWrites.keys()].flatMap(({ instruction: step }) => {
      const node = step.kind === 'write' && step.value.kind === 'bool' ? nodeOf(step.place) : undefined;
      return node?.kind === 'variable' ? [node.variable] : [];
    });
    const heads = procedure.points.filter(({ instruction }) => instruction.kind === 'loop');
    const isReassigned = (variable: Variable, head: Point): boolean =>
      liveAt(head).includes(variable) &&
      [...bodyOf(head, predecessors)].some(({ instruction }) => assignedVariables(instruction).includes(variable));
    return [...new Set(marked)].filter((variable) => heads.some((head) => isReassigned(variable, head)));
  });
}
