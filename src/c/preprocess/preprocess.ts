// Directives and includes: a file to the tokens that a compiler's parser would see.
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { START_OF_FILE } from '../../syntax/problem.js';
import { readSource } from '../../syntax/source.js';
import type { Source, Span } from '../../syntax/span.js';
import { MAX_INCLUDE_DEPTH } from '../limits.js';
import { cover, CProblem, overLimit, unsupported } from '../problem.js';
import { holds } from './conditions.js';
import { builtInHeader, PREDEFINED } from './headers.js';
import { Macros, malformed } from './macros.js';
import { spell, tokenize, type Token } from './tokens.js';

export interface PreprocessOptions {
  /** As with `-D NAME=VALUE`. */
  readonly defines?: Readonly<Record<string, string>>;
  readonly includePaths?: readonly string[];
}

interface OpenFile {
  readonly source: Source;
  readonly tokens: readonly Token[];
  at: number;
  readonly conditions: {
    readonly span: Span;
    readonly tested: string[];
    active: boolean;
    taken: boolean;
    sawElse?: boolean;
  }[];
}

/** In an annotation these are MIN and MAX. */
export const LIMIT_NAMES = ['INT', 'LONG', 'LLONG', 'INT32', 'INT64', 'INTPTR'].flatMap((type) => [
  `${type}_MIN`,
  `${type}_MAX`,
]);
/** Words of annotations that C files define as macros. */
const ANNOTATION_WORDS: ReadonlySet<string> = new Set(['NULL', 'true', 'false', 'bool', 'MIN', 'MAX', ...LIMIT_NAMES]);
const COMMAND_LINE = '<command line>';
const FEATURE_TESTS = ['__has_builtin', '__has_attribute', '__has_include'];
/** They change which macros or which functions the code means. */
const MEANINGFUL_PRAGMAS = ['push_macro', 'pop_macro', 'omp', 'redefine_extname', 'weak'];

export class Preprocessor {
  /** The included files that were read from disk, by their real paths. */
  readonly files = new Map<string, { readonly source: Source; readonly tokens: readonly Token[] }>();
  /** System headers that are neither built in nor on the include path. */
  readonly unknownHeaders = new Set<string>();
  /** The macros that are a number and that `-D` would override, with their values. */
  readonly adjustable = new Map<string, bigint>();
  private readonly macros = new Macros();
  private readonly once = new Set<string>();
  private readonly open: OpenFile[] = [];

  constructor(
    private readonly main: Source,
    private readonly options: PreprocessOptions,
  ) {}

  run(): Token[] {
    let counter = 0;
    const { macros, main } = this;
    macros.defineComputed('__LINE__', ({ span }) => ({ kind: 'number', text: `${span.start.line}` }));
    macros.defineComputed('__COUNTER__', () => ({ kind: 'number', text: `${counter++}` }));
    macros.defineComputed('__FILE__', ({ span }) => ({
      kind: 'string',
      text: JSON.stringify((span.source ?? main).file),
    }));
    this.push(main, tokenize(main.text));
    const defines = Object.entries(this.options.defines ?? {}).map(([name, value]) => `#define ${name} ${value}`);
    for (const source of [{ file: COMMAND_LINE, text: defines.join('\n') }, PREDEFINED])
      this.push(source, tokenize(source.text, source));
    return [...macros.expand(() => this.next())];
  }

  private push(source: Source, tokens: readonly Token[], span = START_OF_FILE): void {
    if (this.open.length > MAX_INCLUDE_DEPTH) throw overLimit('includes nest too deeply', MAX_INCLUDE_DEPTH, span);
    this.macros.spend(tokens.length + 1, span);
    this.open.push({ source, tokens, at: 0, conditions: [] });
  }

  /** The next token that is not part of a directive or of a skipped group. */
  private next(): Token | undefined {
    for (let file = this.open.at(-1); file; file = this.open.at(-1)) {
      const token = file.tokens[file.at++];
      const condition = file.conditions.at(-1);
      if (!token) {
        if (condition) throw malformed('this is never closed with `#endif`', condition.span);
        this.open.pop();
      } else if (token.text === '#' && token.startsLine) {
        const start = file.at;
        while (file.at < file.tokens.length && !file.tokens[file.at]!.startsLine) file.at++;
        const [name, ...rest] = file.tokens.slice(start, file.at);
        if (name) this.directive(name.text, rest, cover(token.span, (rest.at(-1) ?? name).span), file);
      } else if (condition?.active ?? true) {
        if (!token.inner) return token;
        return {
          ...token,
          inner: this.macros.expandAll(token.inner.map((one) => ({ ...one, hidden: ANNOTATION_WORDS }))),
        };
      }
    }
    return undefined;
  }

  private directive(name: string, rest: readonly Token[], span: Span, file: OpenFile): void {
    const { conditions } = file;
    const top = conditions.at(-1);
    const active = top?.active ?? true;
    if (['if', 'ifdef', 'ifndef'].includes(name)) {
      const taken = !active || this.test(name, rest, span, file);
      return void conditions.push({ span, tested: rest.map(({ text }) => text), active: active && taken, taken });
    }
    if (['elif', 'elifdef', 'elifndef', 'else', 'endif'].includes(name)) {
      if (!top || (top.sawElse && name !== 'endif')) throw malformed(`this \`#${name}\` belongs to no \`#if\``, span);
      if (name === 'endif') return void conditions.pop();
      top.sawElse = name === 'else';
      top.active = !top.taken && (top.sawElse || this.test(name.slice(2), rest, span, file));
      top.taken ||= top.active;
      return;
    }
    if (!active || /^(?:\d+|line|warning|ident)$/.test(name)) return;
    const annotation = rest.find(({ inner }) => inner);
    if (annotation) throw new CProblem('misplaced', 'an annotation cannot stand in a directive', annotation.span);
    const word = rest[0]?.text ?? '';
    if (name === 'define') this.define(rest, span, file);
    else if (name === 'undef') this.macros.remove(word);
    else if (name === 'include') this.include(rest, span, file);
    else if (name === 'error') throw malformed(`#error ${spell(rest)}`, span);
    else if (name !== 'pragma') throw unsupported(`the directive \`#${name}\``, span);
    else if (MEANINGFUL_PRAGMAS.includes(word)) throw unsupported(`\`#pragma ${word}\``, span);
    else if (word === 'once' && isFile(file.source.file)) this.once.add(realpathSync(file.source.file));
  }

  private define(tokens: readonly Token[], span: Span, { source, conditions }: OpenFile): void {
    this.macros.define(tokens, span);
    const [name, ...body] = tokens.map(({ text }) => text);
    const digits = /^\(?([1-9]\d*)[uUlL]*\)?$/.exec(body.join(''))?.[1];
    const isOverridable = source.file === COMMAND_LINE || conditions.at(-1)?.tested.includes(name!);
    if (digits && isOverridable) this.adjustable.set(name!, BigInt(digits));
    else this.adjustable.delete(name!);
  }

  private test(name: string, tokens: readonly Token[], span: Span, file: OpenFile): boolean {
    const isDefined = (token?: Token): boolean => {
      if (token?.kind !== 'name') throw malformed('expected the name of a macro', token?.span ?? span);
      return this.macros.has(token.text) || FEATURE_TESTS.includes(token.text);
    };
    if (name !== 'if') return isDefined(tokens[0]) === (name === 'ifdef');

    // The operands of `defined` and its kin are taken from the unexpanded text.
    let at = 0;
    const supply = (): Token | undefined => {
      const token = tokens[at++];
      if (!token || !['defined', ...FEATURE_TESTS].includes(token.text)) return token;
      const bracketed = tokens[at]?.text === '(';
      const end = bracketed ? tokens.findIndex(({ text }, index) => index > at && text === ')') : at;
      if (end < 0) throw malformed('expected `)`', token.span);
      const operand = bracketed ? tokens.slice(at + 1, end) : tokens.slice(at, at + 1);
      at = end + 1;
      let value = token.text === 'defined' ? isDefined(operand[0]) : true;
      if (token.text === '__has_include') {
        const header = this.headerName(operand, span);
        value = !!(this.find(header, file) ?? builtInHeader(header.name));
      }
      return { ...token, kind: 'number', text: value ? '1' : '0' };
    };
    const expanded = [...this.macros.expand(supply)];
    const late = expanded.find(({ text }) => text === 'defined');
    if (late) throw unsupported('`defined` in the body of a macro', late.span);
    return holds(expanded, span);
  }

  private headerName(tokens: readonly Token[], span: Span): { name: string; quoted: boolean } {
    const written = spell(tokens[0]?.kind === 'name' ? this.macros.expandAll(tokens) : tokens);
    const [, quoted, angled] = /^(?:"([^"]+)"|<([^>]+)>)/.exec(written) ?? [];
    if (!quoted && !angled) throw malformed('expected `"file"` or `<file>`', span);
    return { name: quoted ?? angled!, quoted: !!quoted };
  }

  private find({ name, quoted }: { name: string; quoted: boolean }, from: OpenFile): string | undefined {
    const folders = [...(quoted ? [dirname(from.source.file)] : []), ...(this.options.includePaths ?? [])];
    return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
  }

  private include(tokens: readonly Token[], span: Span, from: OpenFile): void {
    const header = this.headerName(tokens, span);
    const path = from.source.file.startsWith('<') ? undefined : this.find(header, from);
    if (path) return this.includeFile(path, span);
    const known = builtInHeader(header.name);
    if (!known && header.quoted)
      throw new CProblem('unreadable-file', `\`${header.name}\` was not found; name its folder with -I`, span);
    if (!known) this.unknownHeaders.add(header.name);
    const source = known ?? builtInHeader('stddef.h')!;
    if (this.once.has(source.file)) return;
    // Each inclusion of <assert.h> looks at NDEBUG afresh.
    if (header.name !== 'assert.h') this.once.add(source.file);
    this.push(source, tokenize(source.text, source), span);
  }

  private includeFile(path: string, span: Span): void {
    const real = realpathSync(path);
    if (this.once.has(real)) return;
    if (!this.files.has(real)) {
      const { source = { file: path, text: '' }, diagnostics } = readSource(path);
      const fault = diagnostics.find(({ code }) => code !== 'empty-file');
      if (fault) throw new CProblem(fault.code, `\`${path}\`: ${fault.message}`, span);
      this.files.set(real, { source, tokens: tokenize(source.text, source) });
    }
    const { source, tokens } = this.files.get(real)!;
    this.push(source, tokens, span);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
