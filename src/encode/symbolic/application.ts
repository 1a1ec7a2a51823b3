import type { Application } from '../../logic/horn.js';
import { type Term, TRUE } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import { sortOf } from '../horn/signature.js';
import type { NodeSchema, Schema } from '../plan.js';
import type { Scope } from '../scope.js';
import { evaluate, type View } from './evaluate.js';

/** A relation applied to what it observes in a state. */
export function applicationOf(scope: Scope, schema: Schema, view: View, guard: Term = TRUE): Application {
  const args = schema.observations.map((observation) => evaluate(scope, observation, view));
  return { relation: scope.relations.of(schema), args, guard };
}

/** Whether a schema is about this node, or about the globals if there is none. */
export const isAbout = (schema: NodeSchema, node?: Term): boolean =>
  (schema.node && sortOf(schema.node.type)) === node?.sort;

export function bindings(schema: NodeSchema, node?: Term, key?: Term): Map<Variable, Term> {
  const values = new Map<Variable, Term>();
  if (schema.node) values.set(schema.node, node!);
  if (schema.key) values.set(schema.key, key!);
  return values;
}
