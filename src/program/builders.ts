import type { Field, Global, Struct, Type, Variable } from './declarations.js';
import type { BinaryOperator, Expression } from './expression.js';
import { subexpressions, typeOf } from './traversal.js';

// Shorthand for the formulas that the prover writes in the program's own language.

export const ghost = (name: string, type: Type): Variable => ({ name, type, temporary: false });
export const pointerTo = (struct: Struct): Type => ({ kind: 'pointer', struct });

export const truth = (value: boolean): Expression => ({ kind: 'bool', value });
export const literal = (value: bigint): Expression => ({ kind: 'int', value });
export const MIN: Expression = { kind: 'constant', name: 'MIN' };
export const MAX: Expression = { kind: 'constant', name: 'MAX' };
export const SELF: Expression = { kind: 'constant', name: 'SELF' };
export const UNLOCKED: Expression = { kind: 'constant', name: 'UNLOCKED' };

/** The value that a ghost starts with. */
export function zeroOf(type: Type): Expression {
  if (type.kind === 'pointer') return { kind: 'null', struct: type.struct };
  return type.kind === 'thread' ? UNLOCKED : type.kind === 'bool' ? truth(false) : literal(0n);
}

export const use = (variable: Variable): Expression => ({ kind: 'variable', variable });
export const useGlobal = (global: Global): Expression => ({ kind: 'global', global });
export const fieldOf = (node: Expression, field: Field): Expression => ({ kind: 'field', node, field });

export function binary(left: Expression, operator: BinaryOperator, right: Expression): Expression {
  return { kind: 'binary', operator, left, right };
}

export const same = (left: Expression, right: Expression): Expression => binary(left, '==', right);
export const when = (premise: Expression, conclusion: Expression): Expression => binary(premise, '==>', conclusion);

const OPPOSITE: Partial<Record<BinaryOperator, BinaryOperator>> = {
  '==': '!=',
  '!=': '==',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};

export function negation(operand: Expression): Expression {
  if (operand.kind === 'bool') return truth(!operand.value);
  if (operand.kind === 'unary') return operand.operand;
  const opposite = operand.kind === 'binary' && OPPOSITE[operand.operator];
  return opposite ? { ...operand, operator: opposite } : { kind: 'unary', operator: '!', operand };
}

export const all = (formulas: readonly Expression[]): Expression =>
  formulas.length === 0 ? truth(true) : formulas.reduce((left, right) => binary(left, '&&', right));
export const any = (formulas: readonly Expression[]): Expression =>
  formulas.length === 0 ? truth(false) : formulas.reduce((left, right) => binary(left, '||', right));

export function choice(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  return { kind: 'conditional', condition, whenTrue, whenFalse };
}

/** The struct that an expression points to, if it is a pointer. */
export function pointee(expression: Expression): Struct | undefined {
  const type = typeOf(expression);
  return type.kind === 'pointer' ? type.struct : undefined;
}

export const isNull = (pointer: Expression): Expression => same(pointer, { kind: 'null', struct: pointee(pointer)! });

export const flows = (key: Expression, node: Expression): Expression => ({ kind: 'flows', key, node });
export const hasFlow = (node: Expression): Expression => ({ kind: 'has-flow', node });
export const member = (key: Expression): Expression => ({ kind: 'member', key });
export const published = (node: Expression): Expression => ({ kind: 'published', node });
export const past = (body: Expression): Expression => ({ kind: 'past', body });
export const old = (operand: Expression): Expression => ({ kind: 'old', operand });

/** Fixes a value for use inside `past`. */
export const rigid = (operand: Expression): Expression =>
  operand.kind === 'variable' ? operand : { kind: 'now', operand };

/** The expression and everything inside it. */
export function partsOf(expression: Expression): Expression[] {
  return [expression, ...subexpressions(expression).flatMap(partsOf)];
}

/** The fields and globals that some expressions read. */
export function locationsOf(expressions: readonly Expression[]): Set<Field | Global> {
  return new Set(
    expressions
      .flatMap(partsOf)
      .flatMap((part): (Field | Global)[] =>
        part.kind === 'field' ? [part.field] : part.kind === 'global' ? [part.global] : [],
      ),
  );
}

/** The parts that are read in the present state: all but the bodies of `past`. */
export function presentParts(expression: Expression): Expression[] {
  const inner = expression.kind === 'past' ? [] : subexpressions(expression);
  return [...inner.flatMap(presentParts), expression];
}
