import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { BOOL, type Type } from '../declarations.js';
import type { Expression, NamedPlace } from '../expression.js';
import type { Claim } from '../graph.js';
import { ProgramProblem } from '../problem.js';
import type { Value } from './checked.js';
import type { Context, Setting } from './scope.js';
import { checkValue } from './values.js';

const EFFECTS = {
  nondet: '`nondet()`',
  malloc: '`malloc`',
  cas: '`CAS`',
  faa: '`FAA`',
  exchange: 'an exchange',
  call: 'a call',
};

/** The value as read in a single state, which rules out effects. */
export function formulaOf(value: Value, setting: Setting): Expression {
  const convert = (part: Value): Expression => formulaOf(part, setting);
  switch (value.kind) {
    case 'atom':
    case 'ghost':
      return value.expression;
    case 'global':
      return { kind: 'global', global: value.global };
    case 'field':
      return { kind: 'field', node: convert(value.node), field: value.field };
    case 'element':
      return { kind: 'element', array: convert(value.array) as NamedPlace, index: convert(value.index) };
    case 'hash':
      return { kind: 'hash', operand: convert(value.operand) };
    case 'method':
      return {
        kind: 'collection',
        method: value.method,
        collection: convert(value.collection),
        args: value.args.map(convert),
      };
    case 'unary':
      return { kind: 'unary', operator: value.operator, operand: convert(value.operand) };
    case 'binary':
      return { kind: 'binary', operator: value.operator, left: convert(value.left), right: convert(value.right) };
    case 'conditional':
      return {
        kind: 'conditional',
        condition: convert(value.condition),
        whenTrue: convert(value.whenTrue),
        whenFalse: convert(value.whenFalse),
      };
    default:
      throw new ProgramProblem('misplaced', `${EFFECTS[value.kind]} is not allowed in ${setting.name}`, value.span);
  }
}

export function hasGhost(value: Value): boolean {
  return value.kind === 'ghost' || isGhostStorage(value) || operandsOf(value).some(hasGhost);
}

/** Whether it is a variable, global, field or element that was declared `ghost`. */
export function isGhostStorage(value: Value): boolean {
  if (value.kind === 'element') return isGhostStorage(value.array);
  if (value.kind === 'atom') return value.expression.kind === 'variable' && !!value.expression.variable.ghost;
  return value.kind === 'global' ? !!value.global.ghost : value.kind === 'field' && !!value.field.ghost;
}

export function operandsOf(value: Value): readonly Value[] {
  switch (value.kind) {
    case 'field':
      return [value.node];
    case 'element':
      return [value.array, value.index];
    case 'method':
      return [value.collection, ...value.args];
    case 'unary':
    case 'hash':
      return [value.operand];
    case 'binary':
      return [value.left, value.right];
    case 'conditional':
      return [value.condition, value.whenTrue, value.whenFalse];
    case 'cas':
    case 'exchange':
      return [...value.places, ...value.expected, ...value.desired];
    case 'faa':
      return [value.place, value.amount];
    case 'call':
      return value.args;
    default:
      return [];
  }
}

export function checkFormula(expression: tree.Operands, type: Type, context: Context): Expression {
  return formulaOf(checkValue(expression, type, context), context.setting);
}

/** One claim for each top-level conjunct. */
export function checkClaims(expression: tree.Expression, context: Context): Claim[] {
  const inner = ungrouped(expression);
  if (inner.kind === 'binary' && inner.operator === '&&') {
    return [...checkClaims(inner.left, context), ...checkClaims(inner.right, context)];
  }
  return [{ formula: checkFormula(expression, BOOL, context), span: expression.span }];
}
