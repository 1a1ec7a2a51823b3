import type { Relation } from '../../logic/horn.js';
import { constant } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { mapSubexpressions, someSubexpression, typeOf } from '../../program/traversal.js';
import { printExpression, printType } from '../../program/print.js';
import type { Plan, Schema } from '../plan.js';
import { sortOf } from './signature.js';

/** Prints expressions over some variables so that different ones never look the same. */
export function distinctPrinter(variables: readonly Variable[]): (expression: Expression) => string {
  const names = new Map<Variable, string>();
  variables.forEach((variable, index) => {
    const earlier = variables.slice(0, index).filter(({ name }) => name === variable.name).length;
    const name = variable.temporary ? `tmp${index}` : variable.name + "'".repeat(earlier);
    names.set(variable, name);
  });
  const taken = new Set(names.values());
  const isHidden = (part: Expression): boolean => part.kind === 'global' && taken.has(part.global.name);
  const qualified = (part: Expression): Expression =>
    part.kind === 'global' && isHidden(part)
      ? { ...part, global: { ...part.global, name: `::${part.global.name}` } }
      : mapSubexpressions(part, qualified);
  return (expression) =>
    expression.kind === 'null'
      ? `(${printType(typeOf(expression))}) NULL`
      : printExpression(
          someSubexpression(expression, isHidden) ? qualified(expression) : expression,
          (variable) => names.get(variable) ?? variable.name,
        );
}

export function schemasOf({ invariants, relies, nodeHypotheses, hypotheses, chain, outlines }: Plan): Schema[] {
  return [...invariants, ...relies, ...nodeHypotheses, ...hypotheses, ...(chain ? [chain] : []), ...outlines];
}

/** The unknown relations of a plan. */
export class Relations {
  private readonly relations = new Map<Schema, Relation>();

  constructor(schemas: readonly Schema[]) {
    for (const schema of schemas) {
      const print = distinctPrinter(schema.subjects);
      const parameters = schema.observations.map((observation, index) =>
        // The position keeps a name apart from reserved words, and from its look-alikes.
        constant(`${print(observation)}@${index}`, sortOf(typeOf(observation))),
      );
      this.relations.set(schema, { name: schema.name, description: schema.description, parameters });
    }
  }

  all(): Relation[] {
    return [...this.relations.values()];
  }

  of(schema: Schema): Relation {
    return this.relations.get(schema)!;
  }
}
