import type { Point } from '../../program/graph.js';
import type { Thread } from '../exhaustive/state.js';
import type { Effect } from '../interpreter/effects.js';
import type { Executable } from '../interpreter/executable.js';
import { Abandoned, BLOCKED, Fault } from '../interpreter/fault.js';
import type { Memory } from '../interpreter/heap.js';
import { Machine } from '../interpreter/machine.js';

export interface Preview {
  readonly effects: readonly { readonly point: Point; readonly effect: Effect }[];
  readonly blocked: boolean;
}

/** Tells what a thread would do next, on a machine of its own that takes the first option of each choice. */
export class Lookahead {
  readonly machine: Machine;

  constructor(executable: Executable) {
    this.machine = new Machine(executable, { choose: (options) => options[0]! });
  }

  /** Runs that many steps or local instructions. Undefined if they go wrong. */
  run(
    memory: Memory,
    self: number,
    { plan, point, locals }: Omit<Thread, 'invocation' | 'since'>,
    count: number,
  ): Preview | undefined {
    const { machine } = this;
    const { routine } = plan;
    const effects: Preview['effects'][number][] = [];
    let current: Point;
    machine.observer = {
      reach: (next) => (current = next),
      effect: (effect) => effects.push({ point: current, effect }),
    };
    machine.load(memory);
    machine.self = self;
    machine.locals = locals.slice();
    try {
      for (; count > 0 && point !== BLOCKED && routine.kinds[point] !== 'return'; count--)
        point = machine.execute(routine, point);
      return { effects, blocked: point === BLOCKED };
    } catch (error) {
      if (error instanceof Fault || error instanceof Abandoned) return undefined;
      throw error;
    }
  }
}
