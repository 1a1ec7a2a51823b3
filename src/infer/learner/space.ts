// The facts that can be learned about one relation.
import type { Formula } from '../../explore/interpreter/formula.js';
import type { Moment } from '../../explore/interpreter/run.js';
import type { Relation } from '../../logic/horn.js';
import { constant, type Term } from '../../logic/term.js';
import { valueOf, type ModelValue } from '../../logic/value.js';
import { partsOf, truth, use, when } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Disjunction, Literal } from '../candidates/implication.js';
import type { Vocabulary } from '../candidates/vocabulary.js';
import { Locations, type Location } from './locations.js';
import { separators } from './separators.js';
import { TruthTable, type State } from './truth-table.js';

/** What runs show of a relation. One that speaks of running calls is split by where those stand. */
export interface Examples {
  readonly vocabulary: Vocabulary;
  /** For each call, the subject that numbers its point. */
  readonly locators: readonly Variable[];
  readonly pointCount: number;
  /** A fact is better stated in a relation with a lower one. */
  readonly penalty: number;
  samplesAt(location: Location): readonly Moment[];
  /** Whether the atom's variables are live there. */
  hasMeaning(atom: number, location: Location): boolean;
  compile(atom: Expression): Formula;
}

/** A disjunction, claimed at each location at which nothing has gone against it. */
export class Fact {
  readonly toggle: Term;
  readonly disjunction: Term;
  private claim?: Term;

  constructor(
    readonly space: Space,
    readonly literals: Disjunction,
    readonly locations: Set<Location>,
    readonly cost: number,
  ) {
    const { relation, examples, facts } = space;
    this.toggle = constant(`use.${relation.name}.${facts.size}`, 'Bool');
    this.disjunction = examples.vocabulary.term(this.body, relation.parameters);
  }

  get body(): Expression {
    const { vocabulary } = this.space.examples;
    return vocabulary.formula(vocabulary.excused(this.literals));
  }

  get formula(): Expression {
    const guard = this.space.locations.formula(this.locations);
    return guard.kind === 'bool' ? (guard.value ? this.body : truth(true)) : when(guard, this.body);
  }

  /** Over the parameters of the relation. */
  get term(): Term {
    const { examples, relation } = this.space;
    return (this.claim ??= examples.vocabulary.term(this.formula, relation.parameters));
  }

  failsIn({ location, state }: Placed): boolean {
    return this.locations.has(location) && !this.literals.some(state);
  }

  withdrawFrom(location: Location): void {
    this.locations.delete(location);
    this.claim = undefined;
  }
}

export interface Placed {
  readonly location: Location;
  readonly state: State;
}

export class Space {
  readonly facts = new Map<string, Fact>();
  readonly locations: Locations;
  /** The positions of the locators among the relation's parameters. */
  readonly locators: readonly number[];
  private readonly tables = new Map<Location, TruthTable>();
  private readonly meaningful = new Map<Location, readonly number[]>();
  private readonly formulas: Formula[] = [];
  private readonly atoms: readonly Term[];
  private readonly costs: readonly number[];

  constructor(
    readonly relation: Relation,
    readonly examples: Examples,
  ) {
    const { vocabulary, locators, pointCount } = examples;
    this.locations = new Locations(locators, pointCount);
    this.locators = locators.map((at) => relation.parameters.indexOf(vocabulary.term(use(at), relation.parameters)));
    this.atoms = vocabulary.atoms.map((atom) => vocabulary.term(atom, relation.parameters));
    this.costs = vocabulary.atoms.map((atom) => (atom.kind === 'past' ? 4 : partsOf(atom).length));
  }

  /** The state in which the parameters have these values, unless no call can stand there. */
  place(values: readonly ModelValue[]): Placed | undefined {
    const location = this.locations.of(this.locators.map((position) => Number(values[position])));
    if (location === undefined) return undefined;
    const { excuses } = this.examples.vocabulary;
    const parameters = new Map(this.relation.parameters.map((parameter, index) => [parameter, values[index]!]));
    const known = new Int8Array(this.atoms.length).fill(-1);
    const holds = (literal: Literal): boolean => {
      const atom = literal >> 1;
      if (known[atom]! < 0) known[atom] = Number(valueOf(this.atoms[atom]!, parameters));
      return known[atom] !== (literal & 1);
    };
    return { location, state: (literal) => holds(literal) || excuses[literal >> 1]!.some(holds) };
  }

  /** Disjunctions of this many literals that exclude the state, and no sample at its location. */
  separate({ location, state }: Placed, width: number, most: number): Disjunction[] {
    const literals = this.atomsAt(location).flatMap((atom) =>
      [2 * atom, 2 * atom + 1].filter((literal) => !state(literal)),
    );
    return separators(this.table(location), literals, width, most);
  }

  costOf(literals: Disjunction): number {
    return literals.reduce((sum, literal) => sum + 4 + this.costs[literal >> 1]!, this.examples.penalty);
  }

  factOf(literals: Disjunction): Fact {
    const key = literals.toSorted((a, b) => a - b).join();
    let fact = this.facts.get(key);
    if (!fact) {
      const holdsAt = (location: Location): boolean =>
        literals.every((literal) => this.examples.hasMeaning(literal >> 1, location)) &&
        (literals.length === 0 || this.table(location).size > 0) &&
        this.table(location).holds(literals);
      fact = new Fact(this, literals, new Set(this.locations.all.filter(holdsAt)), this.costOf(literals));
      this.facts.set(key, fact);
    }
    return fact;
  }

  /** Takes the state for reachable, and returns the facts that are no longer claimed at its location. */
  admit(placed: Placed): Fact[] {
    this.table(placed.location).admit(placed.state);
    const broken = [...this.facts.values()].filter((fact) => fact.failsIn(placed));
    for (const fact of broken) fact.withdrawFrom(placed.location);
    return broken;
  }

  private atomsAt(location: Location): readonly number[] {
    let atoms = this.meaningful.get(location);
    if (!atoms) {
      atoms = [...this.atoms.keys()]
        .filter((atom) => this.examples.hasMeaning(atom, location))
        .sort((a, b) => this.costs[a]! - this.costs[b]!);
      this.meaningful.set(location, atoms);
    }
    return atoms;
  }

  private table(location: Location): TruthTable {
    let table = this.tables.get(location);
    if (!table) {
      const { vocabulary, compile } = this.examples;
      const formulaOf = (atom: number): Formula => (this.formulas[atom] ??= compile(vocabulary.atoms[atom]!));
      this.tables.set(
        location,
        (table = new TruthTable(this.examples.samplesAt(location), formulaOf, vocabulary.excuses)),
      );
    }
    return table;
  }
}
