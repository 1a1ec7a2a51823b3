// The facts that can be learned about one relation.
import type { Formula } from '../../explore/interpreter/formula.js';
import type { Moment } from '../../explore/interpreter/run.js';
import type { Relation } from '../../logic/horn.js';
import { constant, type Term } from '../../logic/term.js';
import type { ModelValue } from '../../logic/value.js';
import { isNull, partsOf, pointee, truth, use, when } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Disjunction, Literal } from '../candidates/implication.js';
import type { Vocabulary } from '../candidates/vocabulary.js';
import { Locations, type Location } from './locations.js';
import { readerOf, type Reader } from './model.js';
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
  isFaint(atom: number): boolean;
  isUseful(literal: Literal): boolean;
  /** A fact needs one such atom, or else it belongs in a relation on fewer subjects. */
  isOwn(atom: number): boolean;
  /** For a relation on two calls: each literal with the two swapped. */
  readonly mirror?: readonly Literal[];
}

/** A disjunction, claimed at each location at which nothing has gone against it. */
export class Fact {
  /** Switches it on in a query. */
  toggle: Term;
  /** How many literals it counts as having. */
  width: number;
  isWeakened = false;
  private claim?: Term;

  constructor(
    readonly space: Space,
    readonly literals: Disjunction,
    readonly locations: Set<Location>,
  ) {
    this.toggle = space.newToggle();
    this.width = literals.length;
  }

  get cost(): number {
    return this.space.costOf(this.literals);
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
    this.isWeakened = true;
    this.claim = undefined;
    this.toggle = this.space.newToggle();
  }
}

/** How far the learner looks. A short reach gives up on a doomed fact sooner. */
export interface Reach {
  /** The most literals in a fact. */
  readonly width: number;
  /** The greatest penalty of a relation that it learns about. */
  readonly penalty: number;
  readonly faint: boolean;
}

export interface Placed {
  readonly location: Location;
  readonly state: State;
}

const keyOf = (literals: Disjunction): string => literals.toSorted((a, b) => a - b).join();

const mirrored = (literals: Disjunction, mirror: readonly Literal[]): Disjunction =>
  literals.map((literal) => mirror[literal]!);

/** A long atom is there for a reason, and a conjunction more so. */
const COSTLIEST = 7;

export class Space {
  readonly facts = new Map<string, Fact>();
  readonly locations: Locations;
  /** The positions of the locators among the relation's parameters. */
  readonly locators: readonly number[];
  private readonly tables = new Map<Location, TruthTable>();
  private readonly meaningful = new Map<Location, readonly number[]>();
  private readonly formulas: Formula[] = [];
  private readonly atoms: Reader[] = [];
  private readonly positions: ReadonlyMap<Term, number>;
  private readonly costs: number[];
  private readonly useful: readonly Literal[];
  private readonly isFaint: readonly boolean[];
  private readonly isOwn: readonly boolean[];
  /** Disjunctions about two calls that broke. With so many locations to lose, they are now claimed only where wanted. */
  private readonly scattered = new Set<string>();
  private toggles = 0;

  constructor(
    readonly relation: Relation,
    readonly examples: Examples,
  ) {
    const { vocabulary, locators, pointCount } = examples;
    this.locations = new Locations(locators, pointCount);
    this.locators = locators.map((at) => relation.parameters.indexOf(vocabulary.term(use(at), relation.parameters)));
    this.positions = new Map(relation.parameters.map((parameter, position) => [parameter, position]));
    this.useful = vocabulary.atoms.flatMap((_, atom) => [2 * atom, 2 * atom + 1]).filter(examples.isUseful);
    this.isFaint = vocabulary.atoms.map((_, atom) => examples.isFaint(atom));
    this.isOwn = vocabulary.atoms.map((_, atom) => examples.isOwn(atom));
    this.costs = vocabulary.atoms.map((atom) =>
      atom.kind === 'binary' && atom.operator === '&&' ? 1 : Math.min(partsOf(atom).length, COSTLIEST),
    );
  }

  /** The state in which the parameters have these values, unless no call can stand there. */
  place(values: readonly ModelValue[]): Placed | undefined {
    const location = this.locations.of(this.locators.map((position) => Number(values[position])));
    if (location === undefined) return undefined;
    const { vocabulary } = this.examples;
    const { atoms, excuses } = vocabulary;
    const known = new Int8Array(atoms.length).fill(-1);
    const holds = (literal: Literal): boolean => {
      const atom = literal >> 1;
      if (known[atom]! < 0) {
        this.atoms[atom] ??= readerOf(vocabulary.term(atoms[atom]!, this.relation.parameters), this.positions);
        known[atom] = Number(this.atoms[atom](values));
      }
      return known[atom] !== (literal & 1);
    };
    return { location, state: (literal) => holds(literal) || excuses[literal >> 1]!.some(holds) };
  }

  /** Disjunctions of this many literals that exclude the state, and no sample at its location. */
  separate({ location, state }: Placed, width: number, most: number, { faint }: Reach): Disjunction[] {
    const literals = this.literalsAt(location).filter(
      (literal) =>
        (faint || (width === 1 && this.examples.locators.length < 2) || !this.isFaint[literal >> 1]) && !state(literal),
    );
    return separators(this.table(location), literals, width, most, (literal) => this.isOwn[literal >> 1]!);
  }

  costOf(literals: Disjunction): number {
    return literals.reduce((sum, literal) => sum + 4 + this.costs[literal >> 1]!, this.examples.penalty);
  }

  /** The fact that claims the disjunction at this location, where it holds. With two calls, it may have them swapped. */
  factOf(literals: Disjunction, location: Location): Fact {
    const { mirror } = this.examples;
    const isScattered = this.scattered.has(keyOf(literals));
    const keyAt = (literals: Disjunction, at: Location): string => keyOf(literals) + (isScattered ? ` at ${at}` : '');
    const key = keyAt(literals, location);
    const swapped = mirror && this.facts.get(keyAt(mirrored(literals, mirror), this.swap(location)));
    let fact = this.facts.get(key) ?? (swapped?.locations.has(this.swap(location)) ? swapped : undefined);
    if (!fact) {
      const holdsAt = (location: Location): boolean =>
        literals.every((literal) => this.examples.hasMeaning(literal >> 1, location)) &&
        (literals.length === 0 || this.table(location).size > 0) &&
        this.table(location).holds(literals);
      fact = new Fact(this, literals, new Set((isScattered ? [location] : this.locations.all).filter(holdsAt)));
      this.facts.set(key, fact);
    }
    return fact;
  }

  /** Takes the state for reachable, and returns the facts that it breaks with the locations that they lose. */
  admit(placed: Placed): Map<Fact, Location[]> {
    const { mirror } = this.examples;
    const swapped = mirror && {
      location: this.swap(placed.location),
      state: (literal: Literal) => placed.state(mirror[literal]!),
    };
    const lost = new Map<Fact, Location[]>();
    for (const state of swapped ? [placed, swapped] : [placed]) {
      this.table(state.location).admit(state.state);
      for (const fact of [...this.facts.values()].filter((fact) => fact.failsIn(state))) {
        fact.withdrawFrom(state.location);
        lost.set(fact, [...(lost.get(fact) ?? []), state.location]);
      }
    }
    for (const [fact, locations] of lost) {
      this.excuseNull(fact, placed);
      if (!mirror) continue;
      this.scattered.add(keyOf(fact.literals)).add(keyOf(mirrored(fact.literals, mirror)));
      locations.push(...this.abandon([fact]).get(fact)!);
    }
    return lost;
  }

  /** That two pointers differ often holds only unless both are NULL, which is no reason to call the fact longer. */
  private excuseNull({ literals, width }: Fact, { location, state }: Placed): void {
    const { vocabulary } = this.examples;
    for (const literal of literals.length === width ? literals : []) {
      const atom = vocabulary.atoms[literal >> 1]!;
      const isNullCase =
        literal & 1 && atom.kind === 'binary' && pointee(atom.left) && atom.right.kind !== 'null'
          ? vocabulary.find(isNull(atom.left))
          : undefined;
      if (isNullCase !== undefined && state(isNullCase)) this.factOf([isNullCase, ...literals], location).width = width;
    }
  }

  /** Forgets the states that were taken for reachable, since a longer reach may exclude them. */
  reopen(): void {
    for (const table of this.tables.values()) table.forgetAdmitted();
    // A weakened fact may still be in use, so it only makes way for a fresh one.
    for (const [key, fact] of [...this.facts].filter(([, { isWeakened }]) => isWeakened)) {
      this.facts.delete(key);
      if (fact.locations.size > 0) this.facts.set(`${key} weakened ${this.toggles}`, fact);
    }
  }

  abandon(facts: readonly Fact[]): Map<Fact, Location[]> {
    const lost = new Map(facts.map((fact) => [fact, [...fact.locations]]));
    for (const [fact, locations] of lost) for (const location of locations) fact.withdrawFrom(location);
    return lost;
  }

  /** The atoms of a fact that was relied on and fell are tried later next time. */
  distrust({ literals }: Fact): void {
    for (const literal of literals) this.costs[literal >> 1]! += 1;
    this.meaningful.clear();
  }

  private swap(location: Location): Location {
    return this.locations.of(this.locations.pointsOf(location).reverse())!;
  }

  newToggle(): Term {
    return constant(`use.${this.relation.name}.${++this.toggles}`, 'Bool');
  }

  /** Simplest first. */
  private literalsAt(location: Location): readonly Literal[] {
    let literals = this.meaningful.get(location);
    if (!literals) {
      literals = this.useful
        .filter((literal) => this.examples.hasMeaning(literal >> 1, location))
        .sort((a, b) => this.costs[a >> 1]! - this.costs[b >> 1]!);
      this.meaningful.set(location, literals);
    }
    return literals;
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
