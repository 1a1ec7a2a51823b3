import { printName } from './smtlib.js';
import {
  and,
  constant,
  equal,
  type FunctionSymbol,
  implies,
  type Sort,
  substitution,
  type Term,
  TRUE,
  withArguments,
} from './term.js';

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
    while (this.taken.has(printName(name))) name = `${wish}$${++suffix}`;
    this.lastSuffix.set(wish, suffix);
    this.taken.add(printName(name));
    return name;
  }
}

interface Instance {
  readonly args: readonly Term[];
  readonly value: Term;
}

/**
 * Rewrites the terms of one clause into linear arithmetic over variables. Each application of a function becomes a
 * variable. That of a defined function equals its body; those of an uninterpreted one agree wherever their arguments
 * do (Ackermann's reduction). The clause then holds for all functions exactly if it holds for all values of the
 * variables that meet `constraints`.
 */
export class Flattener {
  readonly variables: Term[] = [];
  readonly constraints: Term[] = [];
  private readonly flattened = new Map<Term, Term>();
  private readonly names = new Map<Term, Term>();
  private readonly placeholders = new Map<Term, Term>();
  private readonly instances = new Map<FunctionSymbol, Instance[]>();

  constructor(private readonly namer: Namer) {}

  readonly flatten = (term: Term): Term => {
    let result = this.flattened.get(term);
    if (!result) this.flattened.set(term, (result = this.rewrite(term)));
    return result;
  };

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

  private rewrite(term: Term): Term {
    if (term.kind !== 'apply') return withArguments(term, term.args.map(this.flatten));
    const { name, sort, definition } = term.symbol;
    if (definition) return this.atomFor(this.flatten(this.instantiate(definition, term.args)), name);

    const args = term.args.map((arg) => this.atomFor(this.flatten(arg), 'arg'));
    const instances = this.instances.get(term.symbol) ?? [];
    const agreements = instances.map((other) => and(...args.map((arg, index) => equal(arg, other.args[index]!))));
    if (agreements.includes(TRUE)) return instances[agreements.indexOf(TRUE)]!.value;
    const value = this.fresh(name, sort);
    for (const [index, other] of instances.entries())
      this.constraints.push(implies(agreements[index]!, equal(value, other.value)));
    this.instances.set(term.symbol, [...instances, { args, value }]);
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
