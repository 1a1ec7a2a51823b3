import { ghost, use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { printExpression, printType } from '../../program/print.js';
import { mapSubexpressions, typeOf } from '../../program/traversal.js';

/** The body of a `past` with its rigid parts taken out. Equal shapes have equal keys and share one ghost relation. */
export interface Memory {
  readonly key: string;
  readonly parameters: readonly Variable[];
  readonly body: Expression;
  readonly args: readonly Expression[];
}

const memories = new WeakMap<Expression, Memory>();

export function memoryOf(original: Expression): Memory {
  let memory = memories.get(original);
  if (memory) return memory;
  const parameters: Variable[] = [];
  const args: Expression[] = [];
  const abstract = (part: Expression): Expression => {
    if (part.kind !== 'variable' && part.kind !== 'now') return mapSubexpressions(part, abstract);
    args.push(part.kind === 'now' ? part.operand : part);
    parameters.push(ghost(`$${parameters.length}`, typeOf(part)));
    return use(parameters.at(-1)!);
  };
  const body = abstract(original);
  const key = `${printExpression(body)} of ${parameters.map(({ type }) => printType(type)).join()}`;
  memories.set(original, (memory = { key, parameters, body, args }));
  return memory;
}

/** A formula that can hold only of published nodes, so that `past` of it includes the present for free. */
export const isAboutPublished = ({ body, parameters }: Memory): boolean =>
  (body.kind === 'flows' && body.key.kind === 'variable' && body.node.kind === 'variable') ||
  parameters.every(({ type }) => type.kind !== 'pointer');
