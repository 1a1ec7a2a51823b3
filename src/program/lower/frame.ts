import type { Span } from '../../syntax/span.js';
import type { CallGraph } from '../check/call-graph.js';
import type { Body, Signature, Value, Values } from '../check/checked.js';
import type { Type, Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import type { Point } from '../graph.js';
import type { Builder, Label, Origin } from './builder.js';
import type { LocalArrays } from './local-arrays.js';
import type { Recursion } from './recursion.js';

/** What all procedures of a program are lowered with. */
export interface Environment {
  readonly bodies: ReadonlyMap<Signature, Body>;
  readonly calls: CallGraph;
  /** Parameters of recursive functions that need a variable of their own. Lowering starts again when it finds one. */
  readonly varying: Set<Variable>;
  readonly lines: readonly string[];
  readonly spurious: boolean;
  /** Whether the user fixed the meaning of `_flow`. If not, nothing may be assumed about it. */
  readonly flowIsWritten: boolean;
  readonly localArrays: LocalArrays;
}

/** Lowers a `return`, in the frame where it stands, and leaves that frame. */
export type Return = (values: Values, span: Span, frame: Frame) => void;

/** One procedure or one inlined call, at some place in its body. */
export interface Frame {
  readonly environment: Environment;
  readonly builder: Builder;
  readonly calls: Point['calls'];
  /** What stands for each variable of the function: a variable, the argument of a parameter that is never assigned, or the place of an array. */
  readonly bindings: Map<Variable, Expression>;
  readonly onReturn: Return;
  readonly recursion?: Recursion;
  readonly loop?: { readonly break: Label; readonly continue: Label };
}

const LONGEST_NAME = 60;

export function at(span: Span, { calls }: Frame): Origin {
  return { span, calls };
}

export function reference(variable: Variable): Expression {
  return { kind: 'variable', variable };
}

/** Gives this frame its own copy of a declared variable. */
export function instantiate(declared: Variable, frame: Frame): Variable {
  const variable = { ...declared };
  frame.bindings.set(declared, reference(variable));
  return variable;
}

export function boundVariable(declared: Variable, frame: Frame): Variable {
  const binding = frame.bindings.get(declared);
  if (binding?.kind !== 'variable') throw new Error(`\`${declared.name}\` is assigned but has no variable of its own.`);
  return binding.variable;
}

export function temporary({ type, span }: { readonly type: Type; readonly span: Span }, frame: Frame): Variable {
  const { start, end } = span;
  const line = frame.environment.lines[start.line - 1] ?? '';
  const stop = end.line === start.line ? end.column - 1 : line.length;
  const cut = Math.min(stop, start.column - 1 + LONGEST_NAME);
  const text = line.slice(start.column - 1, cut).replace(/\s+/g, ' ');
  return { name: end.line === start.line && cut === stop ? text : `${text}...`, type, temporary: true };
}

/** Whether evaluating it takes no step and has no effect. */
export function isLocal(value: Value, frame: Frame): boolean {
  switch (value.kind) {
    case 'atom':
      return true;
    case 'global':
      return value.global.constant && !frame.builder.alone;
    case 'unary':
    case 'hash':
      return isLocal(value.operand, frame);
    case 'binary':
      return isLocal(value.right, frame) && isLocal(value.left, frame);
    case 'conditional':
      return isLocal(value.condition, frame) && isLocal(value.whenTrue, frame) && isLocal(value.whenFalse, frame);
    default:
      return false;
  }
}

/** Pairs up lists whose lengths the checker has found equal. */
export function zip<A, B>(first: readonly A[], second: readonly B[]): [A, B][] {
  if (first.length !== second.length) throw new Error('Lists of different lengths got past the checker.');
  return first.map((item, index) => [item, second[index] as B]);
}
