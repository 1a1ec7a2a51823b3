import type { Goal } from '../../logic/horn.js';
import { and, distinct, equal, FALSE, ite, not, or, type Term } from '../../logic/term.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { someSubexpression } from '../../program/traversal.js';
import type { Point } from '../../program/graph.js';
import { fillOf } from '../../program/analysis/fills.js';
import { executeFill } from '../symbolic/fill.js';
import { liveVariables } from '../../program/analysis/liveness.js';
import { printExpression } from '../../program/print.js';
import type { Span } from '../../syntax/span.js';
import { Block } from '../symbolic/block.js';
import { shownValue } from '../symbolic/display.js';
import { evaluate, type FlowAtom } from '../symbolic/evaluate.js';
import type { FlowLemmas } from '../flow/lemmas.js';
import { arbitraryFlow, emptyHeap, type Heap, isPublished, read, withFlow } from '../symbolic/heap.js';
import { History } from '../symbolic/history.js';
import { StateFacts } from '../facts/state.js';
import { sortOf } from '../horn/signature.js';
import { checkLocalInvariants } from './local-invariants.js';
import { arbitraryTuples, subjectOf } from './preservation.js';
import { applicationOf, bindings, isAbout } from '../symbolic/application.js';
import type { Scope } from '../scope.js';
import { closureAt, targetOf } from '../symbolic/publication.js';
import { type Thread, unique } from '../symbolic/thread.js';
import { Unsupported } from '../unsupported.js';

const GHOSTS = ['flows', 'has-flow', 'flow-range', 'member', 'published', 'past'];

/** Executes `__init__` from the empty heap. No loop of it allocates, so it has finitely many nodes, so all can be listed. */
export class Initialisation extends Block {
  protected readonly facts: StateFacts;
  private readonly live: readonly ReadonlySet<Variable>[];

  constructor(scope: Scope) {
    super(scope, scope.program.initializer);
    this.facts = new StateFacts(scope);
    this.live = liveVariables(this.procedure);
  }

  encode(): void {
    const { scope } = this;
    const { signature } = scope;
    const unsupported = this.procedure.points.find(({ instruction }) => instruction.kind === 'stub');
    if (unsupported) throw new Unsupported('the prover does not support a stub in __init__', unsupported.span);
    const heap = emptyHeap(scope);
    const history = History.starting(scope, heap, signature.SELF);
    const nothing = { earlier: [], focus: [], allocated: [], writes: [] };
    const path = scope.clauses.emptyPath();
    this.run(this.procedure.points[0]!, {
      path,
      values: new Map(),
      heap,
      settled: heap,
      history,
      upToDate: true,
      ...nothing,
    });
  }

  protected liveAt = (point: Point): Variable[] => [...this.live[point.id]!];
  protected isCut = (): boolean => false;
  protected classify = () => ({ isPrivate: false, mayPublish: false });
  protected override isNearlyDone = (): boolean => false;
  protected ownNodesAt = (): Term[] => [];
  protected begin(): void {}
  protected end(): void {}
  protected access(): void {}

  protected arrive(): void {}

  protected override summarise(thread: Thread, point: Point): Point | undefined {
    if (point.instruction.kind !== 'loop') return undefined;
    const fill = fillOf(this.procedure, point);
    if (!fill)
      throw new Unsupported(
        'a loop in __init__ must only fill arrays, each round at its own index, or else have few rounds',
        point.span,
      );
    executeFill(this, thread, fill);
    return fill.test.successors[1];
  }

  protected prepare(_: Thread, formula: Expression, span: Span): void {
    if (someSubexpression(formula, ({ kind }) => GHOSTS.includes(kind)))
      throw new Unsupported('the prover does not support flow, publication or history in __init__', span);
  }

  protected finish(thread: Thread, point: Point): void {
    const { scope, facts } = this;
    const { lemmas } = facts;
    const { span } = this.procedure;
    const visible = this.publishAll(thread);
    this.checkClosure(thread, visible);
    const heap = (lemmas ? [lemmas, ...facts.levels] : []).reduce(
      (heap, flow) => this.withPaths(thread, heap, flow),
      visible,
    );
    thread.heap = heap;
    scope.clauses.probes.push({ point, body: thread.path.body() });
    scope.clauses.demand(
      this.site(thread, span),
      'initialisation',
      this.initialGoals(heap),
      '__init__ leaves the initial state of the specification',
    );
    checkLocalInvariants(this, thread, span);

    for (const nodes of arbitraryTuples(scope, facts)) {
      const atoms: FlowAtom[] = [];
      const [node] = nodes;
      const goals = facts.claimsAbout(nodes).map((claim) => ({
        formula: facts.claimOf(heap, claim, nodes, atoms),
        span: claim.span,
        description: `__init__ establishes the invariant ${printExpression(claim.formula)}`,
      }));
      const heads = scope.plan.invariants
        .filter((schema) => nodes.length < 2 && isAbout(schema, node))
        .map((schema) => ({
          schema,
          head: applicationOf(
            scope,
            schema,
            facts.view(heap, bindings(schema, node), atoms),
            node && isPublished(heap, node),
          ),
        }));
      const base = this.site(thread, span);
      const site = {
        ...base,
        path: thread.path.fork(),
        shown: [...base.shown, ...nodes.flatMap((x) => shownValue(scope, heap, 'anyNode', x))],
      };
      if (lemmas) site.path.assume(...this.decide(atoms));
      scope.clauses.demand(site, 'initialisation', goals, '__init__ establishes the written invariant');
      for (const { schema, head } of heads)
        scope.clauses.derive(
          site,
          'initialisation',
          `__init__ establishes the inferred invariant of ${subjectOf(schema)}`,
          head,
        );
    }
  }

  private checkClosure(thread: Thread, heap: Heap): void {
    const unfollowed = thread.writes.filter(({ location, isAnyRound }) => location.ghost || isAnyRound);
    const closed = unfollowed.map((write) => closureAt(this.scope, heap, write));
    const description =
      '__init__ leaves no shared ghost, nor any element that a loop filled, pointing to an unpublished node';
    this.require(thread, this.procedure.span, 'memory-safety', and(...closed), description);
  }

  /** Publishes exactly the nodes that are reachable from the globals. An element that was never written is NULL. */
  private publishAll({ heap, allocated, writes }: Thread): Heap {
    const { names, signature } = this.scope;
    const pointsTo = (values: Iterable<Term>, node: Term): Term =>
      or(...[...values].filter(({ sort }) => sort === node.sort).map((value) => equal(value, node)));
    const isLink = ({ type, ghost }: Field | Global): boolean => type.kind === 'pointer' && !ghost;
    const elementsOf = (node?: Term): Term[] =>
      writes
        .filter((write) => write.index && !write.isAnyRound && !write.location.ghost && write.node?.sort === node?.sort)
        .flatMap((write) => targetOf(heap, { ...write, node }) ?? []);
    const fieldsOf = (node: Term): Term[] => [
      ...signature.structOf(node)!.fields.flatMap((field) => (isLink(field) ? [read(heap, field, node)] : [])),
      ...elementsOf(node),
    ];
    const roots = [...[...heap.globals].flatMap(([global, value]) => (isLink(global) ? [value] : [])), ...elementsOf()];
    const exists = (node: Term): Term => not(signature.isNil(node));
    let reached = allocated.map((node) => and(exists(node), pointsTo(roots, node)));
    for (let round = 1; round < allocated.length; round++)
      reached = allocated.map((node, index) => {
        const viaParents = allocated.map((parent, other) =>
          other === index ? FALSE : and(reached[other]!, pointsTo(fieldsOf(parent), node)),
        );
        return names.abbreviate('_reached', or(reached[index]!, and(exists(node), or(...viaParents))));
      });
    const version = names.nextVersion();
    const body = (x: Term): Term =>
      or(...allocated.map((node, index) => (node.sort === x.sort ? and(reached[index]!, equal(x, node)) : FALSE)));
    const published = [...heap.published.keys()].map(
      (sort) => [sort, names.define('_published', version, { x: sort }, body)] as const,
    );
    return { ...heap, version, published: new Map(published) };
  }

  /** Follows each key's path for as many steps as there are nodes, and demands that it has ended by then. */
  private withPaths(thread: Thread, heap: Heap, lemmas: FlowLemmas): Heap {
    const { scope } = this;
    const { names, signature } = scope;
    const { nil } = lemmas;
    const ofKey = (name: string, body: (k: Term) => Term) => names.define(name, heap.version, { k: 'Int' }, body);
    const walk = [ofKey('_walk', (k) => ite(signature.inRange(k), lemmas.root(heap), nil))];
    for (const node of thread.allocated) {
      const previous = walk.at(-1)!;
      if (node.sort === nil.sort)
        walk.push(ofKey('_walk', (k) => ite(equal(previous(k), nil), nil, lemmas.successor(heap, previous(k), k))));
    }
    const last = ofKey('_last', (k) => walk.reduce((earlier, node) => ite(equal(node(k), nil), earlier, node(k)), nil));
    const flow = {
      ...arbitraryFlow(scope, heap.version),
      reaches: names.define('_initialFlow', heap.version, { x: nil.sort, k: 'Int' }, (x, k) =>
        and(distinct(x, nil), or(...walk.map((node) => equal(x, node(k))))),
      ),
      ...lemmas.contents(heap, last, '_initialMember'),
    };
    const result = withFlow(heap, lemmas.along, flow);
    const { span } = this.procedure;
    const keys = [names.fresh('anyKey', 'Int'), names.fresh('anyKey', 'Int')] as const;
    const parents = [names.fresh('parent', nil.sort), names.fresh('parent', nil.sort)] as const;
    const goals = [
      { formula: equal(walk.at(-1)!(keys[0]), nil), description: 'after __init__ the path of every key ends', span },
      {
        formula: lemmas.hasOneParent(result, parents, keys),
        description: 'after __init__ no node gets flow from two parents',
        span,
      },
    ];
    scope.clauses.demand(this.site(thread, span), 'flow', goals, 'after __init__ the paths form a tree');
    return result;
  }

  private initialGoals(heap: Heap): Goal[] {
    const { scope } = this;
    const { universals, demands } = scope.abstraction.initially;
    const values = new Map(
      universals.map((variable) => [variable, scope.names.fresh(variable.name, sortOf(variable.type))]),
    );
    return demands.map(({ formula, description }) => ({
      formula: evaluate(scope, formula, this.facts.view(heap, values)),
      description,
      span: this.procedure.span,
    }));
  }

  /** Ties the quantified atoms to the paths, at their witnesses, the ends of the range and the nodes' own keys. */
  private decide(atoms: readonly FlowAtom[]): Term[] {
    const { signature } = this.scope;
    const witnesses = atoms.map((atom) => this.facts.lemmasFor(atom).witness(atom));
    const ownKeys = atoms.flatMap(({ heap, node }) =>
      signature.structOf(node)!.fields.flatMap((field) => (field.type.kind === 'int' ? [read(heap, field, node)] : [])),
    );
    const keys = unique([signature.MIN, signature.MAX, ...ownKeys, ...witnesses.map(({ key }) => key)]);
    return [
      ...witnesses.flatMap(({ facts }) => facts),
      ...atoms.flatMap((atom) => keys.map((key) => this.facts.lemmasFor(atom).instance(atom, key))),
    ];
  }
}
