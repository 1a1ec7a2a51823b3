// The clauses of one stretch of a call, from its start or a resting point to the next ones. Each universal relation must
// hold afterwards: of this call with any others, and of others alone if the stretch changed what they can see.
import { int, minus, plus, type Term } from '../../logic/term.js';
import { partsOf } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import type { Operation } from '../analysis.js';
import type { Site } from '../horn/clauses.js';
import { sortOf } from '../horn/signature.js';
import type { StepInstances } from '../instantiate/step.js';
import { OperationBlock } from '../obligations/operation.js';
import type { SkolemTerms } from '../obligations/skolem-terms.js';
import type { Scope } from '../scope.js';
import { shownValue } from '../symbolic/display.js';
import { cellOf } from '../symbolic/evaluate.js';
import type { Heap } from '../symbolic/heap.js';
import { memoryOf } from '../symbolic/memory.js';
import { unique, type Thread } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';
import { shownCall } from './display.js';
import { WorldFacts, type Rule } from './facts.js';
import type { Universal } from './plan.js';
import { raceGoals } from './races.js';
import { applicationIn, claimIn, type Call, type Instance, type World } from './world.js';

export class Stretch extends OperationBlock {
  private before!: WorldFacts;
  /** This call as it rested. One that has just begun has no record. */
  private resting: Call[] = [];
  /** The nodes that it held then. */
  private held: readonly Term[] = [];
  /** The terms on which its clauses instantiate what holds of all. */
  private near: Term[] = [];
  private readonly steps = new Map<Heap, StepInstances>();
  private readonly bystanders: Call[] = [];
  private readonly skolems = new Map<string, Term>();

  constructor(
    scope: Scope,
    operation: Operation,
    start: Point,
    private readonly rule: Rule,
  ) {
    super(scope, operation, start);
  }

  override encode(): void {
    const { scope, start, rule } = this;
    const thread = this.arbitraryThread();
    const tallies = new Map(
      rule.plan.tallies.map(({ variable }) => [variable, scope.names.fresh(variable.name, 'Int')]),
    );
    this.before = new WorldFacts(scope, rule, this.facts.state, { heap: thread.heap, tallies });
    this.resting = start.id > 0 ? [this.recordOf(thread, start)] : [];
    this.held = this.before.heldBy({ slots: [...thread.values.values()] });
    const indices = this.resting.flatMap(({ slots }) => rule.plan.indexSlots.map((slot) => slots[slot]!));
    this.assumeAt(thread, start);
    this.before.assumeTallies(thread.path, this.resting);
    this.assumeNear(thread, [...this.held, ...indices, ...this.facts.state.valuesOf(thread.heap, rule.plan.instances)]);

    // A record holds for as long as its call rests, so this covers the steps of others too.
    for (const { formula, span } of start.instruction.kind === 'loop' ? start.instruction.invariants : []) {
      this.prepare(thread, formula, span);
      this.require(
        thread,
        span,
        'outline',
        this.value(thread, formula),
        `the invariant ${printExpression(formula)} holds at this loop`,
      );
    }
    if (rule.plan.excludesRaces && start.id > 0) {
      const { site, instance } = this.withBystanders(thread, start, 1, []);
      const goals = raceGoals(scope, rule.plan, this.before.world, this.resting[0]!, start, instance.calls[0]!);
      const shown = [...site.shown, ...shownCall(scope, rule.plan, thread.heap, instance.calls[0]!)];
      scope.clauses.demand({ ...site, shown }, 'race', goals, 'this step races with no other');
    }
    this.run(start, thread);
  }

  protected override isCut(point: Point): boolean {
    return this.rule.plan.records.has(point);
  }

  protected override interfere(): void {
    throw new Error('a stretch has two steps that others can notice');
  }

  protected override access(thread: Thread, place: Place, value?: Term, target?: Variable): void {
    super.access(thread, place, value, target);
    const { index } = cellOf(this.scope, place, this.view(thread));
    const isNewNode = place.kind === 'element' && value && this.scope.signature.structOf(value);
    if (index) this.assumeNear(thread, isNewNode ? [index, value] : [index]);
  }

  protected override prepare(thread: Thread, formula: Expression, span: Span): void {
    super.prepare(thread, formula, span);
    const remembered = partsOf(formula).flatMap((part) => (part.kind === 'past' ? memoryOf(part.body).args : []));
    this.assumeNear(
      thread,
      remembered.map((arg) => this.value(thread, arg)).filter(({ sort }) => sort === 'Int'),
    );
  }

  protected override checkWrite(thread: Thread, skolem: SkolemTerms): void {
    super.checkWrite(thread, skolem);
    this.steps.set(skolem.step.after, skolem.instances);
  }

  protected override arrive(thread: Thread, rest: Point): void {
    if (thread.begin) throw new Unsupported('the prover does not support a loop inside an atomic block', rest.span);
    this.assumeAt(thread, rest);
    this.leave(thread, rest, this.recordOf(thread, rest));
  }

  protected override finish(thread: Thread, point: Point, results: readonly Expression[]): void {
    super.finish(thread, point, results);
    this.leave(thread, point);
  }

  private assumeNear({ path }: Thread, terms: readonly Term[]): void {
    this.near = unique([...this.near, ...terms]);
    this.before.assumeUniversals(path, this.resting, this.near);
  }

  private recordOf({ values, history }: Thread, rest: Point): Call {
    const { signature } = this.scope;
    const { rests, records, slots } = this.rule.plan;
    const live = this.liveAt(rest);
    const valueOf = (slot: Variable, variable?: Variable): Term =>
      variable && live.includes(variable) ? values.get(variable)! : signature.zero(sortOf(slot.type));
    const record = records.get(rest)!;
    return {
      at: int(rests.indexOf(rest)),
      self: signature.SELF,
      history,
      slots: slots.map((slot, index) => valueOf(slot, record[index])),
    };
  }

  private leave(thread: Thread, point: Point, arrived?: Call): void {
    const { scope, before, rule } = this;
    const weightOf = (tally: Rule['plan']['tallies'][number], call?: Call): Term =>
      call ? before.weight(tally, call.at) : int(0);
    const changes = rule.plan.tallies.map((tally) => minus(weightOf(tally, arrived), weightOf(tally, this.resting[0])));
    const tallies = new Map(
      rule.plan.tallies.map(({ variable }, index) => {
        const count = before.world.tallies.get(variable)!;
        return [variable, changes[index] === int(0) ? count : plus(count, changes[index]!)];
      }),
    );
    const after: World = { heap: thread.heap, tallies };
    const wrote = thread.settled !== before.world.heap;
    const isVisible = wrote || changes.some((change) => change !== int(0));
    const sites = new Map<string, { site: Site; instance: Instance }>();
    const among = (count: number, { others }: Universal) => {
      const key = `${count} ${others.map(({ type }) => sortOf(type)).join()}`;
      if (!sites.has(key)) sites.set(key, this.withBystanders(thread, point, count, others));
      const { site, instance } = sites.get(key)!;
      const calls = instance.calls.map((call) =>
        wrote ? { ...call, history: call.history.afterStep(thread.settled) } : call,
      );
      return { site, instance: { ...instance, calls } };
    };

    for (const schema of rule.plan.schemas) {
      const { length } = schema.calls;
      for (let position = 0; arrived && position < length; position++) {
        const { site, instance } = among(length - 1, schema);
        const head = applicationIn(scope, after, schema, {
          ...instance,
          calls: instance.calls.toSpliced(position, 0, arrived),
        });
        scope.clauses.derive(
          site,
          'outline',
          `${schema.description} holds when this call gets to line ${point.span.start.line}`,
          head,
        );
      }
      if (!isVisible) continue;
      const { site, instance } = among(length, schema);
      const head = applicationIn(scope, after, schema, instance);
      scope.clauses.derive(
        site,
        length > 0 ? 'interference' : 'node-invariant',
        `this step keeps ${schema.description}`,
        head,
      );
    }
    for (const claim of wrote ? rule.claims : []) {
      const { site, instance } = among(0, claim);
      const formula = claimIn(scope, after, claim, instance);
      const description = `this step keeps the invariant ${printExpression(claim.formula)}`;
      scope.clauses.demand(site, 'node-invariant', [{ formula, description, span: claim.span }]);
    }
  }

  /** A branch of the path that also has some other calls, and arbitrary values for these subjects, in view. */
  private withBystanders(thread: Thread, point: Point, count: number, subjects: readonly Variable[]) {
    const { scope, before, rule, bystanders, skolems } = this;
    const { signature, names } = scope;
    const { heap } = before.world;
    while (bystanders.length < count) bystanders.push(before.arbitraryCall());
    const calls = bystanders.slice(0, count);
    const others = subjects.map(({ type }, index) => {
      const key = `${index} ${sortOf(type)}`;
      if (!skolems.has(key)) skolems.set(key, names.fresh(type.kind === 'int' ? 'anyInt' : 'anyNode', sortOf(type)));
      return skolems.get(key)!;
    });

    const path = thread.path.fork();
    const threads = [{ self: signature.SELF, holds: [...this.held, ...thread.allocated] }];
    for (const call of calls) {
      before.assumeApart(path, call, threads);
      threads.push({ self: call.self, holds: before.heldBy(call) });
    }
    const everyone = [...this.resting, ...calls];
    const inSlots = (slots: readonly number[]): Term[] =>
      calls.flatMap((call) => slots.map((slot) => call.slots[slot]!));
    const theirs = calls.flatMap(({ slots }) => slots.filter((slot) => signature.structOf(slot)));
    const terms = unique([
      ...others,
      ...others.flatMap((term) => before.targetsOf(term)),
      ...theirs,
      ...inSlots(rule.plan.indexSlots),
    ]);
    before.assumeTallies(path, everyone);
    before.assumeUniversals(path, everyone, unique([...this.near, ...terms]));
    const nodes = terms.filter((term) => signature.structOf(term));
    if (scope.plan.flowModel && nodes.length > 0) {
      this.facts.state.assumeInvariants(path, heap, nodes, inSlots(rule.plan.keySlots));
      this.steps.get(thread.settled)?.assumeAround(path, nodes, inSlots(rule.plan.keySlots));
    }

    const base = this.site(thread, this.stepOf(thread) ?? point.span);
    const shown = others.flatMap((term, index) =>
      shownValue(scope, heap, `${term.sort === 'Int' ? 'anyInt' : 'anyNode'}${index || ''}`, term),
    );
    return { site: { ...base, path, shown: [...base.shown, ...shown] }, instance: { calls, others } };
  }

  private stepOf(thread: Thread) {
    return thread.path
      .body()
      .flatMap(({ waypoints }) => waypoints)
      .findLast(({ span }) => this.stepSpans.has(span))?.span;
  }

  private readonly stepSpans = new Set<Point['span']>();

  protected override begin(thread: Thread, point: Point): void {
    const wasFirst = thread.upToDate;
    super.begin(thread, point);
    if (wasFirst && !thread.upToDate) this.stepSpans.add(point.span);
  }
}
