import type { Field, Variable } from '../program/declarations.js';
import type { ChainRule, Expression } from '../program/expression.js';
import type { Point, Procedure } from '../program/graph.js';
import type { FlowModel, Hypothesis } from '../program/program.js';

/** The shape of an unknown relation: its arguments are the values of `observations`, which speak of `subjects`. */
export interface Schema {
  readonly name: string;
  readonly description: string;
  readonly subjects: readonly Variable[];
  readonly observations: readonly Expression[];
}

/** A relation on one published node, or with no `node` on the globals, and perhaps on an operation's key. */
export interface NodeSchema extends Schema {
  readonly node?: Variable;
  readonly key?: Variable;
  /** In a hypothesis, a second published node. */
  readonly other?: Variable;
}

/** A relation on the parameters of a hypothesis. If the user wrote the hypothesis, the relation must imply it. */
export interface HypothesisSchema extends Schema {
  readonly hypothesis: Hypothesis;
  readonly written: boolean;
}

/** Its subjects are a thread's live variables at a cut point. */
export interface OutlineSchema extends Schema {
  readonly procedure: Procedure;
  readonly point: Point;
}

/** Its subjects are the two ends of a chain, any node and any key. */
export interface ChainSchema extends Schema {
  readonly rule: ChainRule;
}

/**
 * The choices that inference makes for the encoder. Every plan gives a sound system: a poor one only leaves it without
 * a solution.
 */
export interface Plan {
  readonly flowModel?: FlowModel;
  readonly invariants: readonly NodeSchema[];
  readonly relies: readonly NodeSchema[];
  readonly nodeHypotheses: readonly NodeSchema[];
  readonly hypotheses: readonly HypothesisSchema[];
  /** There must be one at each loop head. */
  readonly outlines: readonly OutlineSchema[];
  readonly chain?: ChainSchema;
  /** How many new edges a changed path may follow before it ends or rejoins the old one. */
  readonly detour: number;
  /** The key field of a search tree in which a write may hand the keys of a removed node to its child's subtree. */
  readonly splices?: Field;
  /** A key that runs through the whole of an unsorted list, as does any key whose node a write takes out. */
  readonly passingKey?: Expression;
  /** How many pointers deep the private nodes that one write publishes may hang together. */
  readonly nesting: number;
  /** The most instances of one hypothesis where a `past` is wanted, and of a written one after each other step. */
  readonly hypothesisInstances: { readonly whereWanted: number; readonly elsewhere: number };
  /** Keys whose paths every write accounts for, such as MAX. */
  readonly extremeKeys: readonly Expression[];
  /** Pointers over the globals whose nodes every step keeps track of. */
  readonly anchors: readonly Expression[];
  /** The variables that hold the second node of a hypothesis about two. By default any node may be it. */
  readonly companions?: readonly Variable[];
  /** The targets of these fields of live pointers are kept track of too. */
  readonly lookahead: readonly Field[];
  /** How many nodes to keep track of after the last variable that held them has died. */
  readonly retained: number;
  /** Instantiate the lemmas on more keys and pairs of nodes. */
  readonly thorough: boolean;
}
