import type { Term } from '../../logic/term.js';
import type { Field } from '../../program/declarations.js';
import type { Transition } from '../facts/transition.js';
import type { Path } from '../horn/path.js';
import type { Scope } from '../scope.js';
import type { FlowAtom } from '../symbolic/evaluate.js';
import { flowAlong, type Heap, read } from '../symbolic/heap.js';
import { targetOf } from '../symbolic/publication.js';
import { unique } from '../symbolic/thread.js';

/** Chooses the nodes and keys on which the clauses of one write assume what held before it. */
export class StepInstances {
  /** The nodes that the step writes, links or unlinks. */
  readonly near: readonly Term[];
  /** The operation's own keys and the plan's extreme ones. */
  readonly keys: readonly Term[];
  /** The keys to follow past an arbitrary node. The operation's own seldom matters there. */
  readonly nodeKeys: readonly Term[];
  /** The old and new target of each write that may skip a chain. */
  private readonly skips: readonly (readonly [Term, Term])[];
  private readonly thorough: boolean;

  constructor(
    private readonly scope: Scope,
    private readonly step: Transition,
    readonly ownKeys: readonly Term[],
  ) {
    const { chain, thorough, extremeKeys } = scope.plan;
    const { facts, before, after, reroutes: moves } = step;
    const extremes = moves || (step.logical && thorough) ? facts.valuesOf(before, extremeKeys) : [];
    this.thorough = thorough;
    this.keys = [...ownKeys, ...extremes];
    this.nodeKeys = thorough || !moves || extremes.length === 0 ? this.keys : extremes;
    const linked = step.writes.filter(({ mayPublish }) => !mayPublish).flatMap((write) => targetOf(after, write) ?? []);
    this.near = unique([
      ...step.writes.flatMap(({ node }) => node ?? []),
      ...step.publication.nodes,
      ...unique([...linked, ...(step.moves ? this.rerouted() : []), ...this.reroutedAbove()]).map((node) =>
        scope.names.abbreviate('_near', node),
      ),
    ]);
    this.skips = step.turning
      .filter(({ location, mayPublish }) => location === chain?.rule.field && (!mayPublish || thorough))
      .map((write) => [targetOf(before, write)!, targetOf(after, write)!]);
  }

  /** Assumes enough to follow these keys through the step, past the near nodes and these. */
  assumeAround(path: Path, nodes: readonly Term[], keys: readonly Term[]): void {
    const { step } = this;
    if (step.guide) keys = unique([step.guide.key, step.guide.ownKey, ...keys]);
    step.assumeBefore(path, unique([...this.near, ...nodes]), keys, this.thorough);
    for (const [from, to] of this.skips)
      for (const node of [from, ...nodes.filter(step.facts.carriesFlow)])
        for (const key of keys) step.assumeChain(path, [from, to, node, key]);
  }

  /** What all clauses of the step share. */
  assumeFirst(path: Path, focus: readonly Term[]): void {
    const guided = this.step.guide ? this.lastOf(path, this.step.guide.key) : [];
    const ends = [...guided, ...this.ownKeys.flatMap((key) => this.lastOf(path, key))];
    const nodes = [...ends, ...(this.thorough ? focus : [])];
    this.assumeAround(path, nodes, [...this.keptKeys, ...this.keysOf(guided).slice(0, 1)]);
  }

  /** The keys that the writer goes on following. */
  get keptKeys(): readonly Term[] {
    return this.thorough ? this.keys : this.ownKeys;
  }

  /** For the contract's demands about an arbitrary key and these nodes. */
  assumeForEffect(path: Path, nodes: readonly Term[], key: Term): void {
    this.assumeAround(path, [...nodes, ...this.lastOf(path, key)], this.step.logical ? [...this.keys, key] : this.keys);
  }

  /** For the invariants of arbitrary nodes, whose flow atoms `assumeForInvariantAtoms` then decides. */
  assumeForInvariants(path: Path, nodes: readonly Term[]): void {
    this.step.assumeClosure(path, nodes);
    this.assumeAround(path, this.withTargets(nodes), this.nodeKeys);
    this.step.assumePairs(path, nodes.length > 1 || this.thorough ? nodes : [], [...nodes, ...this.near]);
  }

  assumeForInvariantAtoms(path: Path, nodes: readonly Term[], atoms: readonly FlowAtom[]): void {
    const needsWitness = (atom: FlowAtom): boolean =>
      this.thorough || atom.kind === 'flow-range' || nodes.includes(atom.node);
    if (atoms.length > 0 || this.thorough)
      this.decide(path, atoms, this.withTargets(nodes), this.nodeKeys, needsWitness);
  }

  assumeForRely(path: Path, nodes: readonly Term[], keys: readonly Term[], atoms: readonly FlowAtom[]): void {
    this.decide(
      path,
      atoms,
      this.withTargets(nodes),
      [...this.nodeKeys, ...keys],
      ({ along }) => this.thorough || !!along,
    );
  }

  /** For a hypothesis about these nodes and keys. Gives the nodes that it has looked at. */
  assumeForHypothesis(path: Path, nodes: readonly Term[], ownKeys: readonly Term[]): Term[] {
    const { facts, before, after } = this.step;
    const tracked = [...nodes, ...facts.valuesOf(before, this.scope.plan.anchors)];
    const keys = [...this.nodeKeys, ...ownKeys];
    this.step.assumeClosure(path, nodes);
    const ends = this.step.levels.flatMap(({ lemmas }) =>
      ownKeys.map((key) => this.step.assumeLast(path, key, lemmas)),
    );
    this.assumeAround(path, [...tracked, ...ends], keys);
    for (const {
      lemmas: { along },
    } of this.step.levels)
      for (const node of nodes.filter(facts.carriesFlow))
        this.step.assumeAtom(path, { kind: 'has-flow', heap: after, node, along }, keys);
    if (this.thorough && nodes.length > 1) {
      const atoms = nodes.filter(facts.carriesFlow).map((node): FlowAtom => ({ kind: 'has-flow', heap: after, node }));
      this.decide(path, atoms, tracked, keys, () => true);
    }
    return tracked;
  }

  /** For the demand that two arbitrary parents, with a key each, do not share a child. */
  assumeForParents(path: Path, parents: readonly [Term, Term], keys: readonly [Term, Term]): void {
    const { step } = this;
    step.facts.pathsOnly.add(keys[1]);
    this.assumeAround(path, parents, [...this.keys, ...keys]);
    step.assumeOneParent(path, parents, keys);
    for (const node of this.near.filter(step.facts.carriesFlow)) {
      step.assumeOneParent(path, [parents[0], node], keys);
      step.assumeOneParent(path, [node, parents[1]], keys);
    }
    const guide = step.guide?.key;
    if (!guide) return;
    step.assumeOneParent(path, parents, [guide, guide]);
    step.assumeOneParent(path, parents, [guide, keys[1]]);
    step.assumeOneParent(path, parents, [keys[0], guide]);
  }

  /** The keys that the invariants say reach these nodes. */
  keysOf(nodes: readonly Term[]): Term[] {
    return nodes
      .flatMap((node) => this.step.facts.atomsOf(this.step.before, node))
      .flatMap((atom) => (atom.kind === 'flows' ? [atom.key] : []));
  }

  /** These nodes, and the neighbours that relations about them may observe. */
  withTargets(nodes: readonly Term[]): Term[] {
    const { plan, signature } = this.scope;
    const fieldsOf = (node: Term): Field[] =>
      plan.lookahead.filter(({ struct }) => struct === signature.structOf(node));
    return [...nodes, ...nodes.flatMap((node) => fieldsOf(node).map((field) => read(this.step.before, field, node)))];
  }

  private lastOf(path: Path, key: Term): Term[] {
    return this.step.logical ? [this.step.assumeLast(path, key)] : [];
  }

  /** The nodes that may gain or lose keys although the step does not write them. */
  private rerouted(): Term[] {
    const { facts, before, after, turning, guide, publication } = this.step;
    const lemmas = facts.lemmas!;
    const flowFields = this.scope.plan.flowModel!.outflow.map(({ field }) => field);
    const targets = (heap: Heap, nodes: readonly Term[], fields: readonly Field[]): Term[] =>
      nodes.filter(facts.carriesFlow).flatMap((node) => fields.map((field) => read(heap, field, node)));
    const isRedirected = (field: Field): boolean =>
      turning.some(({ location }) => location === field || !flowFields.includes(location as Field));
    const looksBelowNew = lemmas.isList || (this.thorough && publication.nodes.length === 1);
    return [
      ...targets(before, unique(turning.map(({ node }) => node!)), flowFields.filter(isRedirected)),
      ...targets(before, guide?.removed ? [guide.removed] : [], flowFields),
      ...targets(after, publication.nodes, looksBelowNew ? flowFields : []),
      ...(lemmas.root(before) === lemmas.root(after) ? [] : [lemmas.root(before)]),
    ];
  }

  private reroutedAbove(): Term[] {
    const { levels, before, after } = this.step;
    return levels.flatMap(({ lemmas: { along }, turned }) =>
      turned.flatMap((node) => [read(before, along!, node), read(after, along!, read(after, along!, node))]),
    );
  }

  /** Assumes what it takes to decide flow atoms after the step. Only the chosen atoms get a witness key. */
  private decide(
    path: Path,
    atoms: readonly FlowAtom[],
    nodes: readonly Term[],
    keys: readonly Term[],
    isChosen: (atom: FlowAtom) => boolean,
  ): void {
    const { step } = this;
    const { facts, before } = step;
    const all = unique([...nodes, ...atoms.map(({ node }) => node)]);
    if (!step.reroutes) return this.assumeAround(path, all, keys);

    const isNew = ({ heap, along }: FlowAtom): boolean =>
      flowAlong(heap, along)!.reaches !== flowAlong(before, along)!.reaches;
    const oldFlow = this.thorough ? nodes.filter(facts.carriesFlow) : [];
    const witnesses = [
      ...oldFlow.map((node): FlowAtom => ({ kind: 'has-flow', heap: before, node })),
      ...atoms.filter((atom) => atom.kind === 'flows' || (isNew(atom) && isChosen(atom))),
    ].map((atom) => step.assumeWitness(path, atom));
    const allKeys = unique([...keys, ...this.keysOf(all), ...witnesses]);
    for (const key of allKeys.slice(keys.length)) facts.pathsOnly.add(key);
    this.assumeAround(path, all, allKeys);
    for (const atom of atoms.filter(isNew)) step.assumeAtom(path, atom, allKeys);
  }
}
