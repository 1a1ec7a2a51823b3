import { type Term, TRUE } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import { someSubexpression } from '../../program/traversal.js';
import type { Claim, Point } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import { type Operation, seesInterference } from '../analysis.js';
import { Block } from '../symbolic/block.js';
import { chainExtension } from '../flow/chain.js';
import { cellOf, evaluate, type FlowAtom } from '../symbolic/evaluate.js';
import { pointee, presentParts, use } from '../../program/builders.js';
import { arbitraryHeap, read } from '../symbolic/heap.js';
import { closureAt } from '../symbolic/publication.js';
import { History } from '../symbolic/history.js';
import { recall } from '../instantiate/hypothesis.js';
import { checkLocalInvariants } from './local-invariants.js';
import type { OutlineSchema } from '../plan.js';
import { applicationOf } from '../horn/relations.js';
import { assumePrivacy, assumeRely } from '../instantiate/rely.js';
import type { Scope } from '../scope.js';
import { sortOf } from '../horn/signature.js';
import { fork, type Thread, unique, type Write } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';
import { commit } from './write.js';

const GHOSTS_OF_THE_HEAP = ['flows', 'has-flow', 'flow-range', 'member', 'published'];

const writtenAt = ({ instruction }: Point): readonly Claim[] =>
  instruction.kind === 'loop' ? instruction.invariants : [];

/** The clauses of one operation, from its call or from a cut point up to the next ones. */
export class OperationBlock extends Block {
  private readonly outlines: ReadonlyMap<Point, OutlineSchema>;
  /** The node that each pointer was read from, if the operation may write it somewhere else. */
  private readonly sources = new Map<Term, Term>();

  constructor(
    scope: Scope,
    readonly operation: Operation,
    private readonly start: Point,
  ) {
    super(scope, operation.procedure);
    this.outlines = new Map(scope.plan.outlines.map((schema) => [schema.point, schema]));
  }

  encode(): void {
    const thread = this.enter();
    if (this.isCut(this.start)) {
      const later = fork(thread);
      this.interfere(later, this.start);
      this.establish(later, this.start, 'interference', 'survives the steps of other threads');
    }
    this.run(this.start, thread);
  }

  /** The operation's key, if it has one. */
  keys({ values }: Thread): Term[] {
    const { key } = this.operation.contract;
    return key ? [values.get(key)!] : [];
  }

  /** Assumes what always holds, of these nodes in the last settled heap. */
  learn(thread: Thread, nodes: readonly Term[]): void {
    const keys = this.keys(thread);
    thread.focus = unique([...thread.focus, ...nodes]);
    this.knowledge.learn(thread.path, thread.settled, nodes, keys);
    if (keys[0]) this.knowledge.recollect(thread.path, thread.history, nodes, keys[0], thread.focus);
    if (this.scope.plan.thorough) this.knowledge.learnPairs(thread.path, thread.settled, nodes, thread.focus);
  }

  protected liveAt(point: Point): readonly Variable[] {
    return this.operation.liveAt(point);
  }

  protected isCut(point: Point): boolean {
    return this.outlines.has(point);
  }

  protected classify(point: Point, value?: Expression): Pick<Write, 'isPrivate' | 'mayPublish'> {
    const { ownership } = this.operation;
    return { isPrivate: ownership.privateAccesses.has(point), mayPublish: !!value && ownership.mayBeOwn(value) };
  }

  // An outline is stable, and the call may be at any time, so the first step needs no interference before it.
  private enter(): Thread {
    const { scope, start } = this;
    const { names, signature } = scope;
    const heap = arbitraryHeap(scope);
    const values = new Map(this.liveAt(start).map((v) => [v, names.fresh(v.name, sortOf(v.type))]));
    const history = History.arbitrary(scope, heap, signature.SELF);
    const path = scope.clauses.emptyPath();
    const nothing = { focus: [], allocated: [], writes: [] };
    const thread: Thread = { path, values, heap, settled: heap, history, earlier: [heap], upToDate: true, ...nothing };
    path.assume(...this.keys(thread).flatMap((key) => signature.isKey(key).args));
    const outline = this.outlines.get(start);
    path.pass(start.span, outline ? 'is reached, with its invariant' : 'is called');
    if (!outline)
      for (const [ghost, initial] of this.operation.contract.ghosts)
        if (initial) values.set(ghost, this.value(thread, initial));
    this.learnAt(thread, start);
    if (!outline) return thread;
    path.apply(applicationOf(scope, outline, this.view(thread)));
    for (const { formula, span } of writtenAt(start)) {
      this.prepare(thread, formula, span);
      path.assume(this.value(thread, formula));
    }
    return thread;
  }

  /** The nodes that may be private to the thread, among those that it holds or can reach. */
  private ownNodesAt(thread: Thread, point: Point): Term[] {
    const { ownership } = this.operation;
    const held = this.liveAt(point)
      .map(use)
      .filter(ownership.mayBeOwn)
      .map((pointer) => this.value(thread, pointer));
    if (!ownership.linked) return held;
    const targets = held.flatMap((node) => {
      const links = this.scope.signature.structOf(node)!.fields.filter(({ type }) => type.kind === 'pointer');
      return links.map((field) => read(thread.heap, field, node));
    });
    return [...thread.allocated, ...targets, ...held];
  }

  /** The nodes worth knowing about at a point. The thread holds each, or can reach it. */
  private nodesAt(thread: Thread, point: Point): Term[] {
    const { plan, signature } = this.scope;
    const pointers = this.liveAt(point).map(use).filter(pointee);
    const targets = pointers.flatMap((pointer) =>
      plan.lookahead
        .filter(({ struct }) => struct === pointee(pointer))
        .map((field) => read(thread.heap, field, this.value(thread, pointer))),
    );
    const held = [...pointers, ...plan.anchors].map((pointer) => this.value(thread, pointer));
    const own = this.ownNodesAt(thread, point);
    const released = thread.focus.filter((node) => !held.includes(node) && node.args.length === 0);
    const sources = held.map((node) => this.sources.get(node));
    const retained = released.filter(
      (node, index) => index >= released.length - plan.retained || sources.includes(node),
    );
    return unique([...retained, ...own, ...targets, ...held]).filter((node) => signature.isNil(node) !== TRUE);
  }

  /** The relations say nothing about private nodes. */
  private withoutPrivate({ values }: Thread, point: Point, nodes: readonly Term[]): Term[] {
    const own = [...this.operation.ownership.privateAt(point)].map((variable) => values.get(variable));
    return nodes.filter((node) => !own.includes(node));
  }

  private learnAt(thread: Thread, point: Point): void {
    const nodes = this.nodesAt(thread, point);
    thread.focus = unique([...thread.focus, ...nodes]);
    this.learn(thread, this.withoutPrivate(thread, point, nodes));
  }

  /** Lets other threads run. */
  private interfere(thread: Thread, point: Point): void {
    const { scope } = this;
    const own = this.ownNodesAt(thread, point);
    const heap = arbitraryHeap(scope, thread.heap, own);
    const nodes = this.nodesAt(thread, point);
    for (const node of own) assumePrivacy(scope, thread.path, thread.heap, heap, node);
    assumeRely(
      scope,
      thread.path,
      thread.settled,
      heap,
      this.withoutPrivate(thread, point, nodes),
      this.keys(thread)[0],
    );
    thread.heap = thread.settled = heap;
    thread.history = thread.history.afterSteps(heap);
    thread.earlier = [...thread.earlier, heap];
    thread.focus = nodes.filter((node) => node.args.length === 0);
    if (point.successors[0]?.instruction.kind !== 'stub') this.learnAt(thread, point);
  }

  protected begin(thread: Thread, point: Point): void {
    thread.begin = point;
    if (!seesInterference(this.scope, this.operation, point)) return;
    if (!thread.upToDate) this.interfere(thread, point);
    else this.learnAt(thread, point);
    thread.upToDate = false;
  }

  protected end(thread: Thread): void {
    const begin = thread.begin!;
    if (thread.writes.some(({ isPrivate }) => !isPrivate)) commit(this, thread, begin);
    checkLocalInvariants(this, thread, begin.span);
    thread.writes = [];
    thread.begin = undefined;
    recall(this, thread, [], false);
  }

  protected access(thread: Thread, place: Place, value?: Term, target?: Variable): void {
    const { scope } = this;
    const cell = cellOf(scope, place, this.view(thread));
    const { node } = cell;
    if (node) this.learn(thread, [node]);
    if (!value || !scope.signature.structOf(value)) return;
    const { settled, path } = thread;
    if (place.kind !== 'global') path.assume(closureAt(scope, settled, cell));
    if (node) {
      if (target && this.operation.relinked.has(target)) this.sources.set(value, node);
      if (cell.location === scope.plan.chain?.rule.field)
        path.assume(
          ...thread.focus
            .filter(({ sort }) => sort === node.sort)
            .map((from) => chainExtension(scope, settled, from, node)),
        );
    }
    this.learn(thread, [value]);
  }

  protected prepare(thread: Thread, formula: Expression, span: Span): void {
    const { lemmas } = this.knowledge;
    const midway = thread.writes.some(({ isPrivate }) => !isPrivate);
    if (midway && someSubexpression(formula, ({ kind }) => GHOSTS_OF_THE_HEAP.includes(kind)))
      throw new Unsupported('flow and publication cannot be tested after a write in the same atomic step', span);
    const parts = presentParts(formula);
    for (const part of parts)
      if (part.kind === 'element' || (part.kind === 'field' && part.field.type.kind !== 'array'))
        this.access(thread, part, this.value(thread, part));
    if (parts.some(({ kind }) => kind === 'past') && !midway) recall(this, thread, []);
    const atoms: FlowAtom[] = [];
    evaluate(this.scope, formula, { ...this.view(thread), atoms });
    if (!lemmas || atoms.length === 0) return;
    const witnesses = atoms.map((atom) => lemmas.witness(atom));
    const keys = unique([...this.keys(thread), ...witnesses.map(({ key }) => key)]);
    this.knowledge.learn(
      thread.path,
      thread.settled,
      unique([...thread.focus, ...atoms.map(({ node }) => node)]),
      keys,
    );
    thread.path.assume(...witnesses.flatMap(({ facts }) => facts));
    for (const atom of atoms) thread.path.assume(...keys.map((key) => lemmas.instance(atom, key)));
  }

  protected arrive(thread: Thread, cut: Point): void {
    if (thread.begin) throw new Unsupported('the prover does not support a loop inside an atomic block', cut.span);
    this.establish(thread, cut, 'outline', cut === this.start ? 'is kept by the loop body' : 'holds on arrival');
  }

  private establish(thread: Thread, cut: Point, kind: 'outline' | 'interference', how: string): void {
    const { scope } = this;
    const schema = this.outlines.get(cut)!;
    this.learnAt(thread, cut);
    recall(this, thread, []);
    const goals = writtenAt(cut).map(({ formula, span }) => {
      this.prepare(thread, formula, span);
      return {
        formula: this.value(thread, formula),
        span,
        description: `the invariant ${printExpression(formula)} ${how}`,
      };
    });
    const site = this.site(thread, cut.span);
    scope.clauses.demand(site, kind, goals, `the written loop invariant ${how}`);
    scope.clauses.derive(
      site,
      kind,
      `the proof outline at this point ${how}`,
      applicationOf(scope, schema, this.view(thread)),
    );
  }

  protected finish(thread: Thread, point: Point, results: readonly Expression[]): void {
    const { span } = point;
    const demands = this.operation.contract
      .returning(results)
      .filter(({ formula }) => this.value(thread, formula) !== TRUE);
    if (demands.some(({ formula }) => someSubexpression(formula, ({ kind }) => kind === 'past' || kind === 'field'))) {
      this.learn(thread, [...thread.focus, ...this.nodesAt(thread, point)]);
      recall(
        this,
        thread,
        results.map((result) => this.value(thread, result)),
      );
    }
    const goals = demands.map(({ formula, description }) => ({
      formula: this.value(thread, formula),
      description,
      span,
    }));
    const summary = `${this.procedure.name} returns a result that its linearization point justifies`;
    this.scope.clauses.demand(this.site(thread, span), 'linearization', goals, summary);
    this.scope.clauses.probes.push({ point, body: thread.path.body() });
  }
}
