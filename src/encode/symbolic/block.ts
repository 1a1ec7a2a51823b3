import type { ClauseKind } from '../../logic/horn.js';
import { and, distinct, equal, implies, ite, not, type Term, TRUE } from '../../logic/term.js';
import { accessedNode } from '../../program/analysis/ownership.js';
import { locksAwaited } from '../../program/analysis/waiting.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { nodeOf } from '../../program/instructions.js';
import { someSubexpression } from '../../program/traversal.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import type { Site } from '../horn/clauses.js';
import { shownValues } from './display.js';
import { cellOf, evaluate, exists, isDefined, type View } from './evaluate.js';
import { isPublished, isShared, readCell, redefine, writeCells } from './heap.js';
import { holdsPointers } from './publication.js';
import { merge } from './merge.js';
import type { Scope } from '../scope.js';
import { inBounds, parametersOf, sortOf } from '../horn/signature.js';
import { fork, type Thread, type Write } from './thread.js';
import { Unsupported } from '../unsupported.js';

type Of<Kind extends Instruction['kind']> = Instruction & { readonly kind: Kind };

/** How many local instructions may be repeated for each path that reaches them. */
const SHORT_TAIL = 10;

/** Executes a loop-free piece of a procedure symbolically. Subclasses say what steps, cut points and returns mean. */
export abstract class Block {
  constructor(
    readonly scope: Scope,
    protected readonly procedure: Procedure,
  ) {}

  protected abstract liveAt(point: Point): readonly Variable[];
  protected abstract isCut(point: Point): boolean;
  protected abstract arrive(thread: Thread, cut: Point): void;
  protected abstract begin(thread: Thread, point: Point): void;
  protected abstract end(thread: Thread): void;
  protected abstract finish(thread: Thread, point: Point, results: readonly Expression[]): void;
  /** Notes that the thread has read, or is about to use, a place. */
  protected abstract access(thread: Thread, place: Place, value?: Term, target?: Variable): void;
  /** Gathers what it takes to prove or use a formula that reads shared state. */
  protected abstract prepare(thread: Thread, formula: Expression, span: Span): void;
  /** The nodes that may be private to the thread, among those that it holds or can reach. It must list no others. */
  protected abstract ownNodesAt(thread: Thread, point: Point): Term[];
  protected abstract classify(point: Point, value?: Expression): Pick<Write, 'isPrivate' | 'mayPublish'>;

  view({ heap, values, history }: Thread): View {
    return { heap, values, history, self: this.scope.signature.SELF };
  }

  value(thread: Thread, expression: Expression): Term {
    return evaluate(this.scope, expression, this.view(thread));
  }

  site(thread: Thread, span: Span): Site {
    return { owner: this.scope.owner, span, path: thread.path, shown: shownValues(this.scope, thread) };
  }

  /** A clause proves the formula, so what follows may assume it. */
  require(thread: Thread, span: Span, kind: ClauseKind, formula: Term, description: string): void {
    this.scope.clauses.demand(this.site(thread, span), kind, [{ formula, description, span }]);
    thread.path.assume(formula);
  }

  /** Runs from `start` until each path returns or reaches a cut point. */
  protected run(start: Point, initial: Thread): void {
    const waiting = new Map<Point, Thread[]>();
    const advance = (thread: Thread, point: Point): void => {
      const exit = this.summarise(thread, point);
      if (exit) return reach(thread, point, exit);
      this.execute(thread, point);
      point.successors.forEach((next, index) => {
        const moved = point.successors.length > 1 ? this.take(fork(thread), point, index) : thread;
        if (moved) reach(moved, point, next);
      });
    };
    const reach = (thread: Thread, from: Point, next: Point): void => {
      if (this.isCut(next)) return this.arrive(thread, next);
      // Only loop heads, which are cut points, have edges from later points.
      if (next.id <= from.id) throw new Error('a cycle passes no cut point');
      if (this.isNearlyDone(next)) advance(thread, next);
      else waiting.set(next, [...(waiting.get(next) ?? []), thread]);
    };
    advance(initial, start);
    for (let id = start.id + 1; waiting.size > 0; id++) {
      const point = this.procedure.points[id]!;
      const threads = waiting.get(point);
      if (!threads) continue;
      waiting.delete(point);
      advance(merge(this.scope, threads, threads.length > 1 ? this.liveAt(point) : []), point);
    }
  }

  /** May run a whole loop that starts here, and then gives the point after it. */
  protected summarise(_thread: Thread, _point: Point): Point | undefined {
    return undefined;
  }

  /** Whether so little is left that each path had better go on alone than be merged with the others. */
  protected isNearlyDone(from: Point): boolean {
    const pending = [from];
    for (const point of pending) {
      if (point.instruction.kind === 'begin' || pending.length > SHORT_TAIL) return false;
      pending.push(...point.successors.filter((next) => !this.isCut(next)));
    }
    return true;
  }

  private take(thread: Thread, { instruction, span }: Point, index: number): Thread | undefined {
    if (instruction.kind === 'branch') {
      const condition = this.value(thread, instruction.condition);
      const taken = index === 0 ? condition : not(condition);
      if (thread.path.has(not(taken))) return undefined;
      thread.path.assume(taken);
      const isExchange = thread.begin && thread.begin.span.start === span.start;
      thread.path.pass(span, (isExchange ? ['matches', 'fails'] : ['is true', 'is false'])[index]);
    } else if (instruction.kind === 'choose' && instruction.spurious) {
      if (index > 0) thread.path.pass(span, 'fails spuriously');
    } else thread.path.pass(span, `takes alternative ${index + 1}`);
    return thread;
  }

  private execute(thread: Thread, point: Point): void {
    const { instruction, span } = point;
    const { names, signature } = this.scope;
    switch (instruction.kind) {
      case 'skip':
      case 'loop':
      case 'branch':
      case 'choose':
      case 'condition':
        return;
      case 'free':
      case 'effect':
        throw new Unsupported(`this proof rule does not support \`${instruction.kind}\``, span);
      case 'ghost':
        return this.ghost(thread, point, instruction);
      case 'begin':
        thread.path.pass(span);
        this.begin(thread, point);
        return this.awaitLocks(thread, point);
      case 'end':
        return this.end(thread);
      case 'assign': {
        const values = instruction.values.map((value) => this.value(thread, value));
        return instruction.targets.forEach((target, index) => this.assign(thread, target, values[index]!));
      }
      case 'havoc':
        return this.assign(
          thread,
          instruction.target,
          names.fresh(instruction.target.name, sortOf(instruction.target.type)),
        );
      case 'allocate':
        return this.allocate(thread, point, instruction.target);
      case 'read': {
        const value = names.abbreviate(instruction.target.name, this.load(thread, point, instruction.place));
        this.access(thread, instruction.place, value, instruction.target);
        return this.assign(thread, instruction.target, value);
      }
      case 'write':
        this.load(thread, point, instruction.place);
        return this.store(thread, point, instruction.place, this.value(thread, instruction.value), instruction.value);
      case 'lock':
        thread.path.assume(equal(this.load(thread, point, instruction.place), signature.UNLOCKED));
        return this.store(thread, point, instruction.place, signature.SELF);
      case 'unlock': {
        const held = equal(this.load(thread, point, instruction.place), signature.SELF);
        this.require(thread, span, 'memory-safety', held, `this thread holds ${printExpression(instruction.place)}`);
        return this.store(thread, point, instruction.place, signature.UNLOCKED);
      }
      case 'stub':
        return this.stub(thread, instruction, span);
      case 'assume':
      case 'assert':
        this.checkPrivacy(thread, point);
        return this.claim(thread, instruction, span);
      case 'return':
        return this.finish(thread, point, instruction.values);
    }
  }

  /** A step that must wait does nothing, and so does not fail either, if it is plain from its start that it must. */
  private awaitLocks(thread: Thread, begin: Point): void {
    const { scope } = this;
    for (const [point, place] of locksAwaited(begin)) {
      if (this.classify(point).isPrivate) continue;
      const cell = cellOf(scope, place, this.view(thread));
      thread.path.assume(implies(exists(scope, cell), equal(readCell(thread.heap, cell), scope.signature.UNLOCKED)));
    }
  }

  private assign(thread: Thread, target: Variable, value: Term): void {
    thread.values = new Map(thread.values).set(target, this.scope.names.abbreviate(target.name, value));
  }

  private load(thread: Thread, point: Point, place: Place): Term {
    const { scope } = this;
    const { span } = point;
    this.access(thread, place);
    const cell = cellOf(scope, place, this.view(thread));
    if (cell.node) {
      const description = `${printExpression(nodeOf(place)!)} is not NULL`;
      this.require(thread, span, 'memory-safety', not(scope.signature.isNil(cell.node)), description);
    }
    if (cell.index) {
      const description = `${printExpression(place)} is within the bounds of its array`;
      this.require(thread, span, 'memory-safety', inBounds(cell.location, cell.index), description);
    }
    const { location } = cell;
    if (scope.ignored.has(location)) return scope.names.fresh(location.name, sortOf(location.type));
    this.checkPrivacy(thread, point);
    return readCell(thread.heap, cell);
  }

  private checkPrivacy(thread: Thread, point: Point): void {
    if (!this.classify(point).isPrivate) return;
    const node = accessedNode(point.instruction)!;
    const description = `${printExpression(node)} is still private to this thread`;
    this.require(
      thread,
      point.span,
      'interference',
      not(isPublished(thread.heap, this.value(thread, node))),
      description,
    );
  }

  private store(thread: Thread, point: Point, place: Place, value: Term, source?: Expression): void {
    this.write(thread, { ...cellOf(this.scope, place, this.view(thread)), ...this.classify(point, source) }, value);
  }

  private write(thread: Thread, write: Write, value: Term): void {
    if (this.scope.ignored.has(write.location)) return;
    thread.heap = writeCells(this.scope, thread.heap, [[write, value]]);
    thread.writes = [...thread.writes, write];
  }

  /** A write that is dropped stores what is already there. */
  private ghost(thread: Thread, point: Point, { when, ghost, value }: Of<'ghost'>): void {
    const { scope } = this;
    for (const part of [when, value, ...(ghost.kind === 'variable' ? [] : [ghost])])
      this.prepare(thread, part, point.span);
    const view = { ...this.view(thread), isTotal: true };
    const [happens, assigned] = [evaluate(scope, when, view), evaluate(scope, value, view)];
    if (ghost.kind === 'variable')
      return this.assign(
        thread,
        ghost.variable,
        happens === TRUE ? assigned : ite(happens, assigned, this.value(thread, ghost)),
      );
    const cell = cellOf(scope, ghost, view);
    this.checkPrivacy(thread, point);
    const stored = ite(and(happens, exists(scope, cell)), assigned, readCell(thread.heap, cell));
    const write = { ...cell, isPrivate: this.classify(point).isPrivate, mayPublish: false };
    this.write(thread, write, scope.names.abbreviate(cell.location.name, stored));
  }

  private allocate(thread: Thread, point: Point, target: Variable): void {
    const { names, signature } = this.scope;
    const node = names.fresh(target.name, sortOf(target.type));
    const existing = [
      signature.nil(node.sort),
      ...thread.values.values(),
      ...thread.allocated,
      ...this.ownNodesAt(thread, point),
    ];
    thread.path.assume(not(isPublished(thread.heap, node)));
    for (const other of existing) if (other.sort === node.sort) thread.path.assume(distinct(node, other));
    const blanks = signature.structOf(node)!.fields.flatMap((field) => {
      const blank = signature.blank(field);
      return blank ? [[{ location: field, node }, blank] as const] : [];
    });
    thread.heap = writeCells(this.scope, thread.heap, blanks);
    thread.allocated = [...thread.allocated, node];
    this.assign(thread, target, node);
  }

  private stub(thread: Thread, { field }: Of<'stub'>, span: Span): void {
    if (this.scope.ignored.has(field)) return;
    if (thread.writes.some(({ isPrivate, mayPublish }) => mayPublish && !isPrivate))
      throw new Unsupported('a stub cannot follow the publication of a node in the same atomic step', span);
    const { scope } = this;
    const { heap } = thread;
    const chosen = scope.names.declare(
      `_any_${field.name}`,
      heap.version,
      Object.values(parametersOf(field)),
      sortOf(field.type),
    );
    const allowed = (value: Term): Term => (holdsPointers(field) ? isShared(scope, heap, value) : and());
    const body = (...at: Term[]): Term =>
      ite(and(isPublished(heap, at[0]!), allowed(chosen(...at))), chosen(...at), heap.fields.get(field)!(...at));
    thread.heap = redefine(scope, heap, [[field, body]]);
    thread.writes = [...thread.writes, { location: field, isPrivate: false, mayPublish: false }];
  }

  private claim(thread: Thread, instruction: Of<'assume' | 'assert'>, span: Span): void {
    const { formula } = instruction;
    this.prepare(thread, formula, span);
    const text = printExpression(formula);
    const defined = isDefined(this.scope, formula, this.view(thread));
    const bounded = someSubexpression(formula, ({ kind }) => kind === 'element') ? ' and within bounds' : '';
    this.require(thread, span, 'memory-safety', defined, `${text} reads through no NULL pointer${bounded}`);
    const holds = this.value(thread, formula);
    if (instruction.kind === 'assume') return thread.path.assume(holds);
    const written = formula.kind === 'bool' ? 'this assertion holds' : `${text} holds`;
    const { purpose } = instruction;
    this.require(thread, span, purpose?.kind ?? 'assertion', holds, purpose?.description ?? written);
  }
}
