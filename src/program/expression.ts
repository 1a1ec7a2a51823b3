import type { Field, Global, StateVariable, Struct, Variable } from './declarations.js';

export type BinaryOperator = '&&' | '||' | '==>' | '==' | '!=' | '<' | '<=' | '>' | '>=' | '+' | '-' | '*' | '/' | '%';

/** A global or a field. If it is an array, it stands only as the `array` of an element. */
export type NamedPlace =
  | { readonly kind: 'global'; readonly global: Global }
  | { readonly kind: 'field'; readonly node: Expression; readonly field: Field };

/** A location in shared memory. */
export type Place = NamedPlace | { readonly kind: 'element'; readonly array: NamedPlace; readonly index: Expression };

/**
 * A well-typed expression with no side effects, read in a single state. One operand of `*` is a literal. The right
 * operand of `/` and `%` is a positive literal, and they round towards zero.
 */
export type Expression =
  | { readonly kind: 'bool'; readonly value: boolean }
  | { readonly kind: 'int'; readonly value: bigint }
  | { readonly kind: 'null'; readonly struct: Struct }
  /** `SELF` is the value of a lock that the running thread holds. */
  | { readonly kind: 'constant'; readonly name: 'MIN' | 'MAX' | 'UNLOCKED' | 'SELF' }
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'state'; readonly variable: StateVariable }
  | Place
  | { readonly kind: 'unary'; readonly operator: '!' | '-'; readonly operand: Expression }
  | {
      readonly kind: 'binary';
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** Some fixed function to the non-negative integers. */
  | { readonly kind: 'hash'; readonly operand: Expression }
  | CollectionCall
  | Ghost;

/** `start`, `end` and `at` number a sequence's items by position: the first ever pushed at the back is at 0. */
export type CollectionQuery = 'size' | 'front' | 'back' | 'start' | 'end' | 'at' | 'has' | 'get' | 'min';

/** Each gives the changed collection. `empty` has no `collection` worth reading: it is only an initial value. */
export type CollectionUpdate = 'empty' | 'pushFront' | 'pushBack' | 'popFront' | 'popBack' | 'add' | 'put' | 'erase';

/** A pure method of a `seq`, `set` or `map`, which is a state variable, an update or a conditional of those. */
export interface CollectionCall {
  readonly kind: 'collection';
  readonly method: CollectionQuery | CollectionUpdate;
  readonly collection: Expression;
  readonly args: readonly Expression[];
}

/** With `along`, an atom is about the flow of an upper level, which follows that field. Only inference writes it. */
interface Level {
  readonly along?: Field;
}

/** What only annotations and proofs can say. Only the keys from MIN to MAX flow, and none reaches NULL. */
export type Ghost =
  /** `key in node->_flow` */
  | ({ readonly kind: 'flows'; readonly key: Expression; readonly node: Expression } & Level)
  /** `node->_flow != 0`: some key from MIN to MAX reaches the node. */
  | ({ readonly kind: 'has-flow'; readonly node: Expression } & Level)
  /** `[low, high] in node->_flow`; true when the range is empty. */
  | ({
      readonly kind: 'flow-range';
      readonly low: Expression;
      readonly high: Expression;
      readonly node: Expression;
    } & Level)
  /** `member(key)`: the last node on the key's path contains it. */
  | ({ readonly kind: 'member'; readonly key: Expression } & Level)
  /** `published(node)`: it has been reachable from a global. */
  | { readonly kind: 'published'; readonly node: Expression }
  /**
   * `past(body)`: the body holds now, or held between two steps since this operation began, at a moment when each
   * rigid pointer in it was NULL or published. Variables and `now(...)` are rigid: they keep today's value.
   */
  | { readonly kind: 'past'; readonly body: Expression }
  | { readonly kind: 'now'; readonly operand: Expression }
  /** `old(operand)`: its value before other threads ran. Only inference writes it. */
  | { readonly kind: 'old'; readonly operand: Expression }
  /** `depth(node)`: how many nodes come before it on a path that reaches it. Only inference writes it. */
  | { readonly kind: 'depth'; readonly node: Expression }
  /** `chain(from, to)`: see `ChainRule`. Only inference writes it. */
  | { readonly kind: 'chain'; readonly rule: ChainRule; readonly from: Expression; readonly to: Expression };

/** `chain(a, a)` holds of a published node, and `chain(a, b)` extends to a non-NULL `b->field` if `b` is frozen. */
export interface ChainRule {
  readonly field: Field;
  readonly node: Variable;
  readonly frozen: Expression;
}
