import type { Term } from '../../logic/term.js';
import type { Field, Global } from '../../program/declarations.js';
import { chainLemma } from '../flow/chain.js';
import type { FlowAtom } from '../symbolic/evaluate.js';
import { reroute, withNewContents } from '../flow/update.js';
import { locationsOf } from '../../program/builders.js';
import { type Splice, spliceOf } from '../flow/guide.js';
import { type Heap, laterChain, read } from '../symbolic/heap.js';
import type { Knowledge } from './knowledge.js';
import type { Fn } from '../horn/symbols.js';
import type { Path } from '../horn/path.js';
import { type Publication, targetOf } from '../symbolic/publication.js';
import type { Scope } from '../scope.js';
import { unique, type Write } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';

/** The heaps before and after a step that writes shared memory, and the lemmas that relate them. */
export class Transition {
  readonly after: Heap;
  /** The step may change some key's path. */
  readonly moves: boolean;
  /** The step may change some key's path or membership. */
  readonly logical: boolean;
  readonly settles?: Fn;
  readonly keepsPace?: Fn;
  readonly guide?: Splice;
  /** The nodes that the step writes, links or unlinks. */
  readonly near: readonly Term[];
  /** Set once a clause demands that every key settles, so that later ones may assume it. */
  isSettled = false;
  /** The old and new target of each write that may skip a chain. */
  private readonly skips: readonly (readonly [Term, Term])[];

  constructor(
    private readonly scope: Scope,
    readonly knowledge: Knowledge,
    readonly before: Heap,
    publication: Publication,
    writes: readonly Write[],
  ) {
    const { flowModel: model, chain } = scope.plan;
    const { lemmas } = knowledge;
    const written = { ...publication.heap, version: scope.names.nextVersion() };
    const flowFields = model?.outflow.map(({ field }) => field) ?? [];
    const steering = new Set<Field | Global>([
      ...flowFields,
      ...locationsOf(model?.outflow.map(({ holds }) => holds.formula) ?? []),
    ]);
    const deciding = locationsOf(model ? [model.contains.formula] : []);
    const turning = writes.filter(({ location }) => steering.has(location));
    if (turning.some(({ node }) => !node)) throw new Unsupported('a stub may not change a field that steers the flow');
    this.moves = turning.length > 0 || (!!lemmas && lemmas.root(before) !== lemmas.root(written));
    this.logical = this.moves || writes.some(({ location }) => deciding.has(location));

    const turned = unique(turning.map(({ node }) => node!));
    const splice = turning.find(({ location, mayPublish }) => flowFields.includes(location as Field) && !mayPublish);
    this.guide = splice && spliceOf(scope, before, targetOf(before, splice)!, targetOf(written, splice)!);
    const update = this.moves ? reroute(scope, lemmas!, before, written, turned, this.guide) : undefined;
    this.keepsPace = update?.keepsPace;
    const flow = update?.flow ?? (this.logical ? withNewContents(scope, lemmas!, before, written) : written.flow);
    this.settles = update?.settles;
    this.after = laterChain(scope, { ...written, flow }, before.chain);

    const named = (node: Term): Term => scope.names.abbreviate('_near', node);
    const targets = (heap: Heap, nodes: readonly Term[], fields: readonly Field[]): Term[] =>
      nodes.filter(knowledge.carriesFlow).flatMap((node) => fields.map((field) => read(heap, field, node)));
    const isRedirected = (field: Field): boolean =>
      turning.some(({ location }) => location === field || !flowFields.includes(location as Field));
    const rerouted = this.moves
      ? [
          ...targets(before, turned, flowFields.filter(isRedirected)),
          ...targets(before, this.guide ? [this.guide.removed] : [], flowFields),
          ...targets(
            written,
            publication.nodes,
            lemmas!.isList || (scope.plan.thorough && publication.nodes.length === 1) ? flowFields : [],
          ),
          ...(lemmas!.root(before) === lemmas!.root(written) ? [] : [lemmas!.root(before)]),
        ]
      : [];
    const linked = writes.filter(({ mayPublish }) => !mayPublish).flatMap((write) => targetOf(written, write) ?? []);
    this.near = unique([
      ...writes.flatMap(({ node }) => node ?? []),
      ...publication.nodes,
      ...unique([...linked, ...rerouted]).map(named),
    ]);
    this.skips = turning
      .filter(({ location, mayPublish }) => location === chain?.rule.field && (!mayPublish || scope.plan.thorough))
      .map((write) => [targetOf(before, write)!, targetOf(written, write)!]);
  }

  /** Assumes enough of the heap before the step to follow these keys through it, past the near nodes and these. */
  follow(path: Path, nodes: readonly Term[], keys: readonly Term[]): void {
    const { knowledge, before, settles } = this;
    const all = unique([...this.near, ...nodes]);
    if (!this.logical) return knowledge.learn(path, before, all, keys);
    if (this.guide) {
      keys = unique([this.guide.key, this.guide.ownKey, ...keys]);
      path.assume(...keys.map(this.guide.isExtreme));
    }
    knowledge.survey(path, before, all, keys);
    for (const [from, to] of this.skips)
      for (const node of [from, ...nodes.filter(knowledge.carriesFlow)])
        for (const key of keys)
          if (path.isFirst(`chain ${from.id} ${to.id} ${node.id} ${key.id}`))
            path.apply(chainLemma(this.scope, before, [from, to, node, key]));
    if (settles && this.isSettled) path.assume(...keys.map((key) => settles(key)));
  }

  /** The keys that the invariants say reach these nodes. */
  keysOf(nodes: readonly Term[]): Term[] {
    return nodes
      .flatMap((node) => this.knowledge.atomsOf(this.before, node))
      .flatMap((atom) => (atom.kind === 'flows' ? [atom.key] : []));
  }

  /** The neighbours of a node that relations about it may observe. */
  targetsOf(node: Term): Term[] {
    const fields = this.scope.plan.lookahead.filter(({ struct }) => struct === this.scope.signature.structOf(node));
    return fields.map((field) => read(this.before, field, node));
  }

  /** The last node of a key's old path. It decides what the step does to the key. */
  lastOf(path: Path, key: Term): Term[] {
    const { lemmas } = this.knowledge;
    if (!this.logical) return [];
    path.assume(...lemmas!.ofLast(this.before, key));
    return [lemmas!.tree(this.before).last(key)];
  }

  /** Assumes what it takes to decide flow atoms after the step. Only atoms of `chosen` nodes get a witness key. */
  decide(
    path: Path,
    atoms: readonly FlowAtom[],
    nodes: readonly Term[],
    keys: readonly Term[],
    isChosen: (atom: FlowAtom) => boolean,
  ): void {
    const { knowledge, before } = this;
    const { lemmas } = knowledge;
    const all = unique([...nodes, ...atoms.map(({ node }) => node)]);
    if (!lemmas || !this.moves) return this.follow(path, all, keys);

    const oldFlow = this.scope.plan.thorough ? nodes.filter(knowledge.carriesFlow) : [];
    const witnesses = [
      ...oldFlow.map((node): FlowAtom => ({ kind: 'has-flow', heap: before, node })),
      ...atoms.filter((atom) => atom.kind === 'flows' || (atom.heap !== before && isChosen(atom))),
    ].map((atom) => lemmas.witness(atom));
    const allKeys = unique([...keys, ...this.keysOf(all), ...witnesses.map(({ key }) => key)]);
    for (const key of allKeys.slice(keys.length)) knowledge.probes.add(key);
    path.assume(...witnesses.flatMap(({ facts }) => facts));
    this.follow(path, all, allKeys);
    for (const atom of atoms.filter(({ heap }) => heap !== before))
      path.assume(lemmas.ofNode(atom.heap, atom.node), ...allKeys.map((key) => lemmas.instance(atom, key)));
  }
}
