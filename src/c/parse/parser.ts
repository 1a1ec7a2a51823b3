// The state of a recursive-descent parse. C cannot be parsed without knowing which names are types.
import { START_OF_FILE } from '../../syntax/problem.js';
import type { Span } from '../../syntax/span.js';
import { MAX_DEPTH } from '../limits.js';
import type { Token } from '../preprocess/tokens.js';
import { cover, CProblem, overLimit } from '../problem.js';
import type { CType, IntegerType } from '../types/types.js';
import type { CExpression, CVariable, Entity, Initializer } from './tree.js';

export class Scope {
  readonly names = new Map<string, Entity>();
  readonly tags = new Map<string, CType>();

  constructor(readonly outer?: Scope) {}

  find(name: string): Entity | undefined {
    return this.names.get(name) ?? this.outer?.find(name);
  }

  findTag(name: string): CType | undefined {
    return this.tags.get(name) ?? this.outer?.findTag(name);
  }

  get file(): Scope {
    return this.outer?.file ?? this;
  }
}

/** What `sizeof`, `typeof`, `case` and array lengths need to know of an expression, without running it. */
export interface Oracle {
  typeOf(expression: CExpression): CType;
  valueOf(expression: CExpression): { readonly value: bigint; readonly type: IntegerType } | undefined;
  /** How many elements an initializer gives an array. */
  lengthOf(type: CVariable['type'], initializer: Initializer): number;
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

export class Parser {
  at = 0;
  private depth = 0;
  private readonly end: Token;

  constructor(
    private readonly tokens: readonly Token[],
    public scope: Scope,
    readonly oracle: Oracle,
  ) {
    this.end = { kind: 'end', text: '', span: tokens.at(-1)?.span ?? START_OF_FILE, spaced: true };
  }

  peek(ahead = 0): Token {
    return this.tokens[this.at + ahead] ?? this.end;
  }

  next(): Token {
    return this.tokens[this.at++] ?? this.end;
  }

  sees(...texts: string[]): boolean {
    return texts.includes(this.peek().text);
  }

  accept(...texts: string[]): boolean {
    return this.sees(...texts) && ++this.at > 0;
  }

  expect(text: string): Token {
    return this.sees(text) ? this.next() : this.fail(`\`${text}\``);
  }

  name(): Token {
    return this.peek().kind === 'name' ? this.next() : this.fail('a name');
  }

  fail(expected: string): never {
    const { kind, text, span } = this.peek();
    if (kind === 'annotation')
      throw new CProblem('misplaced', 'an annotation stands between the declarations of a file, not inside one', span);
    const found = kind === 'end' ? 'the end of the file' : `\`${text}\``;
    throw new CProblem('syntax', `expected ${expected}, found ${found}`, span);
  }

  /** From `start` to the last token read. */
  since(start: { readonly span: Span }): Span {
    return cover(start.span, this.peek(-1).span);
  }

  /** Passes a bracket and all up to its partner, and gives those tokens. */
  bracketed(): readonly Token[] {
    const [from, open] = [this.at, this.peek()];
    const close = CLOSERS[open.text] ?? this.fail('`(`');
    let depth = 0;
    do {
      const { kind, text } = this.next();
      if (kind === 'end') throw new CProblem('syntax', `this \`${open.text}\` is never closed`, open.span);
      depth += text === open.text ? 1 : text === close ? -1 : 0;
    } while (depth > 0);
    return this.tokens.slice(from, this.at);
  }

  /** Counts one more level, until the `nested` around it ends. */
  deepen(): void {
    if (++this.depth > MAX_DEPTH) throw overLimit('this nests too deeply', MAX_DEPTH, this.peek().span);
  }

  nested<T>(parse: () => T): T {
    const { depth } = this;
    try {
      this.deepen();
      return parse();
    } finally {
      this.depth = depth;
    }
  }

  scoped<T>(parse: () => T): T {
    const { scope } = this;
    this.scope = new Scope(scope);
    try {
      return parse();
    } finally {
      this.scope = scope;
    }
  }

  /** Items between commas, up to and including `close`. */
  list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.sees(close)) {
      items.push(item());
      if (!this.accept(',')) break;
    }
    this.expect(close);
    return items;
  }
}
