import type { Application } from '../../logic/horn.js';
import { and, implies, not, type Term, TRUE } from '../../logic/term.js';
import { type NodeClaim, sharedClaims } from '../../program/analysis/claims.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { FlowLemmas } from '../flow/lemmas.js';
import type { Path } from '../horn/path.js';
import { sortOf } from '../horn/signature.js';
import type { Scope } from '../scope.js';
import { applicationOf, bindings, isAbout } from '../symbolic/application.js';
import { evaluate, type FlowAtom, type View } from '../symbolic/evaluate.js';
import { flowSort, type Heap, isPublished, isShared, levelFields, read } from '../symbolic/heap.js';
import type { History } from '../symbolic/history.js';

interface Known {
  readonly facts: readonly Term[];
  readonly applications: readonly Application[];
  readonly atoms: readonly FlowAtom[];
}

/** What holds in any heap between two steps, of any nodes and keys: the invariants, hypotheses and flow lemmas. */
export class StateFacts {
  readonly lemmas?: FlowLemmas;
  /** Those of the upper levels. */
  readonly levels: readonly FlowLemmas[];
  readonly claims: readonly NodeClaim[];
  /** Keys whose paths matter, and not their membership. */
  readonly pathsOnly: Set<Term>;
  private readonly known = new Map<string, Known>();

  constructor(private readonly scope: Scope) {
    this.lemmas = scope.plan.flowModel && new FlowLemmas(scope);
    this.levels = levelFields(scope).map((field) => new FlowLemmas(scope, field));
    this.claims = sharedClaims(scope.program);
    this.pathsOnly = new Set([scope.signature.MIN, scope.signature.MAX]);
  }

  view(heap: Heap, values: ReadonlyMap<Variable, Term> = new Map(), atoms?: FlowAtom[]): View {
    return { heap, self: this.scope.signature.SELF, values, atoms };
  }

  valuesOf(heap: Heap, expressions: readonly Expression[]): Term[] {
    return expressions.map((expression) => evaluate(this.scope, expression, this.view(heap)));
  }

  lemmasFor({ along }: Pick<FlowAtom, 'along'>): FlowLemmas {
    return this.levels.find((level) => level.along === along) ?? this.lemmas!;
  }

  carriesFlow = (node: Term): boolean => this.lemmas !== undefined && node.sort === flowSort(this.scope);

  /** A written claim of these nodes, if they are published. */
  claimOf(heap: Heap, claim: NodeClaim, nodes: readonly Term[], atoms?: FlowAtom[]): Term {
    const values = new Map(claim.nodes.map((variable, index) => [variable, nodes[index]!]));
    const holds = evaluate(this.scope, claim.formula, this.view(heap, values, atoms));
    return implies(and(...nodes.map((node) => isPublished(heap, node))), holds);
  }

  claimsAbout(nodes: readonly Term[]): NodeClaim[] {
    const sorts = nodes.map(({ sort }) => sort).join();
    return this.claims.filter((claim) => claim.nodes.map(({ type }) => sortOf(type)).join() === sorts);
  }

  /** The flow atoms in the invariants of a node. */
  atomsOf(heap: Heap, node: Term): readonly FlowAtom[] {
    return this.invariantsOf(heap, node).atoms;
  }

  /** Assumes the invariants of the globals and of each node, and how each key moves at each node. */
  assumeInvariants(path: Path, heap: Heap, nodes: readonly Term[], keys: readonly Term[]): void {
    const { lemmas } = this;
    for (const node of [undefined, ...nodes]) {
      if (node && this.scope.signature.isNil(node) === TRUE) continue;
      const tag = `${heap.version} ${node?.id}`;
      const { facts, applications } = this.invariantsOf(heap, node);
      if (path.isFirst(tag)) {
        path.assume(...facts);
        path.apply(...applications);
      }
      if (!lemmas || (node && !this.carriesFlow(node))) continue;
      for (const key of keys)
        for (const flow of this.pathsOnly.has(key) ? [lemmas] : [lemmas, ...this.levels])
          this.assumeMove(path, flow, heap, node, key);
    }
  }

  /** How a key moves at a node, or at the root. */
  private assumeMove(path: Path, lemmas: FlowLemmas, heap: Heap, node: Term | undefined, key: Term): void {
    if (!path.isFirst(`${heap.version} ${node?.id} ${key.id} ${lemmas.along?.index}`)) return;
    path.assume(...(node ? [lemmas.ofStep(heap, node, key, !this.pathsOnly.has(key))] : lemmas.ofKey(heap, key)));
    const ranges = this.invariantsOf(heap, node).atoms.filter(
      ({ kind, along }) => kind === 'flow-range' && along === lemmas.along,
    );
    path.assume(...ranges.map((atom) => lemmas.instance(atom, key)));
  }

  /** Where each node stands on the paths of these keys along a level. */
  assumeLevel(path: Path, level: FlowLemmas, heap: Heap, nodes: readonly Term[], keys: readonly Term[]): void {
    for (const node of [undefined, ...nodes.filter((node) => this.carriesFlow(node) && node !== level.nil)])
      for (const key of keys) {
        this.assumeMove(path, level, heap, node, key);
        if (node) path.assume(...level.ofDepth(heap, node, key));
      }
  }

  /** As `assumeInvariants`, and also where each node stands in the tree of paths. */
  assumeWithDepths(path: Path, heap: Heap, nodes: readonly Term[], keys: readonly Term[], withForks = false): void {
    this.assumeInvariants(path, heap, nodes, keys);
    const { lemmas } = this;
    if (!lemmas) return;
    for (const node of nodes.filter((node) => this.carriesFlow(node) && node !== lemmas.nil))
      keys.forEach((key, index) => {
        path.assume(...lemmas.ofDepth(heap, node, key));
        if (lemmas.isList || !withForks) return;
        for (const earlier of keys.slice(0, index)) path.assume(...lemmas.ofFork(heap, node, earlier, key));
      });
  }

  /** Assumes the written pairwise invariants of each of `some` with each of `others`, either way round. */
  assumePairs(path: Path, heap: Heap, some: readonly Term[], others: readonly Term[]): void {
    for (const pair of some.flatMap((a) => others.flatMap((b) => [[a, b] as const, [b, a] as const])))
      path.assume(...this.claimsAbout(pair).map((claim) => this.claimOf(heap, claim, pair)));
  }

  /** Assumes the hypotheses about single nodes, for an operation with this key and history. */
  assumeHypotheses(
    path: Path,
    history: History,
    nodes: readonly Term[],
    key: Term,
    others: readonly Term[] = [],
  ): void {
    const { heap, self } = history;
    for (const node of nodes.filter((node) => this.scope.signature.isNil(node) !== TRUE))
      for (const schema of this.scope.plan.nodeHypotheses.filter((schema) => isAbout(schema, node)))
        for (const other of schema.other ? others.filter(({ sort }) => sort === sortOf(schema.other!.type)) : [node]) {
          if (!path.isFirst(`${schema.name} ${heap.version} ${node.id} ${other.id} ${key.id}`)) continue;
          const values = bindings(schema, node, key);
          if (schema.other) values.set(schema.other, other);
          const guard = and(isPublished(heap, node), isPublished(heap, other));
          path.apply(applicationOf(this.scope, schema, { heap, history, self, values }, guard));
        }
  }

  keysInRange(heap: Heap, node: Term, keys: readonly Term[]): Term[] {
    return this.carriesFlow(node) ? keys.map((key) => this.lemmas!.ofRangeOfKeys(heap, node, key)) : [];
  }

  /** The pointers of a published node lead to published nodes. */
  closure(heap: Heap, node: Term): Term[] {
    const fields = this.scope.signature.structOf(node)!.fields.filter(({ type }) => type.kind === 'pointer');
    return fields.map((field) => implies(isPublished(heap, node), isShared(this.scope, heap, read(heap, field, node))));
  }

  private invariantsOf(heap: Heap, node?: Term): Known {
    const tag = `${heap.version} ${node?.id}`;
    let known = this.known.get(tag);
    if (known) return known;
    const { scope, lemmas } = this;
    const atoms: FlowAtom[] = [];
    const nodes = node ? [node] : [];
    const applications = scope.plan.invariants
      .filter((schema) => isAbout(schema, node))
      .map((schema) =>
        applicationOf(scope, schema, this.view(heap, bindings(schema, node), atoms), node && isPublished(heap, node)),
      );
    const facts = this.claimsAbout(nodes).map((claim) => this.claimOf(heap, claim, nodes, atoms));
    if (!node) {
      for (const sort of heap.published.keys()) facts.push(not(isPublished(heap, scope.signature.nil(sort))));
      for (const value of heap.globals.values())
        if (scope.signature.structOf(value)) facts.push(isShared(scope, heap, value));
    } else if (this.carriesFlow(node)) facts.push(...[lemmas!, ...this.levels].map((flow) => flow.ofNode(heap, node)));
    for (const atom of atoms) {
      const flow = this.lemmasFor(atom);
      if (atom.kind === 'flow-range') facts.push(flow.ofRange(atom));
      if (atom.kind === 'flows') facts.push(flow.instance(atom, atom.key));
      if (atom.kind === 'flows' && [scope.signature.MIN, scope.signature.MAX].includes(atom.key))
        facts.push(...flow.ofKey(heap, atom.key), flow.ofStep(heap, atom.node, atom.key, false));
    }
    this.known.set(tag, (known = { facts, applications, atoms }));
    return known;
  }
}
