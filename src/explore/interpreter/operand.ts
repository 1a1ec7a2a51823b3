import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import { locationOf, nodeOf } from '../../program/instructions.js';
import { variablesOf } from '../../program/traversal.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import { Abandoned, Fault } from './fault.js';
import type { FormulaCompiler } from './formula.js';
import type { Machine } from './machine.js';
import type { Value } from './run.js';
import { CONSTANTS, exact, integerText, isUndetermined, OPERATORS } from './values.js';

/** An expression as the running thread evaluates it: it settles the arbitrary values that it reads. */
export type Operand = (machine: Machine) => Value;

export interface OperandScope {
  readonly slotOf: (variable: Variable) => number;
  readonly formula: FormulaCompiler;
  /** Where an error is reported. */
  readonly span: Span;
  /** In ghost code, which never fails: a place that does not exist is `NOWHERE`, and reads as 0. */
  readonly total?: boolean;
}

export const NOWHERE = -1;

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
    case 'element':
      return compileRead(expression, scope);
    case 'hash': {
      const operand = compileOperand(expression.operand, scope);
      return (machine) => {
        const key = operand(machine);
        const value = machine.heap.hash(key);
        if (!scope.total) machine.observer?.effect({ kind: 'hash', key, value });
        return value;
      };
    }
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

/** Gives the node that holds a place, or 0 for a global, and leaves the index of an element in `machine.element`. */
export function compileAddress(place: Place, scope: OperandScope): Operand {
  if (place.kind !== 'element') return compileHolder(place, scope);
  const holder = compileHolder(place, scope);
  const index = compileOperand(place.index, scope);
  const { type } = locationOf(place);
  const length = type.kind === 'array' ? type.length : undefined;
  return (machine) => {
    const node = holder(machine);
    const element = (machine.element = index(machine));
    if (length === undefined || (element >= 0 && element < length)) return node;
    if (scope.total) return NOWHERE;
    const message = `the index is ${integerText(element)} in ${printExpression(place)}, which is outside 0 to ${length - 1}`;
    throw new Fault('out-of-bounds', scope.span, message);
  };
}

function compileHolder(place: Place, scope: OperandScope): Operand {
  const pointer = nodeOf(place);
  if (!pointer) return () => 0;
  const operand = compileOperand(pointer, scope);
  if (scope.total) return (machine) => operand(machine) || NOWHERE;
  const fail = (kind: Fault['kind'], state: string, node: Value): never => {
    const message = `${printExpression(pointer)} ${state} in ${printExpression(place)}`;
    throw new Fault(kind, scope.span, message, { freed: node || undefined });
  };
  return (machine) => {
    const node = operand(machine) || fail('null-dereference', 'is NULL', 0);
    return machine.frees && machine.heap.nodes[node]!.freed
      ? fail('use-after-free', 'points to a freed node', node)
      : node;
  };
}

function compileRead(place: Place, scope: OperandScope): Operand {
  if (place.kind === 'global' && place.global.constant) {
    const { global } = place;
    if (global.type.kind === 'pointer') return (machine) => machine.heap.globals[global.index]!;
  }
  const address = compileAddress(place, scope);
  const slot = locationOf(place);
  const indexed = place.kind === 'element';
  return (machine) => {
    const node = address(machine);
    if (node === NOWHERE) return 0;
    const element = indexed ? machine.element : undefined;
    const value = machine.read(node, slot, element);
    if (!scope.total) machine.observer?.effect({ kind: 'read', node, slot, element, value });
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
