// What a machine tells those who watch it.

import type { Field, Variable } from '../../program/declarations.js';
import type { Instruction, Point } from '../../program/graph.js';
import type { Liberty } from '../trace/counterexample.js';
import type { Address } from './heap.js';
import type { Value } from './run.js';

export type Effect =
  | (Address & { readonly kind: 'read' | 'write' | 'lock' | 'unlock'; readonly value: Value })
  /** `threads` are those that a signal or a broadcast wakes. */
  | (Address & Pick<Instruction & { kind: 'condition' }, 'kind' | 'action'> & { readonly threads: readonly number[] })
  /** The step is blocked. */
  | (Address & { readonly kind: 'waits'; readonly for: 'lock' | 'signal' })
  | { readonly kind: 'allocate' | 'free'; readonly node: Value }
  | { readonly kind: 'hash'; readonly key: Value; readonly value: Value }
  | { readonly kind: 'stub'; readonly field: Field }
  | { readonly kind: 'guess'; readonly variable: Variable; readonly value: Value }
  | { readonly kind: 'liberty'; readonly liberty: Liberty };

export interface Observer {
  /** Called before each instruction. */
  reach(point: Point): void;
  effect(effect: Effect): void;
}

/** Where a thread stands when an execution ends, and what it is about to do or waits for. */
export interface Pending {
  readonly thread: number;
  readonly point: Point;
  readonly locals: readonly Value[];
  readonly action:
    | (Address & { readonly kind: 'waits'; readonly for: 'lock' | 'signal' })
    | (Address & { readonly kind: 'accesses'; readonly writes: boolean; readonly plain: boolean })
    | { readonly kind: 'spins' };
}
