// C as written, with its names resolved. Expressions get their types when they are lowered.
import type { Span } from '../../syntax/span.js';
import type { Token } from '../preprocess/tokens.js';
import type { CProblem } from '../problem.js';
import type { CType, FunctionType, IntegerType } from '../types/types.js';

export interface CVariable {
  readonly kind: 'variable';
  readonly name: string;
  readonly span: Span;
  type: CType;
  /** `extern` until a definition is seen. */
  storage: 'automatic' | 'static' | 'extern';
  initializer?: Initializer;
  /** `&` is applied to it somewhere. */
  addressed?: boolean;
  /** It is a compound literal. */
  readonly temporary?: boolean;
  /** Why code that uses it cannot be read. */
  problem?: CProblem;
}

export interface CFunction {
  readonly kind: 'function';
  readonly name: string;
  span: Span;
  type: FunctionType;
  internal: boolean;
  /** With its braces. It is parsed only if the function is reached. */
  body?: readonly Token[];
  problem?: CProblem;
}

export type Entity =
  | CVariable
  | CFunction
  | { readonly kind: 'typedef'; readonly type: CType }
  | { readonly kind: 'enumerator'; readonly value: bigint; readonly type: IntegerType };

export type Designator = { readonly member: string } | { readonly index: number };

export type Initializer =
  | CExpression
  | {
      readonly kind: 'list';
      readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initializer }[];
      readonly span: Span;
    };

export type CExpression = { readonly span: Span } & (
  | { readonly kind: 'number'; readonly value: bigint; readonly type: IntegerType }
  | { readonly kind: 'string' }
  | { readonly kind: 'name'; readonly name: string; readonly entity?: CVariable | CFunction }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: CExpression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: CExpression; readonly right: CExpression }
  /** `operator` is empty for a plain `=`. `x++` adds 1 and is `postfix`. */
  | {
      readonly kind: 'assign';
      readonly operator: string;
      readonly left: CExpression;
      readonly right: CExpression;
      readonly postfix?: boolean;
    }
  | {
      readonly kind: 'conditional';
      readonly condition: CExpression;
      readonly yes?: CExpression;
      readonly no: CExpression;
    }
  | { readonly kind: 'cast'; readonly type: CType; readonly operand: CExpression }
  | { readonly kind: 'member'; readonly operand: CExpression; readonly name: string }
  | { readonly kind: 'index'; readonly left: CExpression; readonly right: CExpression }
  | { readonly kind: 'call'; readonly callee: CExpression; readonly args: readonly CExpression[] }
  /** A compound literal. */
  | { readonly kind: 'literal'; readonly variable: CVariable }
  /** GNU's `({ ... })`. */
  | { readonly kind: 'statements'; readonly body: readonly CStatement[] }
  /** An error if it is reached. */
  | { readonly kind: 'refused'; readonly problem: CProblem }
);

export type CStatement = { readonly span: Span } & (
  | { readonly kind: 'block'; readonly body: readonly CStatement[] }
  | { readonly kind: 'declare'; readonly variable: CVariable }
  | { readonly kind: 'evaluate'; readonly expression: CExpression }
  | { readonly kind: 'if'; readonly condition: CExpression; readonly yes: CStatement; readonly no?: CStatement }
  | {
      readonly kind: 'loop';
      readonly before?: CExpression;
      readonly body: CStatement;
      readonly step?: CExpression;
      readonly after?: CExpression;
    }
  | { readonly kind: 'switch'; readonly value: CExpression; readonly body: CStatement }
  /** With no range, `default`. */
  | { readonly kind: 'case'; readonly range?: readonly [bigint, bigint] }
  | { readonly kind: 'label' | 'goto'; readonly label: string }
  | { readonly kind: 'break' | 'continue' }
  | { readonly kind: 'return'; readonly value?: CExpression }
);

export interface Definition {
  readonly parameters: readonly CVariable[];
  readonly body: CStatement;
}
