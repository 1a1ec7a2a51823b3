import type { SExpression } from './sexpr.js';
import type { Operator, Term } from './term.js';
import { foldParts } from './walk.js';

/** What a model gives a term. An element of an uninterpreted sort is the solver's name for it. */
export type ModelValue = boolean | bigint | string;

export function readValue(expression: SExpression): ModelValue {
  if (typeof expression !== 'string') {
    const [head, operand] = expression;
    return head === '-' && typeof operand === 'string' ? -BigInt(operand) : JSON.stringify(expression);
  }
  if (expression === 'true' || expression === 'false') return expression === 'true';
  return /^\d+$/.test(expression) ? BigInt(expression) : expression;
}

type Operands = readonly [bigint, bigint];

export const MEANING: Record<Operator, (args: readonly ModelValue[]) => ModelValue> = {
  not: ([operand]) => !operand,
  and: (args) => args.every(Boolean),
  or: (args) => args.some(Boolean),
  '=>': ([premise, conclusion]) => !premise || conclusion!,
  ite: ([condition, whenTrue, whenFalse]) => (condition ? whenTrue! : whenFalse!),
  '=': ([left, right]) => left === right,
  '<': ([left, right]) => left! < right!,
  '<=': ([left, right]) => left! <= right!,
  '+': (args) => (args as Operands)[0] + (args as Operands)[1],
  '-': (args) => (args as Operands)[0] - (args as Operands)[1],
  '*': (args) => (args as Operands)[0] * (args as Operands)[1],
  'c-div': (args) => (args as Operands)[0] / (args as Operands)[1],
  'c-mod': (args) => (args as Operands)[0] % (args as Operands)[1],
};

const operandsOf = (term: Term): readonly Term[] => (term.kind === 'operator' ? term.args : []);

/** The value of a term, given those of the applications in it. */
export function valueOf(term: Term, values: ReadonlyMap<Term, ModelValue>): ModelValue {
  return foldParts(term, new Map<Term, ModelValue>(), operandsOf, (part, operands) => {
    if (part.kind === 'literal') return part.value;
    if (part.kind === 'operator') return MEANING[part.operator](operands);
    const value = values.get(part);
    if (value === undefined) throw new Error('the model has no value for a term');
    return value;
  });
}
