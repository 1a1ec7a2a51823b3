import { type Term, TRUE } from '../../logic/term.js';
import { pointee, presentParts, use } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression, Place } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { variablesOf } from '../../program/traversal.js';
import type { Operation } from '../analysis.js';
import type { ThreadFacts } from '../facts/thread.js';
import type { Scope } from '../scope.js';
import { cellOf, evaluate, type FlowAtom, type View } from '../symbolic/evaluate.js';
import { read } from '../symbolic/heap.js';
import { type Thread, unique } from '../symbolic/thread.js';
import { likelyArguments } from './hypotheses.js';

/** The variables whose values an operation may write to shared memory. */
function relinkedIn({ procedure, sharedWrites }: Operation): Set<Variable> {
  const variables = new Set<Variable>();
  for (const point of procedure.points.toReversed()) {
    const { instruction: step } = point;
    const assigned =
      step.kind === 'assign' ? step.values.filter((_, index) => variables.has(step.targets[index]!)) : [];
    const values = step.kind === 'write' && sharedWrites.has(point) ? [step.value] : assigned;
    for (const variable of values.flatMap((value) => [...variablesOf(value)])) variables.add(variable);
  }
  return variables;
}

/** Chooses the nodes and keys on which a running call assumes what always holds. */
export class ThreadInstances {
  private readonly relinked: ReadonlySet<Variable>;
  /** The node that each pointer was read from, if the operation may write it somewhere else. */
  private readonly sources = new Map<Term, Term>();

  constructor(
    private readonly scope: Scope,
    private readonly operation: Operation,
    private readonly facts: ThreadFacts,
  ) {
    this.relinked = relinkedIn(operation);
  }

  private get isOfLeast(): boolean {
    return !!this.scope.abstraction.keyed?.ofLeast.includes(this.operation.procedure);
  }

  /** The operation's key. If that is the least one, the keys of these nodes may be it. */
  keysAt(thread: Thread, nodes: readonly Term[]): Term[] {
    if (!this.isOfLeast) return this.facts.keysOf(thread);
    const { settled } = thread;
    const atoms = nodes.flatMap((node) => this.facts.state.atomsOf(settled, node));
    const own = atoms.flatMap((atom) =>
      atom.kind === 'has-flow' ? [] : atom.kind === 'flows' ? [atom.key] : [atom.low],
    );
    return unique([settled.flow!.least(), ...own]);
  }

  /** Assumes the invariants and the hypotheses about nodes, of these nodes and the operation's key. */
  assumeOf(thread: Thread, nodes: readonly Term[]): void {
    const { facts } = this;
    thread.focus = unique([...thread.focus, ...nodes]);
    facts.assumeInvariants(thread, this.isOfLeast ? thread.focus : nodes, this.keysAt(thread, thread.focus));
    const companions = this.scope.plan.companions?.flatMap((variable) => thread.values.get(variable) ?? []);
    facts.assumeNodeHypotheses(thread, nodes, companions ?? thread.focus);
    if (this.scope.plan.thorough) facts.assumePairs(thread, nodes, thread.focus);
  }

  /** The nodes worth knowing about at a point, where those of `own` may be private. */
  nodesAt(thread: Thread, point: Point, own: readonly Term[]): Term[] {
    const { plan, signature } = this.scope;
    const pointers = this.operation.liveAt(point).map(use).filter(pointee);
    const targets = pointers.flatMap((pointer) =>
      plan.lookahead
        .filter(({ struct }) => struct === pointee(pointer))
        .map((field) => read(thread.heap, field, this.value(thread, pointer))),
    );
    const held = [...pointers, ...plan.anchors].map((pointer) => this.value(thread, pointer));
    const released = thread.focus.filter((node) => !held.includes(node) && node.args.length === 0);
    const sources = held.map((node) => this.sources.get(node));
    const retained = released.filter(
      (node, index) => index >= released.length - plan.retained || sources.includes(node),
    );
    return unique([...retained, ...own, ...targets, ...held]).filter((node) => signature.isNil(node) !== TRUE);
  }

  /** The relations say nothing about private nodes. */
  withoutPrivate({ values }: Thread, point: Point, nodes: readonly Term[]): Term[] {
    const own = [...this.operation.ownership.privateAt(point)].map((variable) => values.get(variable));
    return nodes.filter((node) => !own.includes(node));
  }

  assumeAt(thread: Thread, point: Point, own: readonly Term[]): void {
    const nodes = this.nodesAt(thread, point, own);
    thread.focus = unique([...thread.focus, ...nodes]);
    this.assumeOf(thread, this.withoutPrivate(thread, point, nodes));
  }

  /** For a place that is about to be used, or from which `value` was read into `target`. */
  assumeForAccess(thread: Thread, place: Place, value?: Term, target?: Variable): void {
    const { scope, facts } = this;
    const cell = cellOf(scope, place, this.view(thread));
    const { node } = cell;
    if (node) this.assumeOf(thread, [node]);
    if (!value || !scope.signature.structOf(value)) return;
    if (place.kind !== 'global') facts.assumeClosure(thread, cell);
    if (node && target && this.relinked.has(target)) this.sources.set(value, node);
    if (node && cell.location === scope.plan.chain?.rule.field)
      for (const from of thread.focus) if (from.sort === node.sort) facts.assumeChainExtends(thread, from, node);
    this.assumeOf(thread, [value]);
  }

  /** For a formula that is about to be proved or used. */
  assumeForFormula(thread: Thread, formula: Expression): void {
    const parts = presentParts(formula);
    for (const part of parts)
      if (part.kind === 'element' || (part.kind === 'field' && part.field.type.kind !== 'array'))
        this.assumeForAccess(thread, part, this.value(thread, part));
    const isMidway = thread.writes.some(({ isPrivate }) => !isPrivate);
    if (parts.some(({ kind }) => kind === 'past') && !isMidway) this.assumeHypotheses(thread);
    const atoms: FlowAtom[] = [];
    evaluate(this.scope, formula, { ...this.view(thread), atoms });
    if (atoms.length === 0) return;
    const nodes = unique([...thread.focus, ...atoms.map(({ node }) => node)]);
    this.facts.assumeAtoms(thread, atoms, nodes, this.facts.keysOf(thread));
  }

  /** Instantiates the hypotheses that have parameters. Unless a `past` is wanted here, only the written ones. */
  assumeHypotheses(thread: Thread, results: readonly Term[] = [], isWanted = true): void {
    const { scope, facts } = this;
    const { whereWanted, elsewhere } = scope.plan.hypothesisInstances;
    const numbers = [...thread.values.values()].filter((value) => !scope.signature.structOf(value));
    const pool = unique([...results, ...facts.keysOf(thread), ...numbers.toReversed(), ...thread.focus.toReversed()]);
    for (const schema of scope.plan.hypotheses.filter(({ written }) => written || isWanted))
      for (const values of likelyArguments(scope, thread, schema.hypothesis, pool, isWanted ? whereWanted : elsewhere))
        facts.assumeHypothesis(thread, schema, values);
  }

  private view({ heap, values, history }: Thread): View {
    return { heap, values, history, self: this.scope.signature.SELF };
  }

  private value(thread: Thread, expression: Expression): Term {
    return evaluate(this.scope, expression, this.view(thread));
  }
}
