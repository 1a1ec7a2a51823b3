import type { ClauseKind } from '../../logic/horn.js';
import { and, distinct, equal, ite, not, type Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { locationOf } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import type { Site } from '../horn/clauses.js';
import { shownValues } from './display.js';
import { evaluate, isDefined, type View } from './evaluate.js';
import { isPublished, isShared, read, withFields, write, writeGlobal } from './heap.js';
import { Knowledge } from '../instantiate/knowledge.js';
import { merge } from './merge.js';
import type { Scope } from '../scope.js';
import { nodeSort, sortOf } from '../horn/signature.js';
import { fork, type Thread, type Write } from './thread.js';
import { Unsupported } from '../unsupported.js';

type Of<Kind extends Instruction['kind']> = Instruction & { readonly kind: Kind };

/** How many local instructions may be repeated for each path that reaches them. */
const SHORT_TAIL = 10;

/** Executes a loop-free piece of a procedure symbolically. Subclasses say what steps, cut points and returns mean. */
export abstract class Block {
  readonly knowledge: Knowledge;

  constructor(
    readonly scope: Scope,
    protected readonly procedure: Procedure,
  ) {
    this.knowledge = new Knowledge(scope);
  }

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
      this.execute(thread, point);
      point.successors.forEach((next, index) => {
        const moved = point.successors.length > 1 ? this.take(fork(thread), point, index) : thread;
        if (!moved) return;
        if (this.isCut(next)) return this.arrive(moved, next);
        // Only loop heads, which are cut points, have edges from later points.
        if (next.id <= point.id) throw new Error('a cycle passes no cut point');
        if (this.isNearlyDone(next)) advance(moved, next);
        else waiting.set(next, [...(waiting.get(next) ?? []), moved]);
      });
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
        return;
      case 'begin':
        thread.path.pass(span);
        return this.begin(thread, point);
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
        return this.allocate(thread, instruction.target);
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
        return this.claim(thread, instruction, span);
      case 'return':
        return this.finish(thread, point, instruction.values);
    }
  }

  private assign(thread: Thread, target: Variable, value: Term): void {
    thread.values = new Map(thread.values).set(target, this.scope.names.abbreviate(target.name, value));
  }

  private load(thread: Thread, point: Point, place: Place): Term {
    this.access(thread, place);
    if (place.kind === 'field') {
      const node = this.value(thread, place.node);
      const name = printExpression(place.node);
      this.require(thread, point.span, 'memory-safety', not(this.scope.signature.isNil(node)), `${name} is not NULL`);
      if (this.classify(point).isPrivate) {
        const description = `${name} is still private to this thread`;
        this.require(thread, point.span, 'interference', not(isPublished(thread.heap, node)), description);
      }
    }
    return this.value(thread, place);
  }

  private store(thread: Thread, point: Point, place: Place, value: Term, source?: Expression): void {
    const kind = this.classify(point, source);
    const node = place.kind === 'field' ? this.value(thread, place.node) : undefined;
    if (place.kind === 'global') thread.heap = writeGlobal(this.scope, thread.heap, place.global, value);
    else thread.heap = write(this.scope, thread.heap, node!, [[place.field, value]]);
    thread.writes = [...thread.writes, { location: locationOf(place), node, ...kind }];
  }

  private allocate(thread: Thread, target: Variable): void {
    const { names, signature } = this.scope;
    const node = names.fresh(target.name, sortOf(target.type));
    const existing = [signature.nil(node.sort), ...thread.values.values(), ...thread.focus, ...thread.allocated];
    thread.path.assume(not(isPublished(thread.heap, node)));
    for (const other of existing) if (other.sort === node.sort) thread.path.assume(distinct(node, other));
    const blanks = signature.structOf(node)!.fields.flatMap((field) => {
      const blank = signature.blank(field.type);
      return blank ? [[field, blank] as const] : [];
    });
    thread.heap = write(this.scope, thread.heap, node, blanks);
    thread.allocated = [...thread.allocated, node];
    this.assign(thread, target, node);
  }

  private stub(thread: Thread, { field }: Of<'stub'>, span: Span): void {
    if (thread.writes.some(({ isPrivate, mayPublish }) => mayPublish && !isPrivate))
      throw new Unsupported('a stub cannot follow the publication of a node in the same atomic step', span);
    const { scope } = this;
    const { heap } = thread;
    const chosen = scope.names.declare(
      `_any_${field.name}`,
      heap.version,
      [nodeSort(field.struct)],
      sortOf(field.type),
    );
    const allowed = (value: Term): Term => (field.type.kind === 'pointer' ? isShared(scope, heap, value) : and());
    const body = (x: Term): Term => ite(and(isPublished(heap, x), allowed(chosen(x))), chosen(x), read(heap, field, x));
    thread.heap = withFields(scope, heap, [[field, body]]);
    thread.writes = [...thread.writes, { location: field, isPrivate: false, mayPublish: false }];
  }

  private claim(thread: Thread, { kind, formula }: Of<'assume' | 'assert'>, span: Span): void {
    this.prepare(thread, formula, span);
    const text = printExpression(formula);
    const defined = isDefined(this.scope, formula, this.view(thread));
    this.require(thread, span, 'memory-safety', defined, `${text} reads through no NULL pointer`);
    const holds = this.value(thread, formula);
    if (kind === 'assume') thread.path.assume(holds);
    else
      this.require(
        thread,
        span,
        'assertion',
        holds,
        formula.kind === 'bool' ? 'this assertion holds' : `${text} holds`,
      );
  }
}
