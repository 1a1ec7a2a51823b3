// The instructions that can make a thread wait for another.

import type { Place } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { locationOf } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import type { Action } from './actions.js';
import { BLOCKED, Fault } from './fault.js';
import { type Address, isSameAddress } from './heap.js';
import type { Machine } from './machine.js';
import { compileAddress, type OperandScope } from './operand.js';

export function lockAction(kind: 'lock' | 'unlock', place: Place, next: number, scope: OperandScope): Action {
  const address = compileAddress(place, scope);
  const slot = locationOf(place);
  const indexed = place.kind === 'element';
  return (machine) => {
    const node = address(machine);
    const element = indexed ? machine.element : undefined;
    const owner = machine.read(node, slot, element);
    if (kind === 'lock' && owner !== 0) {
      machine.observer?.effect({ kind: 'waits', for: 'lock', node, slot, element });
      return BLOCKED;
    }
    if (kind === 'unlock' && owner !== machine.self) {
      machine.observer?.effect({ kind: 'read', node, slot, element, value: owner });
      const state = owner === 0 ? 'is not locked' : 'another thread holds';
      throw new Fault('bad-unlock', scope.span, `a thread unlocks ${printExpression(place)}, which ${state}`);
    }
    const value = kind === 'lock' ? machine.self : 0;
    machine.write(node, slot, element, value);
    machine.observer?.effect({ kind, node, slot, element, value });
    return next;
  };
}

type Condition = Instruction & { kind: 'condition' };

export function conditionAction({ action, on }: Condition, next: number, scope: OperandScope): Action {
  const locate = compileAddress(on, scope);
  const slot = locationOf(on);
  return (machine) => {
    const address = { node: locate(machine), slot, element: on.kind === 'element' ? machine.element : undefined };
    const leaving = action === 'signal' || action === 'broadcast' ? woken(machine, address, action) : [machine.self];
    const { waiters } = machine.heap;
    const staying = waiters.filter(({ thread }) => !leaving.includes(thread));
    if (action === 'wake' && staying.length < waiters.length && !wakesSpuriously(machine, address)) return BLOCKED;
    if (action === 'wait') machine.setWaiters([...staying, { ...address, thread: machine.self }]);
    else if (staying.length < waiters.length) machine.setWaiters(staying);
    machine.observer?.effect({ kind: 'condition', action, threads: leaving, ...address });
    return next;
  };
}

function woken({ heap, chooser }: Machine, address: Address, action: 'signal' | 'broadcast'): number[] {
  const threads = heap.waiters.filter((waiter) => isSameAddress(waiter, address)).map(({ thread }) => thread);
  return action === 'signal' && threads.length > 1 ? [chooser.choose(threads, 'waiter')] : threads;
}

function wakesSpuriously({ chooser, observer }: Machine, address: Address): boolean {
  const wakes = chooser.choose([0, 1], 'spurious-wake') === 1;
  observer?.effect(
    wakes ? { kind: 'liberty', liberty: 'spurious-wake' } : { kind: 'waits', for: 'signal', ...address },
  );
  return wakes;
}
