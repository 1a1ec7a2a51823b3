import { printSort, printSymbol, printTerm } from './smtlib.js';
import type { FunctionSymbol, Sort, Term } from './term.js';

/** Builds SMT-LIB text, declaring each sort and symbol just before its first use in the current scopes. */
export class Script {
  private text = '';
  private readonly declared = new Set<FunctionSymbol | Sort>(['Bool', 'Int']);
  private readonly scopes: (FunctionSymbol | Sort)[][] = [[]];

  command(text: string): void {
    this.text += `${text}\n`;
  }

  assert(term: Term): void {
    this.command(`(assert ${this.print(term)})`);
  }

  /** The text of a term, for a command that comes next. */
  print(term: Term): string {
    const used = new Set<FunctionSymbol>();
    const text = printTerm(term, used);
    for (const symbol of used) this.declare(symbol);
    return text;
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
    const used = new Set<FunctionSymbol>();
    const text = printSymbol(symbol, used);
    for (const dependency of used) this.declare(dependency);
    this.command(text);
  }

  private isNew(name: FunctionSymbol | Sort): boolean {
    if (this.declared.has(name)) return false;
    this.declared.add(name);
    this.scopes.at(-1)!.push(name);
    return true;
  }
}
