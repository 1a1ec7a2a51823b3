// The `def`s that tie a `spec` block to the heap.
import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import { checkArguments } from '../check/calls.js';
import type { Signature } from '../check/checked.js';
import { checkClaims, checkFormula, formulaOf } from '../check/formulas.js';
import { claimIn } from '../check/scope.js';
import { unknownName } from '../check/suggest.js';
import type { Symbols } from '../check/symbols.js';
import { isCollection } from '../check/types.js';
import { inferPointer } from '../check/values.js';
import type { StateVariable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { sameType, someSubexpression } from '../traversal.js';
import type { Claim } from '../graph.js';
import { printType } from '../print.js';
import type { Helping, Invariant, UserSpecification } from '../program.js';
import { badDef, openDef, wrongForm, type Defs } from './defs.js';

export interface Abstraction {
  readonly abstraction: NonNullable<UserSpecification['abstraction']>;
  /** Its conjuncts that define no variable. */
  readonly invariants: readonly Invariant[];
}

export function checkAbstraction(def: tree.Def, symbols: Symbols): Abstraction {
  const { context } = openDef(def, symbols, claimIn('`@abstraction`'));
  const values = new Map<StateVariable, Expression>();
  const claims: Claim[] = [];
  for (const claim of checkClaims(def.body, context)) {
    const equation = definitionIn(claim.formula);
    if (equation && !values.has(equation[0])) values.set(...equation);
    else claims.push(claim);
  }
  const missing = [...symbols.state.values()].find((variable) => !values.has(variable) && !isCollection(variable.type));
  if (missing) {
    throw badDef(`expected an equation \`${missing.name} == ...\` whose other side reads only the heap`, def.body.span);
  }
  return {
    abstraction: { values, span: def.span },
    invariants: claims.length > 0 ? [{ scope: 'shared', nodes: [], claims }] : [],
  };
}

function definitionIn(formula: Expression): [StateVariable, Expression] | undefined {
  if (formula.kind !== 'binary') return solve(formula, { kind: 'bool', value: true });
  if (formula.operator !== '==') return undefined;
  return solve(formula.left, formula.right) ?? solve(formula.right, formula.left);
}

/** Solves `side == value` for a state variable. */
function solve(side: Expression, value: Expression): [StateVariable, Expression] | undefined {
  if (someSubexpression(value, ({ kind }) => kind === 'state')) return undefined;
  if (side.kind === 'state') return [side.variable, value];
  if (side.kind !== 'unary' || side.operator !== '!') return undefined;
  return solve(
    side.operand,
    value.kind === 'bool' ? { kind: 'bool', value: !value.value } : { kind: 'unary', operator: '!', operand: value },
  );
}

export type CheckedHelping = Omit<Helping, 'operation'> & { readonly operation: Signature };

export function checkHelping(
  defs: Defs,
  specified: readonly Signature[],
  symbols: Symbols,
): CheckedHelping | undefined {
  const [pendingDef] = defs('@pending');
  const [obligationDef] = defs('@obligation');
  const either = pendingDef ?? obligationDef;
  if (!either) return undefined;
  if (!pendingDef || !obligationDef || defs('@abstraction').length === 0) {
    throw badDef('helping needs all of `@abstraction`, `@pending` and `@obligation`', either.annotation.span);
  }

  const pending = pendingDef.tags.map((name) => {
    const variable = symbols.state.get(name.text);
    if (!variable) throw unknownName('state variable', name, symbols.state.keys());
    if (isCollection(variable.type)) throw badDef('only an `int` or a `bool` can be pending', name.span);
    return variable;
  });
  const { context: slotContext } = openDef(pendingDef, symbols, { name: '`@pending`' });
  const slot = inferPointer(pendingDef.body, slotContext).node;

  const { parameters, context } = openDef(obligationDef, symbols, { name: '`@obligation`' });
  const [record] = parameters;
  if (!record || !sameType(record.type, slot.type)) {
    throw badDef(
      `expected a parameter of type \`${printType(slot.type)}\`, as in \`@pending\``,
      obligationDef.annotation.span,
    );
  }
  const { call, result } = splitObligation(obligationDef);
  const operation = specified.find(({ name }) => name === call.callee.text);
  if (!operation)
    throw unknownName(
      '`spec` operation',
      call.callee,
      specified.map(({ name }) => name),
    );
  const [resultType, second] = operation.results;
  if (second) throw badDef('an obligation is for an operation with at most one result', call.span);
  if (!resultType !== !result) {
    throw badDef(
      resultType ? `expected \`== result\` after the call` : `\`${operation.name}\` has no result to compare`,
      call.span,
    );
  }
  return {
    pending: [...new Set(pending)],
    slot: formulaOf(slot, slotContext.setting),
    record,
    operation,
    args: checkArguments(call, operation, context).map((value) => formulaOf(value, context.setting)),
    results: result && resultType ? [checkFormula(result, resultType, context)] : [],
    span: obligationDef.span,
  };
}

function splitObligation(def: tree.Def): { call: tree.Call; result?: tree.Expression } {
  const body = ungrouped(def.body);
  if (body.kind === 'call') return { call: body };
  if (body.kind === 'binary' && body.operator === '==') {
    if (body.left.kind === 'call') return { call: body.left, result: body.right };
    if (body.right.kind === 'call') return { call: body.right, result: body.left };
  }
  throw wrongForm(def, body.span);
}
