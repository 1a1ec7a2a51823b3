import { isMacro, unfold } from './abbreviation.js';
import { DIVISION_DECLARATIONS, divisionLaw, isDivision } from './division.js';
import { printSort, printSymbol, printTerm } from './smtlib.js';
import { equal, type FunctionSymbol, quotient, remainder, type Sort, type Term } from './term.js';

type Introduced = FunctionSymbol | Sort | Term;
/** A term to introduce, or an action that gives the steps to take next. Terms are too deep for recursion. */
type Step = Term | (() => readonly Step[]);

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

  /** Declares what a term mentions, and asserts the meaning of whatever is declared and not defined. */
  introduce(root: Term): void {
    const pending: Step[] = [root];
    for (let step = pending.pop(); step; step = pending.pop()) {
      if (typeof step === 'function') {
        pending.push(...step().toReversed());
        continue;
      }
      const term = step;
      if (term.kind === 'apply') {
        if (!this.isNew(term)) continue;
        pending.push(() => [...this.declare(term.symbol), ...this.define(term)]);
      } else if (isDivision(term)) pending.push(() => this.divide(term));
      for (let index = term.args.length; index-- > 0;) pending.push(term.args[index]!);
    }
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

  private write(text: string): Step {
    return () => (this.command(text), []);
  }

  private assertion(term: Term): Step[] {
    return [term, this.write(`(assert ${printTerm(term)})`)];
  }

  /** What is left to do is nothing, unless the symbol is a macro. */
  declare(symbol: FunctionSymbol): Step[] {
    if (!this.isNew(symbol)) return [];
    for (const sort of [...symbol.domain, symbol.sort])
      if (this.isNew(sort)) this.command(`(declare-sort ${printSort(sort)} 0)`);
    if (isMacro(symbol)) return [symbol.definition!.body, this.write(printSymbol(symbol))];
    this.command(printSymbol({ ...symbol, definition: undefined }));
    return [];
  }

  private define(term: Term & { kind: 'apply' }): Step[] {
    return term.symbol.definition && !isMacro(term.symbol) ? this.assertion(equal(term, unfold(term))) : [];
  }

  private divide({ args }: Term): Step[] {
    const [dividend, divisor] = args as readonly [Term, Term];
    const whole = quotient(dividend, divisor);
    if (!this.isNew(whole)) return [];
    if (this.isNew(DIVISION_DECLARATIONS)) this.command(DIVISION_DECLARATIONS);
    return [this.write(`(assert ${printTerm(divisionLaw(dividend, divisor, whole, remainder(dividend, divisor)))})`)];
  }

  private isNew(name: Introduced): boolean {
    if (this.declared.has(name)) return false;
    this.declared.add(name);
    this.scopes.at(-1)!.push(name);
    return true;
  }
}
