import type { Instruction, Point } from '../../program/graph.js';
import { locationOf, stepBody } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import { HALTED, type State, type Thread } from '../exhaustive/state.js';
import type { Pending } from '../interpreter/effects.js';
import type { Executable } from '../interpreter/executable.js';
import { Fault } from '../interpreter/fault.js';
import { isSameAddress, type Memory } from '../interpreter/heap.js';
import { Lookahead } from './lookahead.js';

type Access = Instruction & { kind: 'read' | 'write' };
type Position = Omit<Thread, 'invocation' | 'since'>;

const isAccess = (instruction: Instruction): instruction is Access =>
  instruction.kind === 'read' || instruction.kind === 'write';

export function accessesPlainly(begin: Point): boolean {
  return stepBody(begin).some((instruction) => isAccess(instruction) && instruction.order === 'plain');
}

function mayConflict(first: Access, second: Access): boolean {
  return (
    locationOf(first.place) === locationOf(second.place) &&
    (first.kind === 'write' || second.kind === 'write') &&
    (first.order === 'plain' || second.order === 'plain')
  );
}

/** Finds data races: two threads about to access one place, where one writes and one access is not atomic. */
export class RaceDetector {
  private readonly lookahead: Lookahead;
  private readonly accesses = new Map<Point, Access[]>();

  constructor(executable: Executable) {
    this.lookahead = new Lookahead(executable);
  }

  /** Throws a `Fault` if the step that a thread is about to take races with that of another. */
  check(memory: Memory, threads: State['threads'], index: number, mover: Position): void {
    const own = this.accessesAt(mover);
    threads.forEach((other, otherIndex) => {
      if (!other || otherIndex === index || other.point === HALTED) return;
      if (!this.accessesAt(other).some((theirs) => own.some((ours) => mayConflict(ours, theirs)))) return;
      const theirs = this.preview(memory, otherIndex + 1, other);
      for (const ours of this.preview(memory, index + 1, mover)) {
        const rival = theirs.find(
          ({ access, action }) => mayConflict(access, ours.access) && isSameAddress(action, ours.action),
        );
        if (!rival) continue;
        const [first, last] = ours.action.plain ? [rival, ours] : [ours, rival];
        const message = `the plain ${last.access.kind} of ${printExpression(last.access.place)} races with a ${first.access.kind} by another thread`;
        throw new Fault('data-race', last.point.span, message, { pending: [first, last] });
      }
    });
  }

  private accessesAt({ plan, point }: Position): readonly Access[] {
    const begin = plan.routine.procedure.points[point]!;
    if (!this.accesses.has(begin))
      this.accesses.set(begin, begin.instruction.kind === 'begin' ? stepBody(begin).filter(isAccess) : []);
    return this.accesses.get(begin)!;
  }

  private preview(memory: Memory, thread: number, position: Position) {
    const preview = this.lookahead.run(memory, thread, position, 1);
    return (preview && !preview.blocked ? preview.effects : []).flatMap(({ point, effect }) => {
      const access = point.instruction;
      if (!isAccess(access) || effect.kind !== access.kind || effect.slot !== locationOf(access.place)) return [];
      const { node, slot, element } = effect;
      const action = {
        kind: 'accesses',
        node,
        slot,
        element,
        writes: access.kind === 'write',
        plain: access.order === 'plain',
      } as const;
      const pending = { thread, point, locals: position.locals.slice(), action } satisfies Pending;
      return [{ ...pending, access }];
    });
  }
}
