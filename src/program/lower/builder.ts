import type { Span } from '../../syntax/span.js';
import type { Expression } from '../expression.js';
import type { Instruction, Point } from '../graph.js';

export type Origin = Pick<Point, 'span' | 'calls'>;

/** A point under construction. A `skip` only passes control on, and is left out of the finished graph. */
export interface Draft extends Origin {
  instruction: Instruction;
  readonly successors: Draft[];
  /** It may go if it is idle: a first value that is never read, or a loop's head that nothing jumps back to. */
  readonly implicit?: boolean;
}

interface Step {
  readonly origin: Origin;
  /** Its `begin` and every `end`. */
  readonly bounds: Draft[];
  touchesSharedState: boolean;
}

/** Somewhere to jump to. It lies in the step, if any, that was open when it was made. */
export interface Label {
  readonly draft: Draft;
  readonly step?: Step;
}

/** Appends instructions, and keeps `begin` and `end` paired: every edge that leaves a step passes an `end`. */
export class Builder {
  readonly entry: Draft;
  private last: Draft;
  private step?: Step;

  /** Code that runs `alone` needs no steps. */
  constructor(
    span: Span,
    readonly alone: boolean,
  ) {
    this.entry = { instruction: { kind: 'skip' }, span, calls: [], successors: [] };
    this.last = this.entry;
  }

  emit(instruction: Instruction, { span, calls }: Origin, implicit = false): Draft {
    const draft = { instruction, span, calls, successors: [], implicit };
    this.last.successors.push(draft);
    this.last = draft;
    return draft;
  }

  /** Emits an instruction that touches shared state, as a step of its own unless one is open. */
  emitShared(instruction: Instruction, origin: Origin): void {
    this.atomically(origin, () => {
      if (this.step) this.step.touchesSharedState = true;
      this.emit(instruction, origin);
    });
  }

  atomically(origin: Origin, body: () => void): void {
    if (this.alone || this.step) return body();
    const after = this.label();
    const step: Step = { origin, bounds: [this.emit({ kind: 'begin' }, origin)], touchesSharedState: false };
    this.step = step;
    body();
    this.continueAt(after);
    if (!step.touchesSharedState) for (const bound of step.bounds) bound.instruction = { kind: 'skip' };
  }

  label(): Label {
    return { draft: this.detached(), step: this.step };
  }

  /** What is emitted next goes at the label. */
  place(label: Label): void {
    this.last = label.draft;
    this.step = label.step;
  }

  /** What is emitted next is unreachable, until a label is placed. */
  jump(label: Label): void {
    this.leave([label]);
  }

  continueAt(label: Label): void {
    this.jump(label);
    this.place(label);
  }

  fork(instruction: Instruction, origin: Origin, labels: readonly Label[]): void {
    this.emit(instruction, origin);
    this.leave(labels);
  }

  finish(values: readonly Expression[], origin: Origin): void {
    const { step } = this;
    this.continueAt({ draft: this.detached() });
    this.fork({ kind: 'return', values }, origin, []);
    this.step = step;
  }

  private leave(labels: readonly Label[]): void {
    for (const label of labels) this.last.successors.push(this.wayTo(label));
    this.last = this.detached();
  }

  private wayTo(label: Label): Draft {
    if (!this.step || label.step === this.step) return label.draft;
    const end: Draft = { instruction: { kind: 'end' }, ...this.step.origin, successors: [label.draft] };
    this.step.bounds.push(end);
    return end;
  }

  private detached(): Draft {
    return { instruction: { kind: 'skip' }, span: this.entry.span, calls: [], successors: [] };
  }
}
