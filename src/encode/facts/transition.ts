import type { Term } from '../../logic/term.js';
import { locationsOf } from '../../program/builders.js';
import type { FlowModel } from '../../program/program.js';
import type { FlowLemmas } from '../flow/lemmas.js';
import type { Expression, NamedPlace } from '../../program/expression.js';
import { locationOf } from '../../program/instructions.js';
import { chainLemma } from '../flow/chain.js';
import { guideFor, type Splice } from '../flow/guide.js';
import { reroute, withNewContents } from '../flow/update.js';
import type { Path } from '../horn/path.js';
import type { Fn } from '../horn/symbols.js';
import type { Scope } from '../scope.js';
import type { FlowAtom } from '../symbolic/evaluate.js';
import { type Heap, laterChain, withFlow } from '../symbolic/heap.js';
import { type Publication, targetOf } from '../symbolic/publication.js';
import { unique, type Write } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';
import type { StateFacts } from './state.js';

const isPlace = (root: Expression): root is NamedPlace => root.kind === 'global' || root.kind === 'field';

/** The writes that may change where a node sends a key. */
function turningIn({ outflow }: FlowModel, writes: readonly Write[]): Write[] {
  const steering = new Set([
    ...outflow.map(({ field }) => field),
    ...locationsOf(outflow.map(({ holds }) => holds.formula)),
  ]);
  const turning = writes.filter(({ location }) => steering.has(location));
  if (turning.some(({ node }) => !node)) throw new Unsupported('a stub may not change a field that steers the flow');
  return turning;
}

/** The heaps before and after a step that writes shared memory. Each `assume` method is sound for any terms. */
export class Transition {
  readonly after: Heap;
  /** The writes that may change where a node sends a key. */
  readonly turning: readonly Write[];
  /** The step may change some key's path. */
  readonly moves: boolean;
  /** The step may change some key's path or membership. */
  readonly logical: boolean;
  readonly settles?: Fn;
  readonly keepsPace?: Fn;
  readonly guide?: Splice;
  /** The upper levels that it may change, each with the nodes that may turn and the demand that a key settles. */
  readonly levels: { readonly lemmas: FlowLemmas; readonly turned: readonly Term[]; readonly settles: Fn }[] = [];
  /** Set once a clause demands that every key settles, so that later ones may assume it. */
  isSettled = false;

  constructor(
    private readonly scope: Scope,
    readonly facts: StateFacts,
    readonly before: Heap,
    readonly publication: Publication,
    readonly writes: readonly Write[],
  ) {
    const { flowModel: model } = scope.plan;
    const { lemmas } = facts;
    const written = { ...publication.heap, version: scope.names.nextVersion() };
    const deciding = locationsOf(model ? [model.contains.formula, ...(model.value ? [model.value.formula] : [])] : []);
    const turning = (this.turning = model ? turningIn(model, writes) : []);
    this.moves = turning.length > 0 || (!!lemmas && lemmas.root(before) !== lemmas.root(written));
    this.logical = this.moves || writes.some(({ location }) => deciding.has(location));

    const turned = unique(turning.map(({ node }) => node!));
    const rooting = writes.filter(
      (write) => model && isPlace(model.root) && write.location === locationOf(model.root) && targetOf(written, write),
    );
    this.guide = this.moves ? guideFor(scope, lemmas!, before, written, [...turning, ...rooting]) : undefined;
    const update = this.moves ? reroute(scope, lemmas!, before, written, turned, this.guide) : undefined;
    this.keepsPace = update?.keepsPace;
    const flow = update?.flow ?? (this.logical ? withNewContents(lemmas!, before, written) : written.flow);
    this.settles = update?.settles;
    let after: Heap = { ...written, flow };
    for (const level of facts.levels) {
      const turned = unique(turningIn(level.model, writes).map(({ node }) => node!));
      if (turned.length === 0 && level.root(before) === level.root(written)) continue;
      const { flow, settles } = reroute(scope, level, before, written, turned);
      after = withFlow(after, level.along, flow);
      this.levels.push({ lemmas: level, turned, settles });
    }
    this.after = laterChain(scope, after, before.chain);
  }

  /** The step may change some key's path, at any level. */
  get reroutes(): boolean {
    return this.moves || this.levels.length > 0;
  }

  /** The invariants before the step, and if it is logical, where these nodes stand on the paths of these keys. */
  assumeBefore(path: Path, nodes: readonly Term[], keys: readonly Term[], withForks = false): void {
    const { facts, before, guide } = this;
    for (const { lemmas, settles } of this.levels) {
      facts.assumeLevel(path, lemmas, before, nodes, keys);
      if (this.isSettled) path.assume(...keys.map((key) => settles(key)));
    }
    if (!this.logical) return facts.assumeInvariants(path, before, nodes, keys);
    if (guide) path.assume(...keys.map(guide.isExtreme));
    facts.assumeWithDepths(path, before, nodes, keys, withForks);
    if (this.isSettled && this.settles) path.assume(...keys.map((key) => this.settles!(key)));
  }

  assumeClosure(path: Path, nodes: readonly Term[]): void {
    for (const node of nodes) path.assume(...this.facts.closure(this.before, node));
  }

  assumePairs(path: Path, some: readonly Term[], others: readonly Term[]): void {
    this.facts.assumePairs(path, this.before, some, others);
  }

  assumeChain(path: Path, terms: readonly [from: Term, to: Term, node: Term, key: Term]): void {
    if (path.isFirst(`chain ${terms.map(({ id }) => id).join()}`))
      path.apply(chainLemma(this.scope, this.before, terms));
  }

  assumeOneParent(path: Path, parents: readonly [Term, Term], keys: readonly [Term, Term]): void {
    path.assume(this.facts.lemmas!.hasOneParent(this.before, parents, keys));
  }

  /** Gives the last node of a key's old path, which decides what the step does to the key. */
  assumeLast(path: Path, key: Term, lemmas = this.facts.lemmas!): Term {
    path.assume(...lemmas.ofLast(this.before, key));
    return lemmas.tree(this.before).last(key);
  }

  /** Gives the key that settles a flow atom. */
  assumeWitness(path: Path, atom: FlowAtom): Term {
    const { key, facts } = this.facts.lemmasFor(atom).witness(atom);
    path.assume(...facts);
    return key;
  }

  /** What a flow atom says of these keys. */
  assumeAtom(path: Path, atom: FlowAtom, keys: readonly Term[]): void {
    const lemmas = this.facts.lemmasFor(atom);
    path.assume(lemmas.ofNode(atom.heap, atom.node), ...keys.map((key) => lemmas.instance(atom, key)));
  }
}
