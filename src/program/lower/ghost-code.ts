// Ghost code becomes a straight run of guarded instructions, all in one step.
import type { Span } from '../../syntax/span.js';
import { binary, negation, truth, use, when } from '../builders.js';
import type { Followed, GhostStatement } from '../check/checked.js';
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import type { GhostTarget, Instruction } from '../graph.js';
import { expressionsOf, locationOf } from '../instructions.js';
import { printExpression } from '../print.js';
import { mapSubexpressions, someSubexpression, substitute, typeOf } from '../traversal.js';
import { at, instantiate, zip, type Frame } from './frame.js';

const ALWAYS = truth(true);
const SPEC_STATE = Symbol('the state of the spec');

export function lowerGhostCode(code: readonly GhostStatement[], span: Span, frame: Frame): void {
  frame.builder.atomically(at(span, frame), () => code.forEach((statement) => lower(statement, ALWAYS, frame)));
}

/** Inside the step of a write. `old` holds what an atomic instruction found there. */
export function lowerFollower({ after }: Followed, frame: Frame, old?: Variable): void {
  if (after?.old && old) frame.bindings.set(after.old, use(old));
  if (after) lowerGhostCode(after.code, after.span, frame);
}

function lower(statement: GhostStatement, guard: Expression, frame: Frame): void {
  const { span } = statement;
  const bound = (expression: Expression): Expression => substitute(expression, frame.bindings);
  const guarded = (condition: Expression): Expression => {
    if (condition.kind === 'bool' && condition.value) return guard;
    return guard === ALWAYS ? condition : binary(guard, '&&', condition);
  };
  /** Keeps a value that the given writes would change before its last use. */
  const saved = (value: Expression, writes: readonly unknown[]): Expression => {
    if (writes.length < 2 || !someSubexpression(value, (part) => writes.includes(storageOf(part)))) return value;
    const variable = { name: printExpression(value), type: typeOf(value), temporary: true, ghost: true } as const;
    emit({ kind: 'ghost', when: ALWAYS, ghost: { kind: 'variable', variable }, value }, span, frame);
    return use(variable);
  };
  switch (statement.kind) {
    case 'declare': {
      const value = bound(statement.initial);
      const variable = instantiate(statement.variable, frame);
      return emit({ kind: 'ghost', when: ALWAYS, ghost: { kind: 'variable', variable }, value }, span, frame);
    }
    case 'assign': {
      const writes = writesOf(statement, frame);
      const located = (target: Expression): Expression =>
        mapSubexpressions(target, (part) => (typeOf(part).kind === 'array' ? located(part) : saved(part, writes)));
      const targets = statement.targets.map((target) => located(bound(target)) as GhostTarget);
      const values = statement.values.map((value) => saved(bound(value), writes));
      for (const [ghost, value] of zip(targets, values))
        emit({ kind: 'ghost', when: guard, ghost, value }, span, frame);
      return;
    }
    case 'if': {
      const condition = saved(bound(statement.condition), writesOf(statement, frame));
      for (const part of statement.whenTrue) lower(part, guarded(condition), frame);
      for (const part of statement.whenFalse) lower(part, guarded(negation(condition)), frame);
      return;
    }
    case 'effect':
      // `__init__` may call an operation, but is no call that takes effect.
      if (!frame.builder.alone) emit({ kind: 'effect', when: guarded(bound(statement.condition)) }, span, frame);
      return;
    case 'assert': {
      const condition = bound(statement.condition);
      const formula = guard === ALWAYS ? condition : when(guard, condition);
      return frame.builder.emitShared({ kind: 'assert', formula }, at(span, frame));
    }
  }
}

/** What each instruction of a statement writes, in order; `null` if that is nothing declared outside it. */
function writesOf(statement: GhostStatement, frame: Frame): unknown[] {
  switch (statement.kind) {
    case 'assign':
      return statement.targets.map((target) => storageOf(substitute(target, frame.bindings)));
    case 'if':
      return [...statement.whenTrue, ...statement.whenFalse].flatMap((part) => writesOf(part, frame));
    default:
      return [statement.kind === 'effect' ? SPEC_STATE : null];
  }
}

function storageOf(part: Expression): unknown {
  if (part.kind === 'global' || part.kind === 'field' || part.kind === 'element') return locationOf(part);
  return part.kind === 'variable' ? part.variable : part.kind === 'state' ? SPEC_STATE : undefined;
}

function emit(instruction: Instruction, span: Span, frame: Frame): void {
  const isShared = (part: Expression): boolean =>
    part.kind === 'global' ? !part.global.constant : ['field', 'element', 'state'].includes(part.kind);
  if (instruction.kind === 'effect' || expressionsOf(instruction).some((whole) => someSubexpression(whole, isShared)))
    frame.builder.emitShared(instruction, at(span, frame));
  else frame.builder.emit(instruction, at(span, frame));
}
