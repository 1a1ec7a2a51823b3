// Abduction for one clause: which facts about the relations in its body make its goal hold?
import type { Application, Clause, Relation } from '../../logic/horn.js';
import type { Interpretation } from '../../logic/query.js';
import { and, constant, implies, not, substitution, TRUE, type Term } from '../../logic/term.js';
import type { ModelValue } from '../../logic/value.js';
import type { Answer, Session } from '../../solver/session.js';
import type { Disjunction } from '../candidates/implication.js';
import { declareSymbolsOf, modelValues } from './model.js';
import type { Fact, Placed, Reach, Space } from './space.js';

/** How many new facts of each width are offered against one countermodel. */
const OFFERS = [0, 60, 16, 8, 4];

/** The greatest penalty of a relation with few instances. */
const CHEAP = 6;

/** Samples cover the invariants of shared memory densely, so a longer fact there is worth trying at any reach. */
const SHARED = { penalty: 1, width: 3 };

export interface Setting {
  readonly session: Session;
  /** What is already known to be inductive. */
  readonly known: Interpretation;
  readonly spaces: ReadonlyMap<Relation, Space>;
  readonly reach: Reach;
  readonly isLate: () => boolean;
}

/** The facts that are enough; or else the values of the head's arguments in a countermodel that no fact excludes. */
export type Outcome = { readonly facts: readonly Fact[] } | { readonly head?: readonly ModelValue[] };

const substitutions = new WeakMap<Application, (term: Term) => Term>();

export function instanceOf(fact: Fact, application: Application, term = fact.term): Term {
  let instantiate = substitutions.get(application);
  if (!instantiate)
    substitutions.set(application, (instantiate = substitution(application.relation.parameters, application.args)));
  return implies(application.guard, instantiate(term));
}

export const applicationsOf = ({ body }: Clause): Application[] => body.flatMap(({ applications }) => applications);

const termsOf = (applications: readonly Application[]): Term[] => [
  ...new Set(applications.flatMap(({ guard, args }) => [guard, ...args])),
];

/** The known facts that some of the states break, or else the shortest new ones. */
function excluding(states: readonly [Space, Placed][], offered: ReadonlyMap<Fact, Term>, reach: Reach): Fact[] {
  const broken = states.flatMap(([space, placed]) => [...space.facts.values()].filter((fact) => fact.failsIn(placed)));
  const known = [...new Set(broken)].filter((fact) => !offered.has(fact));
  for (let width = 1; width <= reach.width; width++) {
    const apt = known.filter((fact) => fact.width <= width);
    if (apt.length > 0 && width > 1) return apt;
    const found = new Map<string, [Space, Disjunction, Placed]>();
    for (const [space, placed] of states) {
      if (found.size >= 2 * OFFERS[width]!) break;
      for (const literals of space.separate(placed, width, OFFERS[width]!, reach))
        found.set(`${space.relation.name} ${literals.toSorted().join()}`, [space, literals, placed]);
    }
    const best = [...found.values()]
      .sort(([a, first], [b, second]) => a.costOf(first) - b.costOf(second))
      .slice(0, OFFERS[width]);
    const facts = [...apt, ...best.map(([space, literals, { location }]) => space.factOf(literals, location))].filter(
      (fact) => !offered.has(fact),
    );
    if (facts.length > 0) return facts;
  }
  return [];
}

/** One clause, loaded in the solver with each offered fact behind its toggle. */
export class Abduction {
  private readonly applications: readonly Application[];
  private readonly head: readonly Term[];
  private readonly tiers: readonly (readonly Application[])[];
  /** Each with its toggle as it was then. A fact gets a new one when it is weakened. */
  private readonly offered = new Map<Fact, Term>();
  private goal = TRUE;
  private goals = 0;

  constructor(
    private readonly setting: Setting,
    clause: Clause,
    private readonly needed: ReadonlySet<Fact>,
  ) {
    const { session, known, spaces } = setting;
    const penaltyOf = ({ relation }: Application): number => spaces.get(relation)!.examples.penalty;
    this.applications = applicationsOf(clause)
      .filter(({ relation }) => spaces.has(relation) && spaces.get(relation)!.examples.penalty <= setting.reach.penalty)
      .sort((a, b) => penaltyOf(a) - penaltyOf(b));
    this.head = clause.head.kind === 'relation' ? clause.head.application.args : [];
    const tierOf = (application: Application): number =>
      penaltyOf(application) > CHEAP ? 2 : spaces.get(application.relation)!.locators.length > 1 ? 1 : 0;
    this.tiers = [0, 1, 2].map((tier) => this.applications.filter((application) => tierOf(application) === tier));
    session.load(clause.body, known);
    declareSymbolsOf([...termsOf(this.applications), ...this.head], session);
    for (const fact of needed) this.offer(fact);
  }

  async support(goal: Term): Promise<Outcome> {
    const { session, isLate } = this.setting;
    const { offered } = this;
    for (const [fact, toggle] of [...offered]) if (fact.toggle !== toggle) this.offer(fact);
    this.aimAt(goal);
    for (;;) {
      const answer = await this.check([...offered.keys()]);
      if (answer === 'unsat') return { facts: await this.minimalCore() };
      if (answer !== 'sat' || isLate()) return {};
      const facts = await this.excludeModel();
      for (const fact of facts) this.offer(fact);
      if (facts.length > 0) continue;
      const model = await modelValues(this.head, session);
      return { head: this.head.map((term) => model.get(term)!) };
    }
  }

  /** Those of some facts that a goal needs, given that together they prove it. */
  async share(goal: Term, facts: readonly Fact[]): Promise<readonly Fact[]> {
    this.aimAt(goal);
    return (await this.check(facts)) === 'unsat' ? this.core(facts) : facts;
  }

  /**
   * Samples cover a relation on two calls thinly, so many false facts survive there, and it is consulted second. Other
   * relations on two subjects have many instances, and come last.
   */
  private async excludeModel(): Promise<Fact[]> {
    const { session, reach } = this.setting;
    const shared: [Space, Placed][] = [];
    for (const tier of this.tiers) {
      const states = this.statesIn(tier, await modelValues(termsOf(tier), session));
      const facts = excluding(states, this.offered, reach);
      if (facts.length > 0) return facts;
      shared.push(...states.filter(([{ examples }]) => examples.penalty <= SHARED.penalty));
    }
    return reach.width < SHARED.width ? excluding(shared, this.offered, { ...reach, width: SHARED.width }) : [];
  }

  private aimAt(goal: Term): void {
    this.goal = constant(`goal.${++this.goals}`, 'Bool');
    this.setting.session.assert(implies(this.goal, not(goal)));
  }

  private offer(fact: Fact): void {
    const instances = this.applications.filter(({ relation }) => relation === fact.space.relation);
    const claim = and(...instances.map((application) => instanceOf(fact, application)));
    if (claim === TRUE) return void this.offered.delete(fact);
    if (this.offered.get(fact) !== fact.toggle) this.setting.session.assert(implies(fact.toggle, claim));
    this.offered.set(fact, fact.toggle);
  }

  private check(facts: readonly Fact[]): Promise<Answer> {
    return this.setting.session.check([this.goal, ...facts.map(({ toggle }) => toggle)]);
  }

  private async core(facts: readonly Fact[]): Promise<Fact[]> {
    const toggles = new Set(facts.length > 0 ? await this.setting.session.core(facts.map(({ toggle }) => toggle)) : []);
    return facts.filter(({ toggle }) => toggles.has(toggle));
  }

  /** After `unsat`. Each fact that nothing else needs is a further obligation, so the costliest are dropped first. */
  private async minimalCore(): Promise<Fact[]> {
    const { needed } = this;
    const old = [...this.offered.keys()].filter((fact) => needed.has(fact));
    let core = await this.core([...this.offered.keys()]);
    const fresh = (): Fact[] => core.filter((fact) => !needed.has(fact));
    for (const fact of fresh().sort((a, b) => b.cost - a.cost)) {
      if (!core.includes(fact) || fresh().length === 1) continue;
      const others = [...old, ...fresh().filter((other) => other !== fact)];
      if ((await this.check(others)) === 'unsat') core = await this.core(others);
    }
    return core;
  }

  private statesIn(applications: readonly Application[], model: ReadonlyMap<Term, ModelValue>): [Space, Placed][] {
    const seen = new Set<string>();
    return applications.flatMap(({ relation, guard, args }): [Space, Placed][] => {
      if (!model.get(guard)) return [];
      const values = args.map((arg) => model.get(arg)!);
      const space = this.setting.spaces.get(relation)!;
      const placed = seen.size < seen.add(`${relation.name} ${values.join()}`).size && space.place(values);
      return placed ? [[space, placed]] : [];
    });
  }
}
