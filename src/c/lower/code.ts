// The code that C is first lowered to: a graph of instructions on registers, each of which holds a number or an address.
import type { Point } from '../../program/graph.js';
import type { Span } from '../../syntax/span.js';
import { advanced, converted, difference, integerOf, offset, operated, type Constant } from '../memory/constants.js';
import type { CProblem } from '../problem.js';
import { countBits, type BitCount, type Operator } from '../types/integers.js';
import type { CType, IntegerType } from '../types/types.js';

export interface Register {
  readonly kind: 'register';
  readonly name: string;
  readonly type: CType;
  readonly temporary: boolean;
}

export type Operand = Register | Constant;

/** A local that needs an address. */
export interface Slot {
  readonly name: string;
  readonly type: CType;
  readonly span: Span;
  /** The user has no name for it. */
  readonly temporary?: boolean;
}

/** Each operation, with its `operands` and `targets` in the comment before it. */
export type Action =
  // Pure: value -> result
  | { readonly kind: 'move' }
  | { readonly kind: 'convert'; readonly from: IntegerType; readonly to: IntegerType }
  | { readonly kind: 'count'; readonly of: BitCount; readonly type: IntegerType }
  // left, right -> result
  | { readonly kind: 'binary'; readonly operator: Operator; readonly type: IntegerType }
  | { readonly kind: 'difference'; readonly element: CType }
  // pointer -> pointer: a member, a cast, or the first element of an array
  | { readonly kind: 'offset'; readonly bytes: number; readonly type?: CType }
  // pointer, count -> pointer
  | { readonly kind: 'advance'; readonly element: CType; readonly subscript: boolean }
  // -> register: it is not initialised; it is any number from 0 up
  | { readonly kind: 'undefined' | 'random' }
  // number -> some fixed function of it; and -> any number
  | { readonly kind: 'hash' | 'scrambled' }
  // address, ...orders -> value; and address, value, ...orders. An access with no order is not atomic.
  | { readonly kind: 'load'; readonly type: CType }
  /** A `floating` store is the side effect of an operator inside an expression, and may come as late as a `sequence`. */
  | { readonly kind: 'store'; readonly type: CType; readonly floating?: boolean }
  // address; and address -> whether some thread holds it
  | {
      readonly kind: 'lock' | 'unlock' | 'locked' | 'wait' | 'wake' | 'signal' | 'broadcast' | 'destroy';
      readonly type: CType;
    }
  // to, from, bytes: a `memcpy` whose pointers do not say what it copies
  | { readonly kind: 'copy' }
  // pointer, bytes: the same for a `memset` to 0
  | { readonly kind: 'zero' }
  // bytes -> pointer
  | { readonly kind: 'allocate'; readonly zeroed: boolean; readonly slot?: Slot }
  // -> address, at the start of a function
  | { readonly kind: 'local'; readonly slot: Slot }
  // address. `forget` makes a local indeterminate: where it is `declared` with no value, and where its scope ends.
  | { readonly kind: 'free' }
  | { readonly kind: 'forget'; readonly declared?: boolean }
  // function, ...arguments -> ...results
  | { readonly kind: 'call' }
  // ...results; condition
  | { readonly kind: 'return' | 'branch' | 'assert' }
  | { readonly kind: 'choose'; readonly spurious: boolean }
  /** What stands between `begin` and `end` is one step. `enter` is where an inlined call starts. */
  | { readonly kind: 'skip' | 'loop' | 'begin' | 'end' | 'enter' | 'sequence' }
  /** Operands whose order C leaves open: `fork` a `next` b `next` c `join`. */
  | { readonly kind: 'fork' | 'next' | 'join' }
  // -> the registers that the refused code may have assigned
  | { readonly kind: 'refuse'; readonly problem: CProblem };

export interface Node {
  action: Action;
  operands: readonly Operand[];
  readonly targets: readonly Register[];
  readonly span: Span;
  readonly calls: Point['calls'];
  /** A `branch` goes to the first if its operand is not zero. */
  next: Node[];
}

export interface Code {
  readonly parameters: readonly Register[];
  readonly entry: Node;
}

export const SEQ_CST = 5n;

export const UNTYPED_ZERO = 'a `memset` of anything but whole objects of a known type, or a whole new allocation,';
export const UNTYPED_COPY = 'a `memcpy` of anything but one whole object of a fixed size';

export const isPure = ({ kind }: Action): boolean =>
  ['move', 'convert', 'count', 'binary', 'difference', 'offset', 'advance'].includes(kind);

export const mayDisplace = (action: Action): boolean =>
  action.kind === 'advance' || (action.kind === 'offset' && action.bytes !== 0);

/** The result of a pure instruction, unless it is one that cannot be expressed. */
export function fold(action: Action, [a, b]: readonly Constant[]): Constant | undefined {
  switch (action.kind) {
    case 'move':
      return a;
    case 'convert':
      return converted(a!, action.to);
    case 'count':
      return a!.kind === 'integer' ? integerOf(countBits(action.of, a!.value, action.type)) : undefined;
    case 'binary':
      return operated(action.operator, a!, b!, action.type);
    case 'difference':
      return difference(a!, b!, action.element);
    case 'offset':
      return offset(a!, action.bytes, action.type);
    case 'advance':
      return advanced(a!, b!, action.element);
    default:
      return undefined;
  }
}

export const ordersOf = ({ action, operands }: Node): readonly Operand[] =>
  operands.slice(action.kind === 'store' ? 2 : 1);

/** The nodes that `entry` reaches, in reverse postorder. */
export function reachable<T>(entry: T, successors: (node: T) => readonly T[]): T[] {
  const postorder: T[] = [];
  const seen = new Set([entry]);
  const stack = [{ node: entry, rest: [...successors(entry)] }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.rest.pop();
    if (!next) postorder.push(stack.pop()!.node);
    else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ node: next, rest: [...successors(next)] });
    }
  }
  return postorder.reverse();
}

export const nodesOf = (entry: Node): Node[] => reachable(entry, ({ next }) => next);
