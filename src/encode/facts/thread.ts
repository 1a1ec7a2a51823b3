import { and, implies, type Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import { chainExtension } from '../flow/chain.js';
import type { HypothesisSchema } from '../plan.js';
import type { Scope } from '../scope.js';
import { applicationOf } from '../symbolic/application.js';
import { evaluate, type FlowAtom } from '../symbolic/evaluate.js';
import { arbitraryHeap, type Cell, type Heap, isPublished } from '../symbolic/heap.js';
import { memoryOf } from '../symbolic/memory.js';
import { closureAt } from '../symbolic/publication.js';
import { type Thread, unique } from '../symbolic/thread.js';
import type { StateFacts } from './state.js';

/** What a running call may assume of its last settled heap and its history. Each method is sound for any terms. */
export class ThreadFacts {
  constructor(
    private readonly scope: Scope,
    readonly state: StateFacts,
    /** The operation's key, which lies strictly between MIN and MAX. */
    private readonly key?: Variable,
  ) {}

  keysOf({ values }: Thread): Term[] {
    return this.key ? [values.get(this.key)!] : [];
  }

  assumeInvariants({ path, settled }: Thread, nodes: readonly Term[], keys: readonly Term[]): void {
    this.state.assumeInvariants(path, settled, nodes, keys);
  }

  assumePairs({ path, settled }: Thread, some: readonly Term[], others: readonly Term[]): void {
    this.state.assumePairs(path, settled, some, others);
  }

  assumeNodeHypotheses(thread: Thread, nodes: readonly Term[], others: readonly Term[]): void {
    for (const key of this.keysOf(thread)) this.state.assumeHypotheses(thread.path, thread.history, nodes, key, others);
  }

  assumeClosure({ path, settled }: Thread, cell: Cell): void {
    path.assume(closureAt(this.scope, settled, cell));
  }

  assumeChainExtends({ path, settled }: Thread, from: Term, to: Term): void {
    path.assume(chainExtension(this.scope, settled, from, to));
  }

  /** Ties flow atoms to the paths of these keys and of their own witnesses, at these nodes. */
  assumeAtoms(thread: Thread, atoms: readonly FlowAtom[], nodes: readonly Term[], keys: readonly Term[]): void {
    const { state } = this;
    const witnesses = atoms.map((atom) => state.lemmasFor(atom).witness(atom));
    const all = unique([...keys, ...witnesses.map(({ key }) => key)]);
    this.assumeInvariants(thread, nodes, all);
    thread.path.assume(...witnesses.flatMap(({ facts }) => facts));
    for (const atom of atoms) thread.path.assume(...all.map((key) => state.lemmasFor(atom).instance(atom, key)));
  }

  /**
   * Temporal interpolation: one instance of a hypothesis in the present state. If it concludes `past(o)`, the moment of
   * `o` gets a heap of its own, so that whatever else holds there is past too.
   */
  assumeHypothesis(thread: Thread, schema: HypothesisSchema, values: ReadonlyMap<Variable, Term>): void {
    const { scope, state } = this;
    const { path, settled: heap, history } = thread;
    const terms = [...values.values()];
    if (!path.isFirst(`${schema.name} ${heap.version} ${terms.map(({ id }) => id).join()}`)) return;
    const nodes = terms.filter((term) => scope.signature.structOf(term));
    const view = { heap, history, self: history.self, values };
    path.apply(applicationOf(scope, schema, view, and(...nodes.map((node) => isPublished(heap, node)))));

    const { conclusion } = schema.hypothesis;
    if (conclusion.kind !== 'past') return;
    const memory = memoryOf(conclusion.body);
    const args = memory.args.map((arg) => evaluate(scope, arg, view));
    const happened = history.held(memory, args);
    const moment = this.someMoment(heap);
    state.assumeInvariants(
      path,
      moment,
      [...nodes, ...state.valuesOf(moment, scope.plan.anchors)],
      this.keysOf(thread),
    );
    path.assume(implies(happened, history.moment(moment, memory, args)));
    thread.history = history.including(moment, happened);
  }

  /** Any heap between two steps of this run. What never changes once published is as it is now. */
  private someMoment(now: Heap): Heap {
    const heap = arbitraryHeap(this.scope);
    const fields = [...heap.fields].map(
      ([field, arbitrary]) => [field, this.scope.mutable.has(field) ? arbitrary : now.fields.get(field)!] as const,
    );
    return { ...heap, fields: new Map(fields) };
  }
}
