import { and, atMost, equal, implies, int, ite, less, not, plus, type Term, TRUE } from '../../logic/term.js';
import type { Field } from '../../program/declarations.js';
import type { FlowModel, KeyPredicate } from '../../program/program.js';
import { evaluate, type FlowAtom } from '../symbolic/evaluate.js';
import { type Flow, flowAlong, flowSort, type Heap, isPublished, levelFields, read } from '../symbolic/heap.js';
import type { Fn } from '../horn/symbols.js';
import type { Scope } from '../scope.js';

/** Skolem functions about the tree of all paths. */
interface Tree {
  /** (key): the depth of the last node on its path, or -1. */
  readonly end: Fn;
  /** (key): that node, or NULL. */
  readonly last: Fn;
  /** (key, depth): the node there. In a list the key is left out. */
  readonly at: Fn;
  /** (key, key): the depth of the last node that both paths share, or -1. */
  readonly fork: Fn;
  /** (node): a key that reaches it, if any does. */
  readonly someKey: Fn;
  /** (node, low, high): a key of that range which misses it, if any does. */
  readonly missingKey: Fn;
}

/**
 * Instances of the flow lemmas of docs/lemmas.md. They hold in every heap in which each path ends and no node has two
 * parents that pass it flow; clauses check both at the start and at each write.
 */
export class FlowLemmas {
  private readonly successors = new Map<Heap, Fn>();
  private readonly trees = new Map<Fn, Tree>();
  readonly nil: Term;
  /** With a single field to follow, all paths are prefixes of one list. */
  readonly isList: boolean;

  readonly model: FlowModel;

  /** They are about the flow that decides membership, or else about the level `along` a field. */
  constructor(
    private readonly scope: Scope,
    readonly along?: Field,
  ) {
    const bottom = scope.plan.flowModel!;
    this.model = along ? bottom.levels![levelFields(scope).indexOf(along)]! : bottom;
    this.nil = scope.signature.nil(flowSort(scope));
    this.isList = this.model.outflow.length <= 1;
  }

  flowOf(heap: Heap): Flow {
    return flowAlong(heap, this.along)!;
  }

  root(heap: Heap): Term {
    return evaluate(this.scope, this.model.root, { heap, self: this.scope.signature.SELF, values: new Map() });
  }

  /** Where a key goes from a node: NULL if nowhere. */
  successor(heap: Heap, node: Term, key: Term): Term {
    let successor = this.successors.get(heap);
    if (!successor) {
      successor = this.scope.names.define('_successor', heap.version, { x: this.nil.sort, k: 'Int' }, (x, k) =>
        this.model.outflow.reduceRight(
          (otherwise, { field, holds }) => ite(this.holds(holds, heap, x, k), read(heap, field, x), otherwise),
          this.nil,
        ),
      );
      this.successors.set(heap, successor);
    }
    return successor(node, key);
  }

  /** Membership of a key whose path ends at `last`. */
  decides(heap: Heap, last: Term, key: Term): Term {
    return and(not(equal(last, this.nil)), this.holds(this.model.contains, heap, last, key));
  }

  /** The value that a last node gives a key of a map. */
  valueAt(heap: Heap, last: Term, key: Term): Term {
    return this.model.value ? this.holds(this.model.value, heap, last, key) : int(0);
  }

  /** The least member is one, unless it is MAX; and this key is no smaller if it is a member. */
  ofLeast(heap: Heap, key: Term): Term[] {
    const { least, member } = this.flowOf(heap);
    const { MIN, MAX } = this.scope.signature;
    return [
      and(less(MIN, least()), atMost(least(), MAX), implies(less(least(), MAX), member(least()))),
      implies(and(less(MIN, key), member(key)), atMost(least(), key)),
    ];
  }

  /** The abstract state of a heap, given the last node of each key's path. */
  contents(heap: Heap, last: Fn, memberName: string): Pick<Flow, 'member' | 'value' | 'least'> {
    const { names } = this.scope;
    return {
      member: names.define(memberName, heap.version, { k: 'Int' }, (k) => this.decides(heap, last(k), k)),
      value: names.define('_newValue', heap.version, { k: 'Int' }, (k) => this.valueAt(heap, last(k), k)),
      least: names.declare('_least', heap.version, [], 'Int'),
    };
  }

  tree(heap: Heap): Tree {
    const { version } = heap;
    const flow = this.flowOf(heap);
    const { names } = this.scope;
    const node = this.nil.sort;
    let tree = this.trees.get(flow.depth);
    if (!tree) {
      tree = {
        end: names.declare('_end', version, ['Int'], 'Int'),
        last: names.declare('_last', version, ['Int'], node),
        at: names.declare('_at', version, this.isList ? ['Int'] : ['Int', 'Int'], node),
        fork: names.declare('_fork', version, ['Int', 'Int'], 'Int'),
        someKey: names.declare('_someKey', version, [node], 'Int'),
        missingKey: names.declare('_missingKey', version, [node, 'Int', 'Int'], 'Int'),
      };
      this.trees.set(flow.depth, tree);
    }
    return tree;
  }

  /** The root has every key, and NULL has none. */
  ofKey(heap: Heap, key: Term): Term[] {
    const { reaches, member } = this.flowOf(heap);
    const root = this.root(heap);
    const empty = equal(root, this.nil);
    return [
      equal(reaches(root, key), and(this.scope.signature.inRange(key), not(empty))),
      not(reaches(this.nil, key)),
      implies(empty, not(member(key))),
      ...(!this.along && this.scope.abstraction.keyed!.ofLeast.length > 0 ? this.ofLeast(heap, key) : []),
    ];
  }

  /** Only published nodes have flow, and none has while the root is NULL. */
  ofNode(heap: Heap, node: Term): Term {
    return implies(
      this.flowOf(heap).nonEmpty(node),
      and(isPublished(heap, node), not(equal(this.root(heap), this.nil))),
    );
  }

  /** A key passes on to its successor, or else this node decides its membership. */
  ofStep(heap: Heap, node: Term, key: Term, withMembership = true): Term {
    const { reaches, nonEmpty, member } = this.flowOf(heap);
    const next = this.successor(heap, node, key);
    const decided = and(
      equal(member(key), this.holds(this.model.contains, heap, node, key)),
      this.givesValue(heap, node, key),
      // Elsewhere the order of keys is enough to tell two nodes apart.
      this.scope.plan.passingKey || this.scope.plan.flowModel!.levels ? equal(this.tree(heap).last(key), node) : TRUE,
    );
    return implies(
      reaches(node, key),
      and(nonEmpty(node), ite(equal(next, this.nil), withMembership ? decided : TRUE, reaches(next, key))),
    );
  }

  /** Only the keys from MIN to MAX flow. */
  ofRangeOfKeys(heap: Heap, node: Term, key: Term): Term {
    return implies(this.flowOf(heap).reaches(node, key), this.scope.signature.inRange(key));
  }

  /** What a quantified atom says about one key. */
  instance(atom: FlowAtom, key: Term): Term {
    const { reaches, nonEmpty, covers } = this.flowOf(atom.heap);
    if (atom.kind !== 'flow-range') return implies(reaches(atom.node, key), nonEmpty(atom.node));
    const { node, low, high } = atom;
    return implies(and(covers(node, low, high), isBetween(low, key, high)), reaches(node, key));
  }

  /** A range that is not empty gives flow. */
  ofRange({ heap, node, low, high }: FlowAtom & { kind: 'flow-range' }): Term {
    const { nonEmpty, covers } = this.flowOf(heap);
    return implies(and(covers(node, low, high), not(less(high, low))), nonEmpty(node));
  }

  /** The key that settles an atom, and the fact that it does. */
  witness(atom: FlowAtom): { key: Term; facts: Term[] } {
    const { reaches, nonEmpty, covers } = this.flowOf(atom.heap);
    const { node } = atom;
    if (atom.kind === 'flows') return { key: atom.key, facts: [] };
    if (atom.kind === 'has-flow') {
      const key = this.scope.names.abbreviate('someKey', this.tree(atom.heap).someKey(node));
      return { key, facts: [implies(nonEmpty(node), and(reaches(node, key), this.scope.signature.inRange(key)))] };
    }
    const { low, high } = atom;
    const key = this.scope.names.abbreviate('missingKey', this.tree(atom.heap).missingKey(node, low, high));
    const misses = and(isBetween(low, key, high), not(reaches(node, key)));
    return { key, facts: [implies(not(covers(node, low, high)), misses)] };
  }

  /** A path starts at depth 0, steps down by one, and has one node at each depth up to its end. */
  ofDepth(heap: Heap, node: Term, key: Term): Term[] {
    const { reaches, nonEmpty, depth } = this.flowOf(heap);
    const { end, at } = this.tree(heap);
    const next = this.successor(heap, node, key);
    const root = this.root(heap);
    const placed = (position: Term): Term => and(equal(position, node), atMost(int(0), depth(node)));
    const inside = atMost(depth(node), end(key));
    return [
      implies(not(equal(root, this.nil)), equal(depth(root), int(0))),
      implies(
        reaches(node, key),
        ite(
          equal(next, this.nil),
          equal(depth(node), end(key)),
          and(equal(depth(next), plus(depth(node), int(1))), less(depth(node), end(key))),
        ),
      ),
      ...(this.isList
        ? [implies(nonEmpty(node), placed(at(depth(node)))), equal(reaches(node, key), and(nonEmpty(node), inside))]
        : [implies(reaches(node, key), placed(at(key, depth(node))))]),
    ];
  }

  /** Two paths agree down to their fork and never meet again. */
  ofFork(heap: Heap, node: Term, first: Term, second: Term): Term[] {
    const { reaches, depth } = this.flowOf(heap);
    const fork = this.tree(heap).fork(first, second);
    const shared = atMost(depth(node), fork);
    const together = equal(this.successor(heap, node, first), this.successor(heap, node, second));
    return [
      implies(reaches(node, first), equal(reaches(node, second), shared)),
      implies(reaches(node, second), equal(reaches(node, first), shared)),
      implies(and(reaches(node, first), less(depth(node), fork)), together),
    ];
  }

  /** Each path has a last node, which decides membership. */
  ofLast(heap: Heap, key: Term): Term[] {
    const { reaches, member } = this.flowOf(heap);
    const last = this.tree(heap).last(key);
    const ends = and(reaches(last, key), equal(this.successor(heap, last, key), this.nil));
    return [
      ite(reaches(this.root(heap), key), ends, equal(last, this.nil)),
      equal(member(key), this.decides(heap, last, key)),
      this.givesValue(heap, last, key),
    ];
  }

  /** The same node is not entered from two parents. */
  hasOneParent(heap: Heap, [a, b]: readonly [Term, Term], [keyA, keyB]: readonly [Term, Term]): Term {
    if (this.isList) return TRUE;
    const { reaches } = this.flowOf(heap);
    const child = this.successor(heap, a, keyA);
    const meet = and(not(equal(child, this.nil)), equal(child, this.successor(heap, b, keyB)));
    return implies(and(reaches(a, keyA), reaches(b, keyB), meet), equal(a, b));
  }

  private givesValue(heap: Heap, last: Term, key: Term): Term {
    return this.model.value ? equal(this.flowOf(heap).value(key), this.valueAt(heap, last, key)) : TRUE;
  }

  private holds({ node, key, formula }: KeyPredicate, heap: Heap, x: Term, k: Term): Term {
    const values = new Map([
      [node, x],
      [key, k],
    ]);
    return evaluate(this.scope, formula, { heap, self: this.scope.signature.SELF, values });
  }
}

const isBetween = (low: Term, key: Term, high: Term): Term => and(not(less(key, low)), not(less(high, key)));
