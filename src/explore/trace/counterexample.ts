// A counterexample is plain data: `--json` prints it as it stands.

/** These refute a program. */
export type ErrorKind =
  | 'not-linearizable'
  | 'null-dereference'
  | 'assertion'
  | 'bad-unlock'
  | 'out-of-bounds'
  | 'use-after-free'
  | 'double-free';

/** These show only that an annotation is wrong. */
export type BrokenClaimKind = 'invariant' | 'loop-invariant' | 'hypothesis';

export interface Failure {
  /** The last three: no running call can finish; plain accesses of C race; the specification reads what is not there. */
  readonly kind: ErrorKind | BrokenClaimKind | 'stuck' | 'data-race' | 'specification';
  /** One clause, without a capital or a full stop. */
  readonly message: string;
  /** The failing statement, or the claim that is broken. */
  readonly line: number;
  readonly column: number;
  /** The included file that the line is in, if it is not the program's own. */
  readonly file?: string;
}

/** A freedom of the semantics that an execution uses. */
export type Liberty = 'stub' | 'uninitialised' | 'spurious-cas' | 'spurious-wake' | 'reused-address';

export type Scalar = number | boolean;

export interface Call {
  /** Threads count from 1. */
  readonly thread: number;
  readonly operation: string;
  readonly args: readonly Scalar[];
  /** Absent if the call is still running when the execution ends. */
  readonly results?: readonly Scalar[];
  /** Indices into `steps`. */
  readonly calledAt: number;
  readonly returnedAt?: number;
}

export interface Binding {
  readonly name: string;
  /** A literal, a node's name, or `?` for an arbitrary value that nothing has read yet. */
  readonly value: string;
  /** The value names a node. */
  readonly pointer?: true;
}

export interface Step {
  /** 0 is `__init__`, whose steps are listed only if it is at fault. */
  readonly thread: number;
  /** An index into `history`; absent in `__init__`. */
  readonly call?: number;
  readonly kind: 'call' | 'step' | 'return';
  readonly line: number;
  readonly column: number;
  /** The included file that the line is in, if it is not the program's own. */
  readonly file?: string;
  /** The source line, trimmed; for a call or a return, the call and its result. */
  readonly text: string;
  /** What was read and written, such as `Head->next is node(2)`. */
  readonly effects: readonly string[];
  /** The thread has not taken this step: it is about to, waits there, or spins. */
  readonly pending?: true;
  readonly reliesOn: readonly Liberty[];
  /** The thread's variables after the step. */
  readonly locals: readonly Binding[];
  /** An index into `heaps`: memory after the step. */
  readonly heap: number;
  /** What the specification's state can be, going by the calls and results so far, such as `the queue is [1, 2]`. */
  readonly abstract: readonly string[];
}

export interface NodeView {
  /** Unique, and the same throughout the execution. */
  readonly name: string;
  readonly published: boolean;
  readonly freed?: true;
  /** It has the address, and the name, of a node that was freed. */
  readonly reused?: true;
  /** Each element of an array is one. Of a long array, only those that the execution touches are listed. */
  readonly fields: readonly Binding[];
}

export interface HeapView {
  readonly globals: readonly Binding[];
  readonly nodes: readonly NodeView[];
}

/** A replayed execution that ends in a failure. */
export interface Counterexample {
  readonly failure: Failure;
  /** In the order of the calls. Empty if `__init__` is at fault. */
  readonly history: readonly Call[];
  /** Sentences that say why no order explains the results, who freed a node, who waits for what, or what races. */
  readonly explanation: readonly string[];
  /** Never empty. The failure happens in the last one. */
  readonly steps: readonly Step[];
  readonly heaps: readonly HeapView[];
  readonly reliesOn: readonly Liberty[];
}

/** `add(1)`, or with its results `add(1) → true`. */
export function callText(call: Pick<Call, 'operation' | 'args' | 'results'>): string {
  const invocation = `${call.operation}(${call.args.join(', ')})`;
  return call.results?.length ? `${invocation} → ${resultText(call.results)}` : invocation;
}

export function resultText(results: readonly Scalar[]): string {
  return results.length === 1 ? String(results[0]) : `<${results.join(', ')}>`;
}
