// Copies each function into its callers, with registers and locals of its own for each call.
import type { Point } from '../../program/graph.js';
import type { Span } from '../../syntax/span.js';
import { MAX_DEPTH, MAX_INSTRUCTIONS } from '../limits.js';
import {
  nodesOf,
  UNTYPED_COPY,
  type Action,
  type Code,
  type Node,
  type Operand,
  type Register,
  type Slot,
} from '../lower/code.js';
import { pastSkips } from '../lower/functions.js';
import { addressOf, integerOf, type Constant } from '../memory/constants.js';
import { Region } from '../memory/locations.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { caught, CProblem, overLimit, unsupported } from '../problem.js';
import type { LazyLinker } from '../setup/linker.js';
import { scalarsOf, sizeOf } from '../types/layout.js';
import { INT, pointerTo, UNSIGNED_LONG, type CType } from '../types/types.js';

/** What earlier rounds of the analysis have found. */
export interface Findings {
  /** The functions that each call through a pointer may run, by the call's action. */
  readonly callees: Map<Action, Constant[]>;
  /** The locals that must be nodes: other threads see them, or they are indexed by a variable. */
  readonly allocated: Map<Slot, 'shared' | 'indexed'>;
  /** What each `copy` copies. */
  readonly copied: Map<Action, CType>;
}

interface Frame {
  readonly outer?: Frame;
  readonly code: Code;
  readonly calls: Point['calls'];
  /** Stands for every span of a function in a built-in header. */
  readonly span?: Span;
  /** Absent for the operation itself. */
  readonly caller?: { readonly targets: readonly (Register | undefined)[]; readonly next: Node };
}

const USED = new WeakMap<Code, Set<Operand>>();

export class Inliner {
  /** The local that each region stands for. */
  readonly slots = new Map<Region, Slot>();
  private size = 0;

  constructor(
    private readonly linker: LazyLinker,
    private readonly findings: Findings,
  ) {}

  operation(code: Code): Code {
    this.size = 0;
    const copy = this.copy({ code, calls: [] });
    for (const node of nodesOf(copy.entry)) node.next = node.next.map(pastSkips);
    return copy;
  }

  private copy(frame: Frame): Code {
    const originals = nodesOf(frame.code.entry);
    if ((this.size += originals.length) > MAX_INSTRUCTIONS)
      throw overLimit(
        'there are too many instructions once calls are inlined',
        MAX_INSTRUCTIONS,
        frame.calls[0]?.span ?? originals[0]!.span,
      );
    if (!USED.has(frame.code)) USED.set(frame.code, new Set(originals.flatMap(({ operands }) => operands)));
    const registers = new Map<Register, Register>();
    const own = (register: Register): Register =>
      registers.get(register) ?? registers.set(register, { ...register }).get(register)!;
    const copies = new Map(
      originals.map((node): [Node, Node] => {
        const operands = node.operands.map((operand) => (operand.kind === 'register' ? own(operand) : operand));
        return [
          node,
          { ...node, operands, targets: node.targets.map(own), span: frame.span ?? node.span, calls: frame.calls },
        ];
      }),
    );
    for (const node of copies.values()) node.next = node.next.map((next) => copies.get(next)!);
    const head = after(copies.get(frame.code.entry)!, { kind: 'loop' });
    const self = { parameters: frame.code.parameters.map(own), entry: head };
    const locals = [...copies.values()].filter(({ action }) => action.kind === 'local');
    const releases = locals.flatMap((node) => this.local(node));
    for (const [original, node] of copies) {
      if (node.action.kind === 'return') leave(node, releases, frame);
      if (this.findings.copied.has(node.action)) expandCopy(node, this.findings.copied.get(node.action)!);
      if (node.action.kind !== 'call') continue;
      const targets = node.targets.map((target, at) =>
        USED.get(frame.code)!.has(original.targets[at]!) ? target : undefined,
      );
      this.dispatch(node, targets, frame, locals.length === 0 && isTailCall(original) ? self : undefined);
    }
    return { ...self, entry: copies.get(frame.code.entry)! };
  }

  /** Gives a local its region, and says what ends it. */
  private local(node: Node): [Action, Operand][] {
    const { slot } = node.action as Extract<Action, { kind: 'local' }>;
    const [address] = node.targets;
    const reason = this.findings.allocated.get(slot);
    if (reason) {
      [node.action, node.operands] = [
        { kind: 'allocate', zeroed: false, slot },
        [integerOf(sizeOf(slot.type), UNSIGNED_LONG)],
      ];
      return reason === 'shared' ? [[{ kind: 'free' }, address!]] : [];
    }
    const region = new Region('local', slot.name, slot.type, slot.span, slot.temporary);
    this.slots.set(region, slot);
    [node.action, node.operands] = [{ kind: 'move' }, [addressOf(region.root)]];
    after(node, { kind: 'forget' }, [address!]);
    return [[{ kind: 'forget' }, address!]];
  }

  /** A call through a pointer tests for each function found so far, and stays in place for any other. */
  private dispatch(node: Node, targets: readonly (Register | undefined)[], frame: Frame, self?: Code): void {
    const [callee] = node.operands;
    if (callee!.kind !== 'register') return this.call(node, callee!, targets, frame, self);
    for (const candidate of this.findings.callees.get(node.action) ?? []) {
      const [direct, other] = [{ ...node }, { ...node }];
      const matches: Register = { kind: 'register', name: callee!.name, type: INT, temporary: true };
      Object.assign(node, {
        action: { kind: 'binary', operator: '==', type: UNSIGNED_LONG },
        operands: [callee, candidate],
        targets: [matches],
      });
      after(node, { kind: 'branch' }, [matches]).next = [direct, other];
      this.call(direct, candidate, targets, frame, self);
      node = other;
    }
  }

  /** `self` is given if the call is the last thing that its function does, so that recursion can be a loop. */
  private call(
    node: Node,
    callee: Constant,
    targets: readonly (Register | undefined)[],
    frame: Frame,
    self?: Code,
  ): void {
    const code = caught(() => this.linker.codeAt(callee, node));
    const refuse = (problem: CProblem): void =>
      void Object.assign(node, { action: { kind: 'refuse', problem }, operands: [] });
    if (code instanceof CProblem) return refuse(code);
    const { name, span } = this.linker.functionAt(callee)!;
    let body = code === frame.code ? self : undefined;
    let depth = 0;
    for (let outer: Frame | undefined = frame; outer && !body; outer = outer.outer) {
      if (outer.code === code)
        return refuse(
          new CProblem(
            'recursion',
            `\`${name}\` calls itself; only a call in a \`return\` can be made a loop`,
            node.span,
          ),
        );
      if (++depth > MAX_DEPTH) return refuse(overLimit('calls nest too deeply', MAX_DEPTH, node.span));
    }
    const where = isBuiltIn(span)
      ? { calls: frame.calls, span: node.span }
      : { calls: [...frame.calls, { name, span: node.span }] };
    body ??= this.copy({ outer: frame, code, ...where, caller: { targets, next: node.next[0]! } });
    const args = node.operands.slice(1);
    Object.assign(node, { action: { kind: 'enter' }, operands: [], targets: [], next: [body.entry] });
    body.parameters.forEach((parameter, at) =>
      Object.assign(after(node, { kind: 'move' }, [args[at]!], [parameter]), where),
    );
  }
}

/** Inserts an instruction behind a node. */
function after(node: Node, action: Action, operands: readonly Operand[] = [], targets: readonly Register[] = []): Node {
  const added = { ...node, action, operands, targets };
  node.next = [added];
  return added;
}

function expandCopy(node: Node, whole: CType): void {
  const [to, from, bytes] = node.operands as [Operand, Operand, Operand];
  let last: Node = Object.assign(node, { action: { kind: 'skip' }, operands: [] });
  const compute = (action: Action, operands: Operand[], type: CType): Register => {
    const target: Register = { kind: 'register', name: 'copied', type, temporary: true };
    last = after(last, action, operands, [target]);
    return target;
  };
  const part = (pointer: Operand, type: CType, offset = 0): Register =>
    compute({ kind: 'offset', bytes: offset, type }, [pointer], pointerTo(type));
  // The same `memcpy` may be called with other sizes.
  const fits = compute({ kind: 'binary', operator: '==', type: UNSIGNED_LONG }, [bytes, integerOf(sizeOf(whole))], INT);
  const branch = after(last, { kind: 'branch' }, [fits]);
  const refusal: Node = {
    ...branch,
    action: { kind: 'refuse', problem: unsupported(UNTYPED_COPY, node.span) },
    operands: [],
  };
  last = after(branch, { kind: 'skip' });
  branch.next.push(refusal);
  const [source, target] = [part(from, whole), part(to, whole)];
  for (const { type, offset } of scalarsOf(whole)) {
    const operands = [part(target, type, offset), compute({ kind: 'load', type }, [part(source, type, offset)], type)];
    last = after(last, { kind: 'store', type }, operands);
  }
}

function leave(node: Node, releases: readonly [Action, Operand][], { caller }: Frame): void {
  const { action, operands } = node;
  Object.assign(node, { action: { kind: 'skip' }, operands: [] });
  let last = node;
  for (const [release, address] of releases) last = after(last, release, [address]);
  if (!caller) return void after(last, action, operands);
  caller.targets.forEach((target, at) => {
    if (target && operands[at]) last = after(last, { kind: 'move' }, [operands[at]], [target]);
  });
  last.next = [caller.next];
}

function isTailCall({ targets, next }: Node): boolean {
  const { action, operands } = pastSkips(next[0]!);
  return (
    action.kind === 'return' &&
    operands.length === targets.length &&
    operands.every((operand, at) => operand === targets[at])
  );
}
