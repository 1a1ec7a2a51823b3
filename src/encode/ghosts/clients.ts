// What a specification promises of its callers, as code.
import { all, binary, MAX, MIN, use, useGlobal } from '../../program/builders.js';
import { THREAD } from '../../program/declarations.js';
import type { Place } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import type { Program, UserSpecification } from '../../program/program.js';
import { asStep, declareGlobal, editPoints } from './editor.js';

/**
 * A call assumes its `requires`, and holds a lock for its `@single` role. Clients that keep to the roles never wait for
 * these locks, so each of their executions is still there.
 */
export function lowerClients(program: Program, { operations }: UserSpecification): void {
  const locks = new Map<string, Place>();
  for (const [procedure, { requires, keys = [], role }] of operations) {
    const inRange = keys.flatMap((key) => [binary(MIN, '<', use(key)), binary(use(key), '<', MAX)]);
    const assumed = [...inRange, ...(requires ? [requires] : [])];
    if (role !== undefined && !locks.has(role))
      locks.set(
        role,
        useGlobal(declareGlobal(program, { name: role, type: THREAD, index: -1, constant: false })) as Place,
      );
    const locking = (kind: 'lock' | 'unlock'): Instruction[] =>
      role === undefined ? [] : asStep([{ kind, place: locks.get(role)! }]);
    const assumption: Instruction[] = assumed.length > 0 ? [{ kind: 'assume', formula: all(assumed) }] : [];
    editPoints(procedure, ({ id, instruction }) => {
      if (id === 0) return { after: [...assumption, ...locking('lock')] };
      return instruction.kind === 'return' ? { before: locking('unlock') } : undefined;
    });
  }
}
