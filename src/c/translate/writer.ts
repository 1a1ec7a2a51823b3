// Writes instructions of the checked program, and keeps the variables that registers and locals become.
import { binary, literal, truth, use, zeroOf } from '../../program/builders.js';
import { BOOL, INT, type Field, type Global, type Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { Builder, type Draft, type Origin } from '../../program/lower/builder.js';
import type { Span } from '../../syntax/span.js';
import type { Representation, Word } from './words.js';

export interface Variables {
  readonly representation: Representation;
  readonly variables: readonly Variable[];
  /** Says that a pointer is set. */
  readonly flag?: Variable;
}

/** Longer arrays are filled by a loop. */
const UNROLLED = 16;

export class Writer {
  readonly builder: Builder;
  origin: Origin;
  /** Whether accesses need no step of their own. */
  inStep = false;

  constructor(span: Span) {
    this.builder = new Builder(span, true);
    this.origin = { span, calls: [] };
  }

  /** An `implicit` read may go if its value is not used. */
  emit(instruction: Instruction, implicit = false): Draft {
    return this.builder.emit(instruction, this.origin, implicit);
  }

  step(body: () => void): void {
    if (this.inStep) return body();
    this.emit({ kind: 'begin' });
    this.inStep = true;
    body();
    this.inStep = false;
    this.emit({ kind: 'end' });
  }

  require(formula: Expression, description: string): void {
    this.emit({ kind: 'assert', formula, purpose: { kind: 'memory-safety', description } });
  }

  assign(targets: readonly Variable[], values: readonly Expression[]): void {
    if (targets.length > 0) this.emit({ kind: 'assign', targets, values });
  }

  set({ representation, variables, flag }: Variables, word: Word): void {
    this.assign(
      [...variables, ...(flag ? [flag] : [])],
      [...representation.encode(word), ...(flag ? [truth(true)] : [])],
    );
  }

  get({ representation, variables, flag }: Variables, name: string): Word {
    if (flag) this.require(use(flag), `\`${name}\` is initialised`);
    return representation.decode(variables.map(use));
  }

  unset({ variables, flag }: Variables): void {
    if (flag) this.assign([flag], [truth(false)]);
    for (const target of variables)
      if (flag || target.type.kind === 'pointer') this.assign([target], [zeroOf(target.type)]);
      else this.emit({ kind: 'havoc', target });
  }

  /** Runs the first arm whose condition holds, or else the last. */
  select(arms: readonly { readonly when: Expression; readonly run: () => void }[]): void {
    if (arms.length === 0) return;
    const { builder } = this;
    const done = builder.label();
    arms.forEach(({ when, run }, at) => {
      const [yes, no] = [builder.label(), builder.label()];
      if (at < arms.length - 1) builder.fork({ kind: 'branch', condition: when }, this.origin, [yes, no]);
      else builder.jump(yes);
      builder.place(yes);
      run();
      builder.jump(done);
      builder.place(no);
    });
    builder.place(done);
  }

  /** Writes a field or global, or each of its elements. */
  fill(home: Field | Global, node: Expression | undefined, value: Expression): void {
    const write = (index?: Expression): void =>
      this.step(() => this.emit({ kind: 'write', place: placeOf(home, node, index), value }));
    if (home.type.kind !== 'array') return write();
    const { length = 0 } = home.type;
    for (let at = 0; length <= UNROLLED && at < length; at++) write(literal(BigInt(at)));
    if (length <= UNROLLED) return;
    const { builder } = this;
    const index: Variable = { name: 'index', type: INT, temporary: false };
    const [head, body, done] = [builder.label(), builder.label(), builder.label()];
    this.assign([index], [literal(0n)]);
    builder.continueAt(head);
    this.emit({ kind: 'loop', invariants: [] });
    builder.fork({ kind: 'branch', condition: binary(use(index), '<', literal(BigInt(length))) }, this.origin, [
      body,
      done,
    ]);
    builder.place(body);
    write(use(index));
    this.assign([index], [binary(use(index), '+', literal(1n))]);
    builder.jump(head);
    builder.place(done);
  }
}

export function variablesFor(
  name: string,
  representation: Representation,
  temporary: boolean,
  checked = false,
): Variables {
  const variables = representation.components.map(({ suffix, type }) => ({ name: name + suffix, type, temporary }));
  return {
    representation,
    variables,
    ...(checked && { flag: { name: `${name}_initialized`, type: BOOL, temporary } }),
  };
}

export function placeOf(home: Field | Global, node?: Expression, index?: Expression): Place {
  const array =
    'struct' in home
      ? ({ kind: 'field', node: node!, field: home } as const)
      : ({ kind: 'global', global: home } as const);
  return index ? { kind: 'element', array, index } : array;
}
