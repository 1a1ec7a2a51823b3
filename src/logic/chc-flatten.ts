import { divisionLaw, isDivision } from './division.js';
import { printName } from './smtlib.js';
import {
  constant,
  equal,
  type FunctionSymbol,
  isOperator,
  type Sort,
  substitution,
  type Term,
  withArguments,
} from './term.js';
import { foldParts } from './walk.js';

/** A quantifier-free formula has a model exactly if it has one whose uninterpreted sorts are the integers. */
export const plainSort = (sort: Sort): Sort => (sort === 'Bool' ? sort : 'Int');

/** Hands out constants whose printed names differ from each other and from the reserved ones. */
export class Namer {
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(reserved: readonly string[] = []) {
    this.taken = new Set(reserved.map(printName));
  }

  name(wish: string): string {
    let name = wish;
    let suffix = this.lastSuffix.get(wish) ?? 1;
    while (this.taken.has(printName(name))) name = `${wish}.${++suffix}`;
    this.lastSuffix.set(wish, suffix);
    this.taken.add(printName(name));
    return name;
  }
}

/** The uninterpreted functions that a clause applies to one tuple of arguments, and the variables for their values. */
export interface Row {
  readonly args: readonly Term[];
  readonly values: Map<FunctionSymbol, Term>;
}

/** Each value is printed once for every other value of its function, so beyond these few they get short names. */
const NAMED_VALUES = 8;

/**
 * Rewrites the terms of one clause into linear arithmetic over variables. Each application of a function becomes a
 * variable, and that of a defined function equals its body. The clause then holds for all functions exactly if it
 * holds for all values of the variables that meet `constraints` and under which rows with equal arguments have equal
 * values (Ackermann's reduction).
 */
export class Flattener {
  readonly variables: Term[] = [];
  readonly constraints: Term[] = [];
  readonly rows = new Map<string, Row>();
  private readonly flattened = new Map<Term, Term>();
  private readonly names = new Map<Term, Term>();
  private readonly placeholders = new Map<Term, Term>();
  private readonly valueCounts = new Map<FunctionSymbol, number>();

  constructor(private readonly namer: Namer) {}

  readonly flatten = (root: Term): Term =>
    foldParts(
      root,
      this.flattened,
      (term) => this.partsOf(term),
      (term, parts) => this.rewrite(term, parts),
    );

  fresh(name: string, sort: Sort): Term {
    const variable = constant(this.namer.name(name), plainSort(sort));
    this.variables.push(variable);
    return variable;
  }

  /** A new variable that equals a flattened term. */
  copy(value: Term, name: string): Term {
    const variable = this.fresh(name, value.sort);
    this.constraints.push(equal(variable, value));
    return variable;
  }

  /** Some variable that equals a flattened term. */
  variableFor(value: Term, name: string): Term {
    if (value.kind === 'apply') return value;
    let variable = this.names.get(value);
    if (!variable) this.names.set(value, (variable = this.copy(value, name)));
    return variable;
  }

  private atomFor(value: Term, name: string): Term {
    return value.kind === 'literal' ? value : this.variableFor(value, name);
  }

  private partsOf(term: Term): readonly Term[] {
    const definition = term.kind === 'apply' && term.symbol.definition;
    return definition ? [this.instantiate(definition, term.args)] : term.args;
  }

  private divide(term: Term, [dividend, divisor]: readonly Term[]): Term {
    const [quotient, remainder] = [this.fresh('quotient', 'Int'), this.fresh('remainder', 'Int')];
    this.constraints.push(divisionLaw(this.atomFor(dividend!, 'dividend'), divisor!, quotient, remainder));
    return isOperator(term, 'c-div') ? quotient : remainder;
  }

  private rewrite(term: Term, parts: readonly Term[]): Term {
    if (isDivision(term)) return this.divide(term, parts);
    if (term.kind !== 'apply') return withArguments(term, parts);
    const { name, sort, definition } = term.symbol;
    if (definition) return this.atomFor(parts[0]!, name);

    const args = parts.map((arg) => this.atomFor(arg, 'arg'));
    const key = args.map(({ id }) => id).join();
    const row = this.rows.get(key) ?? { args, values: new Map<FunctionSymbol, Term>() };
    this.rows.set(key, row);
    let value = row.values.get(term.symbol);
    if (!value) {
      const count = this.valueCounts.get(term.symbol) ?? 0;
      this.valueCounts.set(term.symbol, count + 1);
      value = this.fresh(count < NAMED_VALUES ? name : `_${this.variables.length.toString(36)}`, sort);
      row.values.set(term.symbol, value);
    }
    return value;
  }

  /** Compound arguments are named first, so that a body that repeats a parameter does not repeat their text. */
  private instantiate({ parameters, body }: NonNullable<FunctionSymbol['definition']>, args: readonly Term[]): Term {
    const named = args.map((arg) => {
      if (arg.kind !== 'operator') return arg;
      let placeholder = this.placeholders.get(arg);
      if (!placeholder) this.placeholders.set(arg, (placeholder = constant('arg', arg.sort)));
      this.flattened.set(placeholder, this.atomFor(this.flatten(arg), 'arg'));
      return placeholder;
    });
    return substitution(parameters, named)(body);
  }
}
