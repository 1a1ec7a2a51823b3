import type { Memory } from '../interpreter/heap.js';
import type { Timeline } from '../interpreter/machine.js';
import type { Invocation, Linearizations } from '../linearizability/monitor.js';
import type { OperationUsage } from '../linearizability/usage.js';
import type { Fault } from '../interpreter/fault.js';
import type { Routine } from '../interpreter/routine.js';
import type { Value } from '../interpreter/run.js';

/** In place of a point: the thread waits for good at an `assume` that no other thread can make true. */
export const HALTED = -1;

/** An operation, and what the search knows of each of its points. */
export interface Plan {
  readonly routine: Routine;
  readonly usage: OperationUsage;
  /** False for maintenance that is written to run for ever. */
  readonly finishes: boolean;
  /**
   * Where another thread might matter: `true`, or the locals that must all point to private nodes for it not to.
   * Elsewhere `false`.
   */
  readonly visible: readonly (boolean | readonly number[])[];
  readonly writes: readonly boolean[];
  /** Where a step with an access that is not atomic begins. */
  readonly plain: readonly boolean[];
  /** The slots of the live variables that can matter. */
  readonly live: (point: number) => readonly number[];
}

export interface Thread {
  readonly invocation: Invocation;
  readonly plan: Plan;
  readonly point: number;
  readonly locals: readonly Value[];
  /** The time of its call, on the state's timeline. */
  readonly since: number;
}

/** The whole system between two moves. Threads are indexed from 0, and an idle one is undefined. */
export interface State {
  /** What `__init__` left. */
  readonly origin: Memory;
  readonly memory: Memory;
  readonly timeline: Timeline | undefined;
  readonly threads: readonly (Thread | undefined)[];
  readonly linearizations: Linearizations;
}

/** A thread takes one step that others can notice, and all the unnoticeable ones around it. */
export interface Move {
  readonly thread: number;
  /** The operation that an idle thread begins. */
  readonly call: Invocation | undefined;
  readonly choices: readonly Value[];
  /** The operation returns. */
  readonly returns: boolean;
  /** A CAS fails, or the thread wakes, for no reason. */
  readonly spurious: boolean;
}

/** Enough to run an execution again. It ends in a fault. */
export interface Trace {
  readonly threads: number;
  /** What an arbitrary integer could be. */
  readonly ints: readonly Value[];
  readonly inertStubs: boolean;
  /** Those of `__init__`. */
  readonly choices: readonly Value[];
  readonly moves: readonly Move[];
  /** A last call, which is stuck before its first step. */
  readonly entering?: { readonly thread: number; readonly call: Invocation };
}

export interface Finding {
  readonly fault: Fault;
  readonly trace: Trace;
}
