import { type Term, TRUE } from '../../logic/term.js';
import { use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Claim, Point } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import { someSubexpression } from '../../program/traversal.js';
import type { Span } from '../../syntax/span.js';
import { type Operation, seesInterference } from '../analysis.js';
import { assumePrivacy, assumeRely } from '../facts/rely.js';
import { StateFacts } from '../facts/state.js';
import { ThreadFacts } from '../facts/thread.js';
import { Transition } from '../facts/transition.js';
import { sortOf } from '../horn/signature.js';
import { StepInstances } from '../instantiate/step.js';
import { ThreadInstances } from '../instantiate/thread.js';
import type { OutlineSchema } from '../plan.js';
import type { Scope } from '../scope.js';
import { applicationOf } from '../symbolic/application.js';
import { Block } from '../symbolic/block.js';
import { evaluate } from '../symbolic/evaluate.js';
import { arbitraryHeap, read } from '../symbolic/heap.js';
import { History } from '../symbolic/history.js';
import { closureAt, publish } from '../symbolic/publication.js';
import { fork, type Thread, type Write } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';
import { checkLocalInvariants } from './local-invariants.js';
import { checkHypotheses, checkInvariants, checkRely } from './preservation.js';
import { SkolemTerms } from './skolem-terms.js';
import { checkEffect, checkFlow, effectOn } from './write.js';

const GHOSTS_OF_THE_HEAP = ['flows', 'has-flow', 'flow-range', 'member', 'published'];

const writtenAt = ({ instruction }: Point): readonly Claim[] =>
  instruction.kind === 'loop' ? instruction.invariants : [];

/** The clauses of one operation, from its call or from a cut point up to the next ones. */
export class OperationBlock extends Block {
  protected readonly facts: ThreadFacts;
  protected readonly instances: ThreadInstances;
  protected readonly outlines: ReadonlyMap<Point, OutlineSchema>;

  constructor(
    scope: Scope,
    readonly operation: Operation,
    protected readonly start: Point,
  ) {
    super(scope, operation.procedure);
    this.facts = new ThreadFacts(scope, new StateFacts(scope), operation.contract.key);
    this.instances = new ThreadInstances(scope, operation, this.facts);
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

  /** A thread at the start, with any values and history in any heap. At the call, its ghosts are as the contract says. */
  protected arbitraryThread(): Thread {
    const { scope, start } = this;
    const { names, signature } = scope;
    const heap = arbitraryHeap(scope);
    const values = new Map(this.liveAt(start).map((v) => [v, names.fresh(v.name, sortOf(v.type))]));
    const history = History.arbitrary(scope, heap, signature.SELF);
    const path = scope.clauses.emptyPath();
    const nothing = { focus: [], allocated: [], writes: [] };
    const thread: Thread = { path, values, heap, settled: heap, history, earlier: [heap], upToDate: true, ...nothing };
    path.assume(...this.facts.keysOf(thread).flatMap((key) => signature.isKey(key).args));
    path.pass(start.span, start.id > 0 ? 'is reached, with its invariant' : 'is called');
    if (start.id === 0)
      for (const [ghost, initial] of this.operation.contract.ghosts)
        if (initial) values.set(ghost, this.value(thread, initial));
    return thread;
  }

  // An outline is stable, and the call may be at any time, so the first step needs no interference before it.
  protected enter(): Thread {
    const { scope, start } = this;
    const thread = this.arbitraryThread();
    this.assumeAt(thread, start);
    const outline = this.outlines.get(start);
    if (!outline) return thread;
    thread.path.apply(applicationOf(scope, outline, this.view(thread)));
    for (const { formula, span } of writtenAt(start)) {
      this.prepare(thread, formula, span);
      thread.path.assume(this.value(thread, formula));
    }
    return thread;
  }

  protected ownNodesAt(thread: Thread, point: Point): Term[] {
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

  protected assumeAt(thread: Thread, point: Point): void {
    this.instances.assumeAt(thread, point, this.ownNodesAt(thread, point));
  }

  /** Lets other threads run. */
  protected interfere(thread: Thread, point: Point): void {
    const { scope, instances } = this;
    const own = this.ownNodesAt(thread, point);
    const heap = arbitraryHeap(scope, thread.heap, own);
    const nodes = instances.nodesAt(thread, point, own);
    for (const node of own) assumePrivacy(scope, thread.path, thread.heap, heap, node);
    const shared = instances.withoutPrivate(thread, point, nodes);
    assumeRely(scope, thread.path, thread.settled, heap, shared, this.facts.keysOf(thread)[0]);
    thread.heap = thread.settled = heap;
    thread.history = thread.history.afterSteps(heap);
    thread.earlier = [...thread.earlier, heap];
    thread.focus = nodes.filter((node) => node.args.length === 0);
    if (point.successors[0]?.instruction.kind !== 'stub') this.assumeAt(thread, point);
  }

  protected begin(thread: Thread, point: Point): void {
    thread.begin = point;
    if (!seesInterference(this.scope, this.operation, point)) return;
    if (!thread.upToDate) this.interfere(thread, point);
    else this.assumeAt(thread, point);
    thread.upToDate = false;
  }

  protected end(thread: Thread): void {
    const begin = thread.begin!;
    if (thread.writes.some(({ isPrivate }) => !isPrivate)) this.commit(thread, begin);
    checkLocalInvariants(this, thread, begin.span, (node) => this.instances.assumeOf(thread, [node]));
    thread.writes = [];
    thread.begin = undefined;
    this.instances.assumeHypotheses(thread, [], false);
  }

  /** Ends a step that wrote shared memory. */
  protected commit(thread: Thread, begin: Point): void {
    const { scope, operation } = this;
    const { path, focus } = thread;
    const writes = thread.writes.filter(({ isPrivate }) => !isPrivate);
    const publication = publish(scope, thread.heap, writes, operation.ownership.linked ? scope.plan.nesting : 0);
    const step = new Transition(scope, this.facts.state, thread.settled, publication, writes);
    const instances = new StepInstances(scope, step, this.instances.keysAt(thread, []));
    scope.clauses.probes.push({ point: begin, body: path.body() });

    scope.clauses.forWrite(operation.procedure, begin, () => {
      const description = 'this step leaves no pointer from a published node to an unpublished one';
      if (publication.closed !== TRUE) step.assumeClosure(path, instances.near);
      path.assume(...writes.filter(({ index }) => index).map((cell) => closureAt(scope, step.before, cell)));
      this.require(thread, begin.span, 'memory-safety', publication.closed, description);
      if (scope.abstraction.stepsLookBack) this.instances.assumeHypotheses(thread);
      instances.assumeFirst(path, focus);
      const site = this.site(fork({ ...thread, heap: step.before }), begin.span);
      this.checkWrite(thread, new SkolemTerms(scope, step, instances, site));
    });

    if (step.reroutes) instances.assumeAround(path, focus, instances.keptKeys);
    const view = this.viewAfter(thread, step);
    const values = new Map(thread.values);
    for (const [ghost, update] of operation.contract.updates)
      values.set(ghost, scope.names.abbreviate(ghost.name, evaluate(scope, update, view)));
    Object.assign(thread, { values, heap: step.after, settled: step.after, history: view.history });
    thread.earlier = [...thread.earlier, step.after];
    // Otherwise this waits until it is needed, since the next interference usually comes first.
    if (!scope.plan.thorough && !(scope.plan.flowModel?.levels && step.reroutes)) return;
    this.instances.assumeOf(thread, focus);
    if (step.reroutes) this.facts.assumeInvariants(thread, focus, instances.keptKeys);
  }

  /** What a write owes. The thread has not yet settled in `skolem.step.after`, so nothing is assumed of that heap. */
  protected checkWrite(thread: Thread, skolem: SkolemTerms): void {
    const { scope } = this;
    checkFlow(scope, skolem);
    const { contract } = this.operation;
    const after = this.viewAfter(thread, skolem.step);
    thread.path.assume(...checkEffect(scope, skolem, contract, after));
    checkRely(scope, skolem);
    checkHypotheses(scope, skolem, (key) => effectOn(scope, contract, after, key));
    checkInvariants(scope, skolem);
  }

  protected viewAfter(thread: Thread, { before, after }: Transition) {
    return { ...this.view(thread), heap: after, before, history: thread.history.afterStep(after) };
  }

  protected access(thread: Thread, place: Place, value?: Term, target?: Variable): void {
    this.instances.assumeForAccess(thread, place, value, target);
  }

  protected prepare(thread: Thread, formula: Expression, span: Span): void {
    const isMidway = thread.writes.some(({ isPrivate }) => !isPrivate);
    if (isMidway && someSubexpression(formula, ({ kind }) => GHOSTS_OF_THE_HEAP.includes(kind)))
      throw new Unsupported('flow and publication cannot be tested after a write in the same atomic step', span);
    this.instances.assumeForFormula(thread, formula);
  }

  protected arrive(thread: Thread, cut: Point): void {
    if (thread.begin)
      throw new Unsupported('a loop inside an atomic block must have a small, constant number of rounds', cut.span);
    this.establish(thread, cut, 'outline', cut === this.start ? 'is kept by the loop body' : 'holds on arrival');
  }

  protected establish(thread: Thread, cut: Point, kind: 'outline' | 'interference', how: string): void {
    const { scope } = this;
    this.assumeAt(thread, cut);
    this.instances.assumeHypotheses(thread);
    const goals = writtenAt(cut).map(({ formula, span }) => {
      this.prepare(thread, formula, span);
      const description = `the invariant ${printExpression(formula)} ${how}`;
      return { formula: this.value(thread, formula), span, description };
    });
    const site = this.site(thread, cut.span);
    scope.clauses.demand(site, kind, goals, `the written loop invariant ${how}`);
    const head = applicationOf(scope, this.outlines.get(cut)!, this.view(thread));
    scope.clauses.derive(site, kind, `the proof outline at this point ${how}`, head);
  }

  protected finish(thread: Thread, point: Point, results: readonly Expression[]): void {
    const { instances } = this;
    const { span } = point;
    const demands = this.operation.contract
      .returning(results)
      .filter(({ formula }) => this.value(thread, formula) !== TRUE);
    if (demands.some(({ formula }) => someSubexpression(formula, ({ kind }) => kind === 'past' || kind === 'field'))) {
      instances.assumeOf(thread, [
        ...thread.focus,
        ...instances.nodesAt(thread, point, this.ownNodesAt(thread, point)),
      ]);
      const values = results.map((result) => this.value(thread, result));
      instances.assumeHypotheses(thread, values);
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
