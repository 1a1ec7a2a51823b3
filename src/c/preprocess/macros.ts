// Macro definitions and their expansion, by Prosser's algorithm: each token carries the macros that it came from.
import type { Span } from '../../syntax/span.js';
import { MAX_DEPTH, MAX_TOKEN_LENGTH, MAX_TOKENS } from '../limits.js';
import { caught, cover, CProblem, overLimit } from '../problem.js';
import { spell, tokenize, type Token } from './tokens.js';

interface Macro {
  /** Absent if it takes no brackets. */
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly body: readonly Token[] | ((use: Token) => Pick<Token, 'kind' | 'text'>);
}

type Supply = () => Token | undefined;

export const malformed = (message: string, span: Span): CProblem => new CProblem('preprocessor', message, span);

export class Macros {
  private readonly table = new Map<string, Macro>();
  private spent = 0;
  private depth = 0;

  has(name: string): boolean {
    return this.table.has(name);
  }

  remove(name: string): void {
    this.table.delete(name);
  }

  defineComputed(name: string, body: (use: Token) => Pick<Token, 'kind' | 'text'>): void {
    this.table.set(name, { variadic: false, body });
  }

  /** Takes what follows `#define`. */
  define([name, ...rest]: readonly Token[], span: Span): void {
    if (name?.kind !== 'name') throw malformed('`#define` needs a name', span);
    const takesArguments = rest[0]?.text === '(' && !rest[0].spaced;
    const close = takesArguments ? rest.findIndex(({ text }) => text === ')') : -1;
    const body = rest.slice(close + 1);
    if (body[0]?.text === '##' || body.at(-1)?.text === '##') throw malformed('`##` needs a token on each side', span);
    if (!takesArguments) return void this.table.set(name.text, { variadic: false, body });
    const list = spell(rest.slice(1, close));
    const parameters = list === '' ? [] : list.split(',').map((one) => one.replace('...', '').trim() || '__VA_ARGS__');
    if (close < 0 || parameters.some((one) => !/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(one)))
      throw malformed(`the parameters of \`${name.text}\` are not a list of names`, span);
    this.table.set(name.text, { parameters, variadic: list.endsWith('...'), body });
  }

  /** Counts tokens against the limit. */
  spend(count: number, span: Span): void {
    this.spent += count;
    if (this.spent > MAX_TOKENS) throw overLimit('includes and macros give too many tokens', MAX_TOKENS, span);
  }

  expandAll(tokens: readonly Token[]): Token[] {
    if (tokens.length === 0) return [];
    if (++this.depth > MAX_DEPTH) throw overLimit('macro arguments nest too deeply', MAX_DEPTH, tokens[0]!.span);
    this.spend(tokens.length, tokens[0]!.span);
    let at = 0;
    try {
      return [...this.expand(() => tokens[at++])];
    } finally {
      this.depth--;
    }
  }

  *expand(supply: Supply): Generator<Token, void> {
    const pending: Token[] = [];
    const next: Supply = () => pending.pop() ?? supply();
    for (let token = next(); token; token = next()) {
      const macro = token.kind === 'name' && !token.hidden?.has(token.text) ? this.table.get(token.text) : undefined;
      const open = macro?.parameters && next();
      if (!macro || (macro.parameters && open?.text !== '(')) {
        if (open) pending.push(open);
        yield token;
        continue;
      }
      const { args, close } = macro.parameters ? readArguments(token, macro, next) : { args: [], close: token };
      const hidden = new Set([...(token.hidden ?? [])].filter((name) => close.hidden?.has(name))).add(token.text);
      if (hidden.size > MAX_DEPTH) throw overLimit('macros nest too deeply', MAX_DEPTH, token.span);
      const use = { ...token, span: cover(token.span, close.span) };
      const body = typeof macro.body === 'function' ? [{ ...use, ...macro.body(use) }] : macro.body;
      const result = this.substitute(body, macro, args, use.span);
      const unions = new Map<Token['hidden'], Set<string>>([[undefined, hidden]]);
      for (let at = result.length - 1; at >= 0; at--) {
        const made = result[at]!;
        if (!unions.has(made.hidden)) unions.set(made.hidden, new Set([...made.hidden!, ...hidden]));
        pending.push({ ...made, hidden: unions.get(made.hidden), spaced: at === 0 ? token.spaced : made.spaced });
      }
    }
  }

  private substitute(body: readonly Token[], macro: Macro, args: readonly Token[][], span: Span): Token[] {
    const argumentOf = (token?: Token): Token[] | undefined => args[macro.parameters?.indexOf(token?.text ?? '') ?? -1];
    const expanded = new Map<Token[], Token[]>();
    const result: Token[] = [];
    let [pasting, leftIsEmpty] = [false, false];
    for (let at = 0; at < body.length; at++) {
      const token = body[at]!;
      if (token.text === '##') {
        pasting = true;
        continue;
      }
      const argument = argumentOf(token);
      let piece: Token[] = [{ ...token, span }];
      if (token.text === '#' && argumentOf(body[at + 1])) {
        piece = [{ ...token, span, kind: 'string', text: bounded(quote(argumentOf(body[++at])!), span) }];
      } else if (token.text === '__VA_OPT__' && macro.variadic) {
        let end = at + 1;
        const [inside] = readArguments(token, { ...macro, parameters: [''] }, () => body[++end]).args;
        piece = this.expandAll(args.at(-1)!).length > 0 ? this.substitute(inside!, macro, args, span) : [];
        at = end;
      } else if (argument && (pasting || body[at + 1]?.text === '##')) piece = argument;
      else if (argument) {
        if (!expanded.has(argument)) expanded.set(argument, this.expandAll(argument));
        piece = expanded.get(argument)!;
      }
      this.spend(piece.length + 1, span);
      // GNU C: `, ## __VA_ARGS__` drops the comma if there are no such arguments.
      const afterComma = pasting && macro.variadic && argument === args.at(-1) && body[at - 2]?.text === ',';
      if (afterComma && piece.length === 0) result.pop();
      piece.forEach((made, index) => {
        if (index > 0) result.push(made);
        else if (pasting && !leftIsEmpty && !afterComma) result.push(paste(result.pop()!, made, span));
        else result.push({ ...made, spaced: token.spaced });
      });
      leftIsEmpty = piece.length === 0 && (!pasting || leftIsEmpty || afterComma);
      pasting = false;
    }
    return result;
  }
}

/** Reads on from just after the opening bracket. */
function readArguments(name: Token, { parameters = [], variadic }: Macro, next: Supply) {
  const args: Token[][] = [[]];
  let depth = 0;
  for (let token = next(); token; token = next()) {
    if (token.text === ')' && depth === 0) {
      if (parameters.length === 0 && args[0]!.length === 0) args.shift();
      if (variadic && args.length === parameters.length - 1) args.push([]);
      if (args.length === parameters.length) return { args, close: token };
      throw malformed(`the macro \`${name.text}\` takes ${parameters.length} arguments, not ${args.length}`, name.span);
    }
    if (token.text === '(') depth++;
    if (token.text === ')') depth--;
    if (token.text === ',' && depth === 0 && !(variadic && args.length === parameters.length)) args.push([]);
    else args.at(-1)!.push(token);
  }
  throw malformed(`the arguments of the macro \`${name.text}\` are never closed with \`)\``, name.span);
}

function quote(tokens: readonly Token[]): string {
  const escaped = tokens.map((token) =>
    token.kind === 'string' || token.kind === 'character'
      ? { ...token, text: token.text.replace(/["\\]/g, '\\$&') }
      : token,
  );
  return `"${spell(escaped)}"`;
}

function paste(left: Token, right: Token, span: Span): Token {
  const made = caught(() => tokenize(bounded(left.text + right.text, span)));
  if (made instanceof CProblem && made.diagnostic.code === 'too-large') throw made;
  if (made instanceof CProblem || made.length !== 1)
    throw malformed(`pasting \`${left.text}\` and \`${right.text}\` does not give one token`, span);
  return { kind: made[0]!.kind, text: made[0]!.text, span, spaced: left.spaced };
}

function bounded(text: string, span: Span): string {
  if (text.length > MAX_TOKEN_LENGTH) throw overLimit('a macro makes too long a token', MAX_TOKEN_LENGTH, span);
  return text;
}
