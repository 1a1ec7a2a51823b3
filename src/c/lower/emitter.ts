import type { Source, Span } from '../../syntax/span.js';
import { MAX_DEPTH, MAX_INSTRUCTIONS } from '../limits.js';
import type { Address, Constant, Integer } from '../memory/constants.js';
import type { CFunction, CVariable } from '../parse/tree.js';
import { CProblem, overLimit } from '../problem.js';
import type { CType } from '../types/types.js';
import { fold, type Action, type Node, type Operand, type Register, type Slot } from './code.js';

/** What lowering a function needs to know of the rest of the program. */
export interface Linker {
  readonly main: Source;
  readonly spurious: boolean;
  addressOf(variable: CVariable): Address;
  /** A function is known by a number. `taken` says that it is used other than by calling it. */
  numberOf(callee: CFunction, taken: boolean): Integer;
  /** A pointer that is not NULL and leads nowhere, such as a string. */
  token(): Integer;
}

/** A struct has one part for each of its scalars, and `void` has none. */
export interface Value {
  readonly type: CType;
  readonly parts: readonly Operand[];
  /** The text of what it points to, if it is written with `&`. */
  readonly pointee?: Span;
}

export type Place = { readonly type: CType; readonly span: Span } & (
  { readonly register: Register } | { readonly address: Operand }
);

export interface Jumps {
  readonly break?: Node;
  readonly continue?: Node;
  readonly cases?: { readonly range?: readonly [bigint, bigint]; readonly node: Node }[];
}

const LONGEST_NAME = 60;

/** Appends instructions to one function. */
export class Emitter {
  readonly entry: Node;
  readonly locals = new Map<CVariable, Place>();
  readonly labels = new Map<string, { readonly node: Node; readonly span: Span; placed: boolean }>();
  /** Everything emitted so far, in order. */
  readonly nodes: Node[] = [];
  jumps: Jumps = {};
  /** How many jumps have been emitted that may leave a `({ })`. */
  escapes = 0;
  onReturn: (value: Value | undefined, span: Span) => void = () => {};
  private last: Node;
  private depth = 0;

  constructor(
    readonly linker: Linker,
    private readonly span: Span,
  ) {
    this.entry = this.label();
    this.last = this.entry;
  }

  label(): Node {
    return { action: { kind: 'skip' }, operands: [], targets: [], span: this.span, calls: [], next: [] };
  }

  emit(action: Action, operands: readonly Operand[], targets: readonly Register[], span: Span): Node {
    if (this.nodes.length > MAX_INSTRUCTIONS)
      throw overLimit('this function has too many instructions', MAX_INSTRUCTIONS, this.span);
    const node = { action, operands, targets, span, calls: [], next: [] };
    this.nodes.push(node);
    this.continueAt(node);
    return node;
  }

  mark(kind: 'loop' | 'begin' | 'end' | 'sequence' | 'fork' | 'next' | 'join', span: Span): Node {
    return this.emit({ kind }, [], [], span);
  }

  /** Emits an instruction with one result, unless that is known. */
  compute(action: Action, operands: readonly Operand[], type: CType, span: Span): Operand {
    const known = operands.every(({ kind }) => kind === 'integer') && fold(action, operands as Constant[]);
    if (known) return known;
    const target = this.temporary(type, span);
    this.emit(action, operands, [target], span);
    return target;
  }

  /** It is named after the source text whose value it holds. */
  temporary(type: CType, { start, end, source = this.linker.main }: Span, suffix = ''): Register {
    const line = linesOf(source)[start.line - 1] ?? '';
    const stop = end.line === start.line ? end.column - 1 : line.length;
    const cut = Math.min(stop, start.column - 1 + LONGEST_NAME);
    const text = line.slice(start.column - 1, cut).replace(/\s+/g, ' ');
    const name = (end.line === start.line && cut === stop ? text : `${text}...`) + suffix;
    return { kind: 'register', name, type, temporary: true };
  }

  /** Every slot gets its address at the function's entry, since a jump may pass its declaration. */
  slot(slot: Slot): Place & { address: Register } {
    const address: Register = {
      kind: 'register',
      name: slot.name,
      type: { kind: 'pointer', to: slot.type },
      temporary: true,
    };
    const node: Node = { ...this.label(), action: { kind: 'local', slot }, targets: [address], next: this.entry.next };
    if (this.last === this.entry) this.last = node;
    this.entry.next = [node];
    return { type: slot.type, span: slot.span, address };
  }

  /** What is emitted next is unreachable, until a label is placed. */
  jump(...labels: Node[]): void {
    this.last.next.push(...labels);
    this.last = this.label();
  }

  place(label: Node): void {
    this.last = label;
  }

  continueAt(label: Node): void {
    this.jump(label);
    this.place(label);
  }

  branch(condition: Operand, yes: Node, no: Node, span: Span): void {
    if (condition.kind === 'integer') return this.jump(condition.value ? yes : no);
    this.emit({ kind: 'branch' }, [condition], [], span);
    this.jump(yes, no);
  }

  ifElse(condition: Operand, span: Span, whenTrue: () => void, whenFalse = (): void => {}): void {
    const [yes, no, done] = [this.label(), this.label(), this.label()];
    this.branch(condition, yes, no, span);
    for (const [label, arm] of [
      [yes, whenTrue],
      [no, whenFalse],
    ] as const) {
      this.place(label);
      arm();
      this.jump(done);
    }
    this.place(done);
  }

  nested<T>(span: Span, lower: () => T): T {
    try {
      if (++this.depth > 2 * MAX_DEPTH) throw overLimit('this nests too deeply', 2 * MAX_DEPTH, span);
      return lower();
    } finally {
      this.depth--;
    }
  }

  /** If `lower` meets a fault, leaves a `refuse` in place of its code, from which control goes to all of `exits`. */
  attempt(lower: () => void, assigned: readonly Register[] = [], exits?: readonly Node[]): void {
    const start = this.label();
    this.continueAt(start);
    const { jumps, nodes } = this;
    const count = nodes.length;
    try {
      lower();
    } catch (problem) {
      if (!(problem instanceof CProblem) || nodes.length > MAX_INSTRUCTIONS) throw problem;
      const targets = [...assigned, ...nodes.splice(count).flatMap((node) => node.targets)];
      [start.next, this.jumps, this.last] = [[], jumps, start];
      this.emit({ kind: 'refuse', problem }, [], targets, problem.diagnostic.span);
      if (exits) this.jump(...exits);
    }
  }
}

const LINES = new WeakMap<Source, string[]>();

function linesOf(source: Source): string[] {
  if (!LINES.has(source)) LINES.set(source, source.text.split('\n'));
  return LINES.get(source)!;
}
