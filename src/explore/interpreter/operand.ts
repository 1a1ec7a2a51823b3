import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import { variablesOf } from '../../program/traversal.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import { Abandoned, Fault } from './fault.js';
import type { FormulaCompiler } from './formula.js';
import type { Machine } from './machine.js';
import type { Value } from './run.js';
import { CONSTANTS, exact, isUndetermined, OPERATORS } from './values.js';

/** An expression as the running thread evaluates it: it settles the arbitrary values that it reads. */
export type Operand = (machine: Machine) => Value;

export interface OperandScope {
  readonly slotOf: (variable: Variable) => number;
  readonly formula: FormulaCompiler;
  /** Where a null dereference is reported. */
  readonly span: Span;
}

/** A ghost atom has no value, as when it depends on a field that nothing has read. */
export class Undecided extends Error {}

export function compileOperand(expression: Expression, scope: OperandScope): Operand {
  switch (expression.kind) {
    case 'bool':
    case 'int': {
      const value = exact(Number(expression.value));
      return isUndetermined(value) ? overflow : () => value;
    }
    case 'null':
      return () => 0;
    case 'constant': {
      if (expression.name === 'SELF') return (machine) => machine.self;
      const value = CONSTANTS[expression.name];
      return () => value;
    }
    case 'variable': {
      const { variable } = expression;
      const slot = scope.slotOf(variable);
      return (machine) => machine.variable(slot, variable);
    }
    case 'global':
    case 'field':
      return compileRead(expression, scope);
    case 'unary': {
      const operand = compileOperand(expression.operand, scope);
      const from = expression.operator === '!' ? 1 : 0;
      return (machine) => from - operand(machine);
    }
    case 'binary':
      return compileBinary(expression, scope);
    case 'conditional': {
      const condition = compileOperand(expression.condition, scope);
      const whenTrue = compileOperand(expression.whenTrue, scope);
      const whenFalse = compileOperand(expression.whenFalse, scope);
      return (machine) => (condition(machine) ? whenTrue(machine) : whenFalse(machine));
    }
    default:
      return compileGhost(expression, scope);
  }
}

/** The node that holds a place, or 0 for a global. */
export function compileHolder(place: Place, scope: OperandScope): Operand {
  if (place.kind === 'global') return () => 0;
  const node = compileOperand(place.node, scope);
  const fail = (): never => {
    const message = `${printExpression(place.node)} is NULL in ${printExpression(place)}`;
    throw new Fault('null-dereference', scope.span, message);
  };
  return (machine) => node(machine) || fail();
}

function compileRead(place: Place, scope: OperandScope): Operand {
  if (place.kind === 'global' && place.global.constant) {
    const { global } = place;
    if (global.type.kind === 'pointer') return (machine) => machine.heap.globals[global.index]!;
  }
  const holder = compileHolder(place, scope);
  const slot = place.kind === 'global' ? place.global : place.field;
  return (machine) => {
    const node = holder(machine);
    const value = machine.read(node, slot);
    machine.observer?.effect({ kind: 'read', node, slot, value });
    return value;
  };
}

function compileBinary(expression: Expression & { kind: 'binary' }, scope: OperandScope): Operand {
  const left = compileOperand(expression.left, scope);
  const right = compileOperand(expression.right, scope);
  switch (expression.operator) {
    case '&&':
      return (machine) => left(machine) && right(machine);
    case '||':
      return (machine) => left(machine) || right(machine);
    case '==>':
      return (machine) => (left(machine) ? right(machine) : 1);
    default: {
      const apply = OPERATORS[expression.operator];
      return (machine) => {
        const value = apply(left(machine), right(machine));
        return isUndetermined(value) ? overflow() : value;
      };
    }
  }
}

function compileGhost(ghost: Expression, scope: OperandScope): Operand {
  const formula = scope.formula(ghost, scope.slotOf);
  const variables = [...variablesOf(ghost)];
  const undecided = new Undecided();
  return (machine) => {
    for (const variable of variables) machine.variable(scope.slotOf(variable), variable);
    const value = formula(machine.moment());
    if (isUndetermined(value)) throw undecided;
    return value;
  };
}

function overflow(): never {
  throw new Abandoned('an integer is too large');
}
