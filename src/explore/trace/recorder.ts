import type { Point, Procedure } from '../../program/graph.js';
import { stepBody } from '../../program/instructions.js';
import type { Fault } from '../interpreter/fault.js';
import type { Memory } from '../interpreter/heap.js';
import type { RecordedCall } from '../linearizability/history.js';
import type { Effect, Observer, Pending } from '../interpreter/effects.js';
import type { Machine } from '../interpreter/machine.js';
import type { State } from '../exhaustive/state.js';
import type { Invocation } from '../linearizability/monitor.js';
import type { Value } from '../interpreter/run.js';

/** A step, an allocation, a guess, a call or a return, with the state that the thread's next one finds. */
export interface Row {
  readonly kind: 'call' | 'step' | 'return';
  readonly thread: number;
  /** An index into the calls; absent in `__init__`. */
  readonly call: number | undefined;
  readonly procedure: Procedure;
  readonly point: Point;
  readonly effects: Effect[];
  /** In place of effects, if the thread has not taken the step. */
  readonly pending?: Pending['action'];
  memory: Memory;
  locals: readonly Value[];
  /** Where the thread stood with those locals. */
  next: Point;
}

export interface Recording {
  readonly rows: readonly Row[];
  readonly calls: readonly RecordedCall[];
}

const GHOST_KINDS = ['begin', 'ghost', 'effect', 'end'];

/** Watches a machine and writes down what it does. */
export class Recorder implements Observer {
  private readonly rows: Row[] = [];
  private readonly calls: RecordedCall[] = [];
  private readonly callOf = new Map<number, number>();
  private thread = 0;
  private point: Point;
  /** The row that effects now belong to. */
  private open: Row | undefined;
  private inStep = false;
  private movedAt = 0;

  constructor(
    private readonly machine: Machine,
    private procedure: Procedure,
  ) {
    this.point = procedure.points[0]!;
  }

  beginMove(thread: number, call: Invocation | undefined, before: State): void {
    this.thread = thread;
    this.movedAt = this.rows.length;
    if (call) {
      this.callOf.set(thread, this.calls.length);
      this.calls.push({ thread, operation: call.operation, args: call.args, calledAt: this.rows.length });
    }
    this.procedure = this.calls[this.callOf.get(thread)!]!.operation;
    if (!call) return;
    this.point = this.procedure.points[0]!;
    Object.assign(this.addRow('call'), {
      memory: before.memory,
      locals: [...call.args, ...this.procedure.variables.slice(call.args.length).map(() => 0)],
    });
  }

  reach(point: Point): void {
    this.point = point;
    if (!this.inStep) {
      this.dropUnseenRow();
      this.refresh();
      this.open = point.instruction.kind === 'begin' ? this.addRow('step') : undefined;
    }
    if (point.instruction.kind === 'begin' || point.instruction.kind === 'end')
      this.inStep = point.instruction.kind === 'begin';
  }

  effect(effect: Effect): void {
    if ('slot' in effect && effect.slot.ghost) return;
    (this.open ??= this.addRow('step')).effects.push(effect);
  }

  endMove(results: readonly Value[] | undefined): void {
    // The move ended inside a step only if that step was blocked, and so never took place.
    if (this.inStep) this.rows.pop();
    else {
      this.dropUnseenRow();
      this.refresh();
    }
    this.inStep = false;
    this.open = undefined;
    if (!results) return;
    const index = this.callOf.get(this.thread)!;
    this.calls[index] = { ...this.calls[index]!, results, returnedAt: this.rows.length };
    this.addRow('return');
  }

  /** Makes sure that the last row is where the fault happened. */
  finish(fault: Fault): Recording {
    const { pending } = fault.details;
    const ownRow = !['not-linearizable', 'invariant', 'hypothesis', 'specification'].includes(fault.kind);
    if (!pending && (this.rows.length === 0 || (ownRow && !this.open))) this.addRow('step');
    if (fault.kind === 'data-race') this.dropUnseenRow();
    if (!pending && fault.kind !== 'specification') this.refresh();
    for (const { thread, point, locals, action } of pending ?? []) {
      const call = this.callOf.get(thread)!;
      const [procedure, memory] = [this.calls[call]!.operation, this.machine.heap.save()];
      this.rows.push({
        kind: 'step',
        thread,
        call,
        procedure,
        point,
        effects: [],
        pending: action,
        memory,
        locals,
        next: point,
      });
    }
    return { rows: this.rows, calls: this.calls };
  }

  /** Work on a local array is work on locals, and ghost code is no part of the execution. Neither has a row. */
  private dropUnseenRow(): void {
    const { open, machine } = this;
    if (!open || open !== this.rows.at(-1)) return;
    const isLocal = (effect: Effect) => 'node' in effect && machine.heap.nodes[effect.node]?.struct.local === true;
    const { instruction } = open.point;
    const isGhost =
      instruction.kind === 'begin' && stepBody(open.point).every(({ kind }) => GHOST_KINDS.includes(kind));
    if (open.effects.length > 0 ? open.effects.every(isLocal) : isGhost) this.rows.pop();
    this.open = undefined;
  }

  private addRow(kind: Row['kind']): Row {
    const { thread, procedure, point, machine } = this;
    const call = this.callOf.get(thread);
    const row: Row = {
      kind,
      thread,
      call,
      procedure,
      point,
      effects: [],
      memory: machine.heap.save(),
      locals: machine.locals.slice(),
      next: point,
    };
    this.rows.push(row);
    return row;
  }

  private refresh(): void {
    if (this.rows.length <= this.movedAt) return;
    Object.assign(this.rows.at(-1)!, {
      memory: this.machine.heap.save(),
      locals: this.machine.locals.slice(),
      next: this.point,
    });
  }
}
