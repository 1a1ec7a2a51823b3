// The atoms that only assertions and annotations may use.
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { BOOL, INT, type Type } from '../declarations.js';
import type { Expression } from '../expression.js';
import { typeOf } from '../traversal.js';
import { ProgramProblem } from '../problem.js';
import type { Value } from './checked.js';
import { checkFormula, formulaOf } from './formulas.js';
import { claimIn, type Context, type Setting } from './scope.js';
import { inferPointer, inferValue } from './values.js';

export const GHOST_FUNCTIONS = ['past', 'now', 'published', 'member'] as const;

export const FLOW_USAGE =
  'a flow is used only as in `x->_flow == 0`, `x->_flow != 0`, `k in x->_flow` and `[a, b] in x->_flow`';

export function notAllowed(what: string, span: Span, setting: Setting): ProgramProblem {
  return new ProgramProblem('misplaced', `${what} is not allowed in ${setting.name}`, span);
}

function ghost(what: string, span: Span, { setting }: Context, build: () => Expression): Value {
  if (!setting.ghosts) throw notAllowed(what, span, setting);
  const expression = build();
  return { kind: 'ghost', expression, type: typeOf(expression), span };
}

function setGhost(what: string, span: Span, context: Context, build: () => Expression): Value {
  if (context.symbols.spec) {
    throw new ProgramProblem('misplaced', `${what} describes a set, but this program has another specification`, span);
  }
  return ghost(what, span, context, build);
}

function pointerFormula(expression: tree.Operands, context: Context): Expression {
  return formulaOf(inferPointer(expression, context).node, context.setting);
}

/** The `x` of `x->_flow`. */
function flowOwner(expression: tree.Expression): tree.Expression | undefined {
  const inner = ungrouped(expression);
  return inner.kind === 'field' && inner.field.text === '_flow' ? inner.node : undefined;
}

/** `x->_flow == 0` or `x->_flow != 0`, if the expression is one of them. */
export function inferFlowTest({ operator, left, right, span }: tree.Binary, context: Context): Value | undefined {
  const isZero = (side: tree.Expression): boolean => side.kind === 'int' && side.value === 0n;
  const owner = isZero(right) ? flowOwner(left) : isZero(left) ? flowOwner(right) : undefined;
  if (!owner || (operator !== '==' && operator !== '!=')) return undefined;
  return setGhost('`_flow`', span, context, () => {
    const operand: Expression = { kind: 'has-flow', node: pointerFormula(owner, context) };
    return operator === '!=' ? operand : { kind: 'unary', operator: '!', operand };
  });
}

export function inferMembership(
  expression: Extract<tree.Expression, { kind: 'key-in' | 'range-in' }>,
  context: Context,
): Value {
  const owner = flowOwner(expression.flow);
  if (!owner)
    throw new ProgramProblem('type-mismatch', 'expected a flow such as `x->_flow` after `in`', expression.flow.span);
  if (expression.kind === 'key-in') return keyFlows(expression.key, owner, expression.span, context);
  return setGhost('`_flow`', expression.span, context, () => ({
    kind: 'flow-range',
    low: checkFormula(expression.low, INT, context),
    high: checkFormula(expression.high, INT, context),
    node: pointerFormula(owner, context),
  }));
}

export function keyFlows(key: tree.Expression, node: tree.Expression, span: Span, context: Context): Value {
  return setGhost('a flow', span, context, () => ({
    kind: 'flows',
    key: checkFormula(key, INT, context),
    node: pointerFormula(node, context),
  }));
}

export function inferGhostCall(
  name: (typeof GHOST_FUNCTIONS)[number],
  argument: tree.Operands,
  span: Span,
  context: Context,
  hint?: Type,
): Value {
  const { setting } = context;
  switch (name) {
    case 'member':
      return setGhost('`member`', span, context, () => ({ kind: 'member', key: checkFormula(argument, INT, context) }));
    case 'published':
      return ghost('`published`', span, context, () => ({
        kind: 'published',
        node: pointerFormula(argument, context),
      }));
    case 'past': {
      if (setting.past === 'inside') throw new ProgramProblem('misplaced', '`past` does not nest', span);
      if (!setting.past) throw new ProgramProblem('misplaced', `\`past\` is not allowed in ${setting.name}`, span);
      const inside: Setting = { ...claimIn('`past`'), past: 'inside' };
      return ghost('`past`', span, context, () => ({
        kind: 'past',
        body: checkFormula(argument, BOOL, { ...context, setting: inside }),
      }));
    }
    case 'now': {
      if (setting.past !== 'inside')
        throw new ProgramProblem('misplaced', '`now` is allowed only directly inside `past`', span);
      const today = claimIn('`now`');
      const operand = formulaOf(inferValue(argument, { ...context, setting: today }, hint), today);
      return ghost('`now`', span, context, () => ({ kind: 'now', operand }));
    }
  }
}
