import type { FunctionSymbol, Sort, Term } from './term.js';

export const LOGIC = 'QF_UFLIA';

const SIMPLE_SYMBOL = /^[A-Za-z_][\w.*>@-]*$/;

export function printName(name: string): string {
  if (SIMPLE_SYMBOL.test(name)) return name;
  return `|${name.replace(/[^ -~]|[|\\]/g, '?')}|`;
}

export const printSort = (sort: Sort): string => printName(sort);

function printHead(term: Term): string {
  switch (term.kind) {
    case 'literal':
      return typeof term.value === 'bigint' && term.value < 0n ? `(- ${-term.value})` : String(term.value);
    case 'bound':
      return printName(term.name);
    case 'apply':
      return printName(term.symbol.name);
    case 'operator':
      return term.operator;
  }
}

/** Adds the symbols that it prints to `used`. */
export function printTerm(root: Term, used?: Set<FunctionSymbol>): string {
  let text = '';
  // `undefined` stands for a closing parenthesis.
  const pending: (Term | undefined)[] = [root];
  while (pending.length > 0) {
    const term = pending.pop();
    if (!term) {
      text += ')';
      continue;
    }
    if (term !== root) text += ' ';
    if (term.kind === 'apply') used?.add(term.symbol);
    if (term.args.length > 0) {
      text += '(';
      pending.push(undefined);
      for (let index = term.args.length; index-- > 0;) pending.push(term.args[index]);
    }
    text += printHead(term);
  }
  return text;
}

/** A `define-fun` whose parameters are bound variables or constants. A conjunction gets a line for each conjunct. */
export function printDefinition(
  name: string,
  parameters: readonly Term[],
  body: Term,
  used?: Set<FunctionSymbol>,
): string {
  const list = parameters.map((parameter) => `(${printTerm(parameter)} ${printSort(parameter.sort)})`).join(' ');
  const text =
    body.kind === 'operator' && body.operator === 'and' && body.args.length > 3
      ? `(and${body.args.map((conjunct) => `\n  ${printTerm(conjunct, used)}`).join('')})`
      : printTerm(body, used);
  return `(define-fun ${printName(name)} (${list}) ${printSort(body.sort)} ${text})`;
}

/** The `declare-fun` or `define-fun` of a symbol. */
export function printSymbol(symbol: FunctionSymbol, used?: Set<FunctionSymbol>): string {
  if (symbol.definition)
    return printDefinition(symbol.name, symbol.definition.parameters, symbol.definition.body, used);
  const domain = symbol.domain.map(printSort).join(' ');
  return `(declare-fun ${printName(symbol.name)} (${domain}) ${printSort(symbol.sort)})`;
}
