import type { Span } from './span.js';

/** A program as written. A statement's span includes its `;`. */
export interface Tree {
  readonly declarations: readonly Declaration[];
}

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export interface TypeName {
  readonly name: string;
  readonly pointer: boolean;
  readonly span: Span;
}

export type Declaration =
  | { readonly kind: 'option'; readonly span: Span }
  | StructDeclaration
  | Variables
  | FunctionDeclaration
  | SpecDeclaration
  | Def
  /** `ghost int Node::name;` */
  | { readonly kind: 'ghost-field'; readonly struct: Name; readonly member: Variables; readonly span: Span }
  | Attachment;

/** `ghost after (write)[ordinal] in within code` */
export interface Attachment {
  readonly kind: 'attachment';
  readonly write: Statement;
  readonly ordinal?: { readonly value: bigint; readonly span: Span };
  readonly within: Name;
  readonly code: Block;
  readonly span: Span;
}

export interface StructDeclaration {
  readonly kind: 'struct';
  readonly name: Name;
  readonly members: readonly Variables[];
  readonly span: Span;
}

/** `Node* a, b = c;`: all have the one type. */
export interface Variables {
  readonly kind: 'variables';
  /** An `enum` is read as a list of `int` constants. */
  readonly modifier?: 'const' | 'enum' | 'ghost';
  readonly type: TypeName;
  readonly declarators: readonly Declarator[];
  readonly span: Span;
}

export interface Declarator {
  readonly name: Name;
  /** It has a `*` of its own, as the `b` of `Node *a, *b`. */
  readonly starred?: boolean;
  readonly length?: Length;
  readonly initial?: Expression;
  /** The `{ ... }` that an array starts with. */
  readonly elements?: Elements;
  readonly span: Span;
}

/** The brackets that make a name an array. */
export interface Length {
  readonly size?: Expression;
  readonly span: Span;
}

export interface Elements {
  readonly kind: 'elements';
  readonly values: readonly Expression[];
  readonly span: Span;
}

export interface FunctionDeclaration {
  readonly kind: 'function';
  readonly inline: boolean;
  /** The word of `@single(role)`. */
  readonly role?: Name;
  readonly results: readonly TypeName[];
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly body: Block;
  readonly span: Span;
}

export interface Parameter {
  readonly type: TypeName;
  readonly name: Name;
  readonly length?: Length;
}

export interface SpecDeclaration {
  readonly kind: 'spec';
  readonly items: readonly (Variables | FunctionDeclaration)[];
  readonly span: Span;
}

/** `def @annotation[tags](parameters) { body } by { by }` */
export interface Def {
  readonly kind: 'def';
  readonly annotation: Name;
  readonly tags: readonly Name[];
  readonly parameters: readonly Parameter[];
  readonly body: Expression;
  readonly by?: Expression;
  readonly span: Span;
}

export interface Block {
  readonly kind: 'block';
  readonly statements: readonly Statement[];
  readonly span: Span;
}

export type Statement =
  | Block
  | Variables
  | ({ readonly span: Span } & (
      | { readonly kind: 'assign'; readonly targets: readonly Expression[]; readonly value: Operands }
      /** `target += value`, or the like. `target++` adds 1. */
      | {
          readonly kind: 'update';
          readonly target: Expression;
          readonly operator: Arithmetic;
          readonly value: Expression;
        }
      /** Gives a global array the elements that it was declared with. */
      | { readonly kind: 'fill'; readonly array: Name; readonly elements: Elements }
      | { readonly kind: 'evaluate'; readonly call: Call | Method }
      | { readonly kind: 'ghost'; readonly body: Statement }
      | { readonly kind: 'effect'; readonly condition?: Expression }
      | {
          readonly kind: 'for';
          readonly start: readonly Statement[];
          readonly condition?: Expression;
          readonly steps: readonly Statement[];
          readonly invariants: readonly Expression[];
          readonly body: Statement;
        }
      | {
          readonly kind: 'if';
          readonly condition: Expression;
          readonly whenTrue: Statement;
          readonly whenFalse?: Statement;
        }
      | {
          readonly kind: 'while' | 'do';
          readonly condition: Expression;
          readonly invariants: readonly Expression[];
          readonly body: Statement;
        }
      | { readonly kind: 'loop'; readonly invariants: readonly Expression[]; readonly body: Block }
      | { readonly kind: 'choose'; readonly alternatives: readonly Block[] }
      | { readonly kind: 'atomic'; readonly body: Statement }
      | { readonly kind: 'return'; readonly value?: Operands }
      /** `@join;` and a lone `;` are read as `skip`. */
      | { readonly kind: 'break' | 'continue' | 'skip' }
      | { readonly kind: 'stub'; readonly struct: Name; readonly field: Name }
      | { readonly kind: 'assert' | 'assume'; readonly condition: Expression }
      | { readonly kind: 'assertFlow' | 'assumeFlow'; readonly key: Expression; readonly node: Expression }
      | { readonly kind: 'lock' | 'unlock'; readonly place: Expression }
    ));

export type Operands = Expression | Tuple;

export interface Tuple {
  readonly kind: 'tuple';
  readonly elements: readonly Expression[];
  readonly span: Span;
}

/** A helper's call, or that of a built-in such as `CAS` or `past`. */
export interface Call {
  readonly kind: 'call';
  readonly callee: Name;
  readonly args: readonly Operands[];
  readonly span: Span;
}

/** `receiver.callee(args)` */
export interface Method extends Omit<Call, 'kind'> {
  readonly kind: 'method';
  readonly receiver: Expression;
}

export type Arithmetic = '+' | '-' | '*' | '/' | '%';

export interface Binary {
  readonly kind: 'binary';
  readonly operator: '&&' | '||' | '==>' | '==' | '!=' | '<' | '<=' | '>' | '>=' | Arithmetic;
  readonly left: Expression;
  readonly right: Expression;
  readonly span: Span;
}

export type Expression =
  | Call
  | Method
  | Binary
  | ({ readonly span: Span } & (
      | { readonly kind: 'name'; readonly text: string }
      | { readonly kind: 'int'; readonly value: bigint }
      | { readonly kind: 'bool'; readonly value: boolean }
      | { readonly kind: 'null' | 'malloc' }
      | { readonly kind: 'constant'; readonly name: 'MIN' | 'MAX' | 'UNLOCKED' }
      /** Parentheses. */
      | { readonly kind: 'group'; readonly inner: Expression }
      | { readonly kind: 'field'; readonly node: Expression; readonly field: Name }
      | { readonly kind: 'element'; readonly array: Expression; readonly index: Expression }
      /** If `joined`, its sign is the second of `--`. */
      | { readonly kind: 'unary'; readonly operator: '!' | '-'; readonly operand: Expression; readonly joined?: true }
      | {
          readonly kind: 'conditional';
          readonly condition: Expression;
          readonly whenTrue: Expression;
          readonly whenFalse: Expression;
        }
      | { readonly kind: 'key-in'; readonly key: Expression; readonly flow: Expression }
      | { readonly kind: 'range-in'; readonly low: Expression; readonly high: Expression; readonly flow: Expression }
    ));

export function ungrouped(expression: Expression): Expression {
  while (expression.kind === 'group') expression = expression.inner;
  return expression;
}
