// Functions that call each other in tail position are lowered once each, and every such call is a jump.
import type { Span } from '../../syntax/span.js';
import { use } from '../builders.js';
import type { Call, Signature } from '../check/checked.js';
import type { Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { locationOf } from '../instructions.js';
import { ProgramProblem } from '../problem.js';
import { typeOf } from '../traversal.js';
import { assignLocals } from './assignments.js';
import type { Label } from './builder.js';
import { at, zip, type Frame } from './frame.js';
import { bodyOf, lowerBody } from './inline.js';
import { evaluate, evaluateArray } from './values.js';

interface Entry {
  readonly head: Label;
  readonly frame: Frame;
  /** The variables that each call assigns, by parameter. */
  readonly slots: ReadonlyMap<Variable, Variable>;
}

/** One call from outside into a cycle of functions. */
export class Recursion {
  private readonly entries = new Map<Signature, Entry>();

  /** `outer` has the calls that lead here, and says where all the functions return to. */
  private constructor(
    private readonly members: ReadonlySet<Signature>,
    private readonly outer: Frame,
  ) {}

  static lower(first: Signature, args: readonly Expression[], span: Span, outer: Frame): void {
    const recursion = new Recursion(outer.environment.calls.cycleOf(first)!, outer);
    recursion.jump(first, args, span, outer);
    for (const [signature, { head, frame }] of recursion.entries) {
      frame.builder.place(head);
      frame.builder.emit({ kind: 'loop', invariants: [] }, at(signature.declaration.name.span, frame), true);
      lowerBody(signature, frame);
    }
  }

  includes(callee: Signature): boolean {
    return this.members.has(callee);
  }

  jump(callee: Signature, args: readonly Expression[], span: Span, caller: Frame): void {
    const { head, frame, slots } = this.entries.get(callee) ?? this.open(callee, args, span);
    const changes: [Variable, Expression][] = [];
    for (const [parameter, argument] of zip(callee.parameters, args)) {
      const bound = frame.bindings.get(parameter)!;
      if (parameter.type.kind === 'array' && storageOf(bound) !== storageOf(argument)) {
        const message = `each recursive call must pass the same global or field for \`${parameter.name}\``;
        throw new ProgramProblem('recursion', message, span);
      }
      const slot = slots.get(parameter);
      if (slot) changes.push([slot, variablePart(argument)]);
      else if (!isSameAtom(variablePart(bound), variablePart(argument))) frame.environment.varying.add(parameter);
    }
    assignLocals(changes, span, caller);
    caller.builder.jump(head);
  }

  private open(callee: Signature, args: readonly Expression[], span: Span): Entry {
    const { outer } = this;
    const calls = this.entries.size === 0 ? outer.calls : [...outer.calls, { name: callee.name, span }];
    const frame: Frame = { ...outer, calls, bindings: new Map(), recursion: this };
    const slots = new Map<Variable, Variable>();
    const { assigned } = bodyOf(callee, outer);
    for (const [parameter, argument] of zip(callee.parameters, args)) {
      const isFixed = parameter.type.kind === 'array' && argument.kind === 'global';
      if (isFixed || !(assigned.has(parameter) || outer.environment.varying.has(parameter))) {
        frame.bindings.set(parameter, argument);
        continue;
      }
      const slot = { ...parameter, type: typeOf(variablePart(argument)) };
      slots.set(parameter, slot);
      frame.bindings.set(parameter, argument.kind === 'field' ? { ...argument, node: use(slot) } : use(slot));
    }
    const entry = { head: outer.builder.label(), frame, slots };
    this.entries.set(callee, entry);
    return entry;
  }
}

export function evaluateArguments({ args }: Call, frame: Frame): Expression[] {
  return args.map((argument) => (argument.type.kind === 'array' ? evaluateArray : evaluate)(argument, frame));
}

/** An evaluated argument is a field only if it is an array, and then its node may differ from call to call. */
const variablePart = (argument: Expression): Expression => (argument.kind === 'field' ? argument.node : argument);

const storageOf = (array: Expression): unknown =>
  (array.kind === 'field' || array.kind === 'global') && locationOf(array);

function isSameAtom(a: Expression, b: Expression): boolean {
  if (a.kind === 'variable' && b.kind === 'variable') return a.variable === b.variable;
  if (a.kind === 'global' && b.kind === 'global') return a.global === b.global;
  return 'value' in a && 'value' in b && a.value === b.value;
}
