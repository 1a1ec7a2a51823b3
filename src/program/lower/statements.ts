import type { Span } from '../../syntax/span.js';
import { fieldOf, pointerTo, use, zeroOf } from '../builders.js';
import type { Loop, Statement, Value } from '../check/checked.js';
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { someSubexpression, substitute } from '../traversal.js';
import type { Instruction } from '../graph.js';
import { assign, discard, update } from './assignments.js';
import { at, instantiate, isLocal, type Frame } from './frame.js';
import { lowerFollower, lowerGhostCode } from './ghost-code.js';
import { branch, eachOutcome, evaluate, evaluatePlace, ifElse, store } from './values.js';

const FLOW_ATOMS: readonly Expression['kind'][] = ['flows', 'has-flow', 'flow-range', 'member'];

export function lowerStatement(statement: Statement, frame: Frame): void {
  const { builder } = frame;
  const origin = at(statement.span, frame);
  switch (statement.kind) {
    case 'block':
      for (const part of statement.statements) lowerStatement(part, frame);
      return;
    case 'declare': {
      if (statement.variable.type.kind === 'array') return declareArray(statement.variable, statement.span, frame);
      const variable = instantiate(statement.variable, frame);
      if (statement.initial) store(variable, statement.initial, frame);
      else builder.emit(firstValue(variable), origin, true);
      return;
    }
    case 'assign':
      return assign(statement, frame);
    case 'update':
      return update(statement, frame);
    case 'free':
      return builder.emitShared({ kind: 'free', node: evaluate(statement.node, frame) }, origin);
    case 'ghost':
      return lowerGhostCode(statement.code, statement.span, frame);
    case 'discard':
      return discard(statement.values, frame);
    case 'return':
      return frame.onReturn(statement.values, statement.span, frame);
    case 'if': {
      const { condition, whenTrue, whenFalse } = statement;
      return ifElse(
        condition,
        frame,
        () => lowerStatement(whenTrue, frame),
        () => whenFalse && lowerStatement(whenFalse, frame),
      );
    }
    case 'loop':
      return lowerLoop(statement, frame);
    case 'choose':
      return lowerChoice(statement.alternatives, statement.span, frame);
    case 'atomic':
      return builder.atomically(origin, () => lowerStatement(statement.body, frame));
    case 'break':
    case 'continue':
      if (!frame.loop) throw new Error(`A stray \`${statement.kind}\` got past the checker.`);
      return builder.jump(frame.loop[statement.kind]);
    case 'stub':
      return builder.emitShared({ kind: 'stub', field: statement.field }, origin);
    case 'lock':
    case 'unlock': {
      const place = evaluatePlace(statement.place, frame);
      return builder.atomically(origin, () => {
        builder.emitShared({ kind: statement.kind, place }, origin);
        lowerFollower(statement, frame);
      });
    }
    case 'assert':
    case 'assume':
      return lowerClaim(statement.kind, statement.condition, statement.span, frame);
    case 'assert-formula':
      return builder.emitShared({ kind: 'assert', formula: substitute(statement.formula, frame.bindings) }, origin);
    case 'assume-formula': {
      const formula = frame.environment.flowIsWritten ? statement.formula : withoutFlow(statement.formula);
      if (formula) builder.emitShared({ kind: 'assume', formula: substitute(formula, frame.bindings) }, origin);
    }
  }
}

/** A local starts like a field of a fresh node. */
function firstValue(target: Variable): Instruction {
  const { type } = target;
  if (type.kind === 'bool' || type.kind === 'int') return { kind: 'havoc', target };
  return { kind: 'assign', targets: [target], values: [zeroOf(type)] };
}

function declareArray(declared: Variable, span: Span, frame: Frame): void {
  const field = frame.environment.localArrays.fieldFor(declared.type, span);
  const target = { ...declared, type: pointerTo(field.struct) };
  frame.builder.emit({ kind: 'allocate', target }, at(span, frame));
  frame.bindings.set(declared, fieldOf(use(target), field));
}

function lowerLoop({ invariants, testBefore, body, advance, testAfter, span }: Loop, frame: Frame): void {
  const { builder } = frame;
  const [head, start, next, exit] = [builder.label(), builder.label(), builder.label(), builder.label()];
  builder.continueAt(head);
  const claims = invariants.map((claim) => ({ ...claim, formula: substitute(claim.formula, frame.bindings) }));
  builder.emit({ kind: 'loop', invariants: claims }, at(span, frame));
  if (testBefore) branch(testBefore, start, exit, frame);
  else builder.jump(start);
  builder.place(start);
  lowerStatement(body, { ...frame, loop: { break: exit, continue: next } });
  builder.continueAt(next);
  if (advance) lowerStatement(advance, frame);
  if (testAfter) branch(testAfter, head, exit, frame);
  else builder.jump(head);
  builder.place(exit);
}

function lowerChoice(alternatives: readonly Statement[], span: Span, frame: Frame): void {
  const { builder } = frame;
  const done = builder.label();
  const arms = alternatives.map((body) => ({ body, label: builder.label() }));
  const instruction: Instruction = arms.length > 1 ? { kind: 'choose', spurious: false } : { kind: 'skip' };
  builder.fork(
    instruction,
    at(span, frame),
    arms.map((arm) => arm.label),
  );
  for (const { body, label } of arms) {
    builder.place(label);
    lowerStatement(body, frame);
    builder.jump(done);
  }
  builder.place(done);
}

/** With no ghost atom, the condition is evaluated like any other. */
function lowerClaim(kind: 'assert' | 'assume', condition: Value, span: Span, frame: Frame): void {
  if (condition.kind === 'binary' && condition.operator === '&&' && !isLocal(condition, frame)) {
    lowerClaim(kind, condition.left, span, frame);
    return lowerClaim(kind, condition.right, span, frame);
  }
  eachOutcome(condition, frame, (outcome) => {
    const formula = evaluate(outcome, frame);
    if (formula.kind !== 'bool' || !formula.value) frame.builder.emit({ kind, formula }, at(span, frame));
  });
}

/** Assuming less is sound; assuming something of a flow that inference is free to choose is not. */
function withoutFlow(formula: Expression): Expression | undefined {
  if (formula.kind === 'binary' && formula.operator === '&&') {
    const [left, right] = [withoutFlow(formula.left), withoutFlow(formula.right)];
    return left && right ? { ...formula, left, right } : (left ?? right);
  }
  return someSubexpression(formula, ({ kind }) => FLOW_ATOMS.includes(kind)) ? undefined : formula;
}
