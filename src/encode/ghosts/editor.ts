// Edits a private copy of a program, so that the checked program stays as the explorer and the user know it.
import { mapSubexpressions } from '../../program/traversal.js';
import type { Field, Global, Struct, Type, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** What stands for one instruction. `before` is not for a loop head or the entry, nor `after` for a branch. */
export interface Edit {
  readonly before?: readonly Instruction[];
  readonly instead?: Instruction;
  readonly after?: readonly Instruction[];
}

/** A copy with the same sharing and cycles. Spans and sources are never edited, so they are not copied. */
export function copyOf<T>(original: T, edit?: (part: Record<string, unknown>) => void): T {
  const copies = new Map<object, object>();
  const copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || 'text' in value || 'start' in value) return value;
    if (!copies.has(value)) copies.set(value, Array.isArray(value) ? [] : value instanceof Map ? new Map() : {});
    return copies.get(value);
  };
  const result = copy(original) as T;
  for (const [from, to] of copies) {
    if (from instanceof Map) for (const [key, value] of from) (to as typeof from).set(copy(key), copy(value));
    else for (const [key, value] of Object.entries(from)) (to as Record<string, unknown>)[key] = copy(value);
  }
  if (edit) for (const part of copies.values()) edit(part as Record<string, unknown>);
  return result;
}

export function editPoints(procedure: Procedure, edit: (point: Point) => Edit | undefined): void {
  const chains = procedure.points.map((point) => {
    const { before = [], instead = point.instruction, after = [] } = edit(point) ?? {};
    if (before.length > 0 && (point.id === 0 || instead.kind === 'loop')) throw new Error('code precedes a head');
    if (after.length > 0 && point.successors.length !== 1) throw new Error('code follows a branch or a return');
    return [...before, instead, ...after].map((instruction): Mutable<Point> => ({ ...point, instruction }));
  });
  for (const chain of chains)
    chain.forEach((point, index) => {
      const next = chain[index + 1];
      point.successors = next ? [next] : point.successors.map(({ id }) => chains[id]![0]!);
    });
  const points = chains.flat();
  points.forEach((point, id) => (point.id = id));
  (procedure as Mutable<Procedure>).points = points;
}

/** The points that lie between a `begin` and its `end`, which is among them. */
export function pointsInSteps({ points }: Procedure): Set<Point> {
  const inside = new Set<Point>();
  for (const point of points)
    if (point.instruction.kind === 'begin' || (inside.has(point) && point.instruction.kind !== 'end'))
      for (const next of point.successors) inside.add(next);
  return inside;
}

export const asStep = (instructions: readonly Instruction[]): Instruction[] =>
  instructions.length > 0 ? [{ kind: 'begin' }, ...instructions, { kind: 'end' }] : [];

/** Rewrites the expressions of an instruction or a claim, innermost first where `rewrite` leaves a part alone. */
export function rewriting(rewrite: (part: Expression) => Expression | undefined): (whole: Expression) => Expression {
  const visit = (part: Expression): Expression => rewrite(part) ?? mapSubexpressions(part, visit);
  return visit;
}

function declare<T extends Field | Global>(siblings: readonly T[], declaration: T): T {
  const declared = declaration as Mutable<T>;
  while (siblings.some(({ name }) => name === declared.name)) declared.name += '_';
  declared.index = siblings.length;
  (siblings as T[]).push(declaration);
  return declaration;
}

export const declareField = (field: Field): Field => declare(field.struct.fields, field);
export const declareGlobal = (program: Program, global: Global): Global => declare(program.globals, global);

export function declareVariable(procedure: Procedure, variable: Variable): Variable {
  (procedure.variables as Variable[]).push(variable);
  return variable;
}

export const ghostField = (struct: Struct, name: string, type: Type): Field => ({
  name,
  type,
  struct,
  index: -1,
  ghost: true,
});

export const ghostGlobal = (name: string, type: Type): Global => ({
  name,
  type,
  index: -1,
  constant: false,
  ghost: true,
});

export const ghostVariable = (name: string, type: Type): Variable => ({ name, type, temporary: false, ghost: true });
