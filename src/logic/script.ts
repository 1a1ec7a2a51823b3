import { isMacro, unfold } from './abbreviation.js';
import { printSort, printSymbol, printTerm } from './smtlib.js';
import { equal, type FunctionSymbol, type Sort, type Term } from './term.js';

type Introduced = FunctionSymbol | Sort | Term;

/** Builds SMT-LIB text, declaring each sort and symbol just before its first use in the current scopes. */
export class Script {
  private text = '';
  private readonly declared = new Set<Introduced>(['Bool', 'Int']);
  private readonly scopes: Introduced[][] = [[]];

  command(text: string): void {
    this.text += `${text}\n`;
  }

  assert(term: Term): void {
    this.command(`(assert ${this.print(term)})`);
  }

  /** The text of a term, for a command that comes next. */
  print(term: Term): string {
    this.introduce(term);
    return printTerm(term);
  }

  /** Declares what a term mentions. */
  introduce(term: Term): void {
    if (term.kind === 'literal' || term.kind === 'bound') return;
    if (term.kind === 'apply' && !this.isNew(term)) return;
    for (const arg of term.args) this.introduce(arg);
    if (term.kind !== 'apply') return;
    this.declare(term.symbol);
    if (term.symbol.definition && !isMacro(term.symbol)) this.assert(equal(term, unfold(term)));
  }

  push(): void {
    this.scopes.push([]);
    this.command('(push 1)');
  }

  pop(count = 1): void {
    if (count === 0) return;
    for (const name of this.scopes.splice(-count).flat()) this.declared.delete(name);
    this.command(`(pop ${count})`);
  }

  /** What was written since the last call. */
  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }

  private declare(symbol: FunctionSymbol): void {
    if (!this.isNew(symbol)) return;
    for (const sort of [...symbol.domain, symbol.sort])
      if (this.isNew(sort)) this.command(`(declare-sort ${printSort(sort)} 0)`);
    if (!isMacro(symbol)) return this.command(printSymbol({ ...symbol, definition: undefined }));
    this.introduce(symbol.definition!.body);
    this.command(printSymbol(symbol));
  }

  private isNew(name: Introduced): boolean {
    if (this.declared.has(name)) return false;
    this.declared.add(name);
    this.scopes.at(-1)!.push(name);
    return true;
  }
}
