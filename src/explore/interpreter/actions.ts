import type { Expression, Place } from '../../program/expression.js';
import { conjunctsOf } from '../../program/traversal.js';
import type { Claim, Instruction, Point } from '../../program/graph.js';
import { locationOf } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import { BLOCKED, Fault } from './fault.js';
import { UNREAD } from './heap.js';
import type { Machine } from './machine.js';
import { compileAddress, compileOperand, NOWHERE, type OperandScope, Undecided } from './operand.js';
import { conditionAction, lockAction } from './synchronisation.js';

/** Executes one instruction, and gives the id of the next point or `BLOCKED`. */
export type Action = (machine: Machine) => number;

export function compileAction({ instruction, successors }: Point, scope: OperandScope): Action {
  const targets = successors.map((successor) => successor.id);
  const next = targets[0] ?? BLOCKED;
  switch (instruction.kind) {
    case 'skip':
    case 'begin':
    case 'end':
    case 'return':
    case 'effect':
      return () => next;
    case 'ghost':
      return ghostAction(instruction, next, { ...scope, total: true });
    case 'free':
      return freeAction(instruction.node, next, scope);
    case 'condition':
      return conditionAction(instruction, next, scope);
    case 'loop':
      return loopAction(instruction.invariants, next, scope);
    case 'assign':
      return assignAction(instruction.targets.map(scope.slotOf), instruction.values, next, scope);
    case 'read':
      return assignAction([scope.slotOf(instruction.target)], [instruction.place], next, scope);
    case 'havoc': {
      const slot = scope.slotOf(instruction.target);
      return (machine) => {
        machine.locals[slot] = UNREAD;
        return next;
      };
    }
    case 'allocate': {
      const slot = scope.slotOf(instruction.target);
      const { type } = instruction.target;
      if (type.kind !== 'pointer') throw new Error('only a pointer can be allocated');
      return (machine) => {
        const node = (machine.locals[slot] = machine.allocate(type.struct));
        machine.observer?.effect({ kind: 'allocate', node });
        if (machine.heap.nodes[node]!.generation > 0)
          machine.observer?.effect({ kind: 'liberty', liberty: 'reused-address' });
        return next;
      };
    }
    case 'write':
      return writeAction(instruction.place, instruction.value, next, scope);
    case 'lock':
    case 'unlock':
      return lockAction(instruction.kind, instruction.place, next, scope);
    case 'stub':
      return (machine) => {
        machine.stub(instruction.field);
        machine.observer?.effect({ kind: 'stub', field: instruction.field });
        return next;
      };
    case 'branch': {
      const condition = compileOperand(instruction.condition, scope);
      const otherwise = targets[1] ?? BLOCKED;
      return (machine) => (condition(machine) ? next : otherwise);
    }
    case 'choose':
      return chooseAction(targets, instruction.spurious);
    case 'assume': {
      const holds = compileTest(instruction.formula, scope);
      return (machine) => ((holds(machine) ?? machine.passUndecided()) ? next : BLOCKED);
    }
    case 'assert':
      return assertAction(instruction, next, scope);
  }
}

function assignAction(slots: number[], values: readonly Expression[], next: number, scope: OperandScope): Action {
  const operands = values.map((value) => compileOperand(value, scope));
  if (slots.length === 1) {
    const [slot, operand] = [slots[0]!, operands[0]!];
    return (machine) => {
      machine.locals[slot] = operand(machine);
      return next;
    };
  }
  const results = slots.map(() => 0);
  return (machine) => {
    for (let i = 0; i < slots.length; i++) results[i] = operands[i]!(machine);
    for (let i = 0; i < slots.length; i++) machine.locals[slots[i]!] = results[i]!;
    return next;
  };
}

function writeAction(place: Place, expression: Expression, next: number, scope: OperandScope): Action {
  const address = compileAddress(place, scope);
  const operand = compileOperand(expression, scope);
  const slot = locationOf(place);
  const indexed = place.kind === 'element';
  return (machine) => {
    const node = address(machine);
    if (node === NOWHERE) return next;
    const element = indexed ? machine.element : undefined;
    const value = operand(machine);
    machine.write(node, slot, element, value);
    machine.observer?.effect({ kind: 'write', node, slot, element, value });
    return next;
  };
}

function freeAction(pointer: Expression, next: number, scope: OperandScope): Action {
  const operand = compileOperand(pointer, scope);
  return (machine) => {
    const node = operand(machine);
    if (node === 0) return next;
    if (machine.heap.nodes[node]!.freed)
      throw new Fault('double-free', scope.span, `${printExpression(pointer)} points to a node that is already freed`, {
        freed: node,
      });
    machine.free(node);
    machine.observer?.effect({ kind: 'free', node });
    return next;
  };
}

function ghostAction(
  { when, ghost, value }: Instruction & { kind: 'ghost' },
  next: number,
  scope: OperandScope,
): Action {
  const condition = compileOperand(when, scope);
  const assign =
    ghost.kind === 'variable'
      ? assignAction([scope.slotOf(ghost.variable)], [value], next, scope)
      : writeAction(ghost, value, next, scope);
  return (machine) => {
    try {
      return condition(machine) ? assign(machine) : next;
    } catch (error) {
      if (error instanceof Undecided && machine.passUndecided()) return next;
      throw error;
    }
  };
}

function chooseAction(targets: readonly number[], spurious: boolean): Action {
  if (targets.length === 0) return () => BLOCKED;
  return (machine) => {
    const target = machine.chooser.choose(targets, spurious ? 'spurious-cas' : 'successor');
    if (spurious && target !== targets[0]) machine.observer?.effect({ kind: 'liberty', liberty: 'spurious-cas' });
    return target;
  };
}

/** A conjunct that cannot be evaluated is passed over. */
function assertAction(
  { formula, purpose }: Instruction & { kind: 'assert' },
  next: number,
  scope: OperandScope,
): Action {
  const conjuncts = conjunctsOf(formula).map((conjunct) => ({ conjunct, holds: compileTest(conjunct, scope) }));
  return (machine) => {
    for (const { conjunct, holds } of conjuncts) {
      if (holds(machine) !== false) continue;
      throw new Fault('assertion', scope.span, `the assertion ${printExpression(conjunct)} fails`, { purpose });
    }
    return next;
  };
}

function loopAction(invariants: readonly Claim[], next: number, scope: OperandScope): Action {
  if (invariants.length === 0) return () => next;
  const claims = invariants.map((claim) => ({ claim, holds: scope.formula(claim.formula, scope.slotOf) }));
  return (machine) => {
    if (!machine.auditor) return next;
    const moment = machine.moment();
    const broken = claims.find(({ holds }) => holds(moment) === 0)?.claim;
    if (!broken) return next;
    throw new Fault('loop-invariant', broken.span, `the loop invariant ${printExpression(broken.formula)} is broken`);
  };
}

function compileTest(formula: Expression, scope: OperandScope): (machine: Machine) => boolean | undefined {
  const operand = compileOperand(formula, scope);
  return (machine) => {
    try {
      return operand(machine) !== 0;
    } catch (error) {
      if (error instanceof Undecided) return undefined;
      throw error;
    }
  };
}
