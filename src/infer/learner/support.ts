// Abduction for one clause: which facts about the relations in its body make its goal hold?
import type { Application, Clause, Relation } from '../../logic/horn.js';
import type { Interpretation } from '../../logic/query.js';
import { and, implies, not, substitution, TRUE, type Term } from '../../logic/term.js';
import type { ModelValue } from '../../logic/value.js';
import type { Session } from '../../solver/session.js';
import type { Disjunction } from '../candidates/implication.js';
import type { Fact, Placed, Space } from './space.js';

/** How many new facts of each width are offered against one countermodel. */
const OFFERS = [0, 60, 16, 8, 4];

export interface Setting {
  readonly session: Session;
  /** What is already known to be inductive. */
  readonly known: Interpretation;
  readonly spaces: ReadonlyMap<Relation, Space>;
  /** The most literals in a fact. */
  readonly width: number;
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

/** The known facts that some of the states break, or else the shortest new ones. */
function excluding(states: readonly [Space, Placed][], offered: ReadonlySet<Fact>, most: number): Fact[] {
  const broken = states.flatMap(([space, placed]) => [...space.facts.values()].filter((fact) => fact.failsIn(placed)));
  const known = [...new Set(broken)].filter((fact) => !offered.has(fact));
  for (let width = 1; width <= most; width++) {
    const apt = known.filter(({ literals }) => literals.length <= width);
    if (apt.length > 0 && width > 1) return apt;
    const found = new Map<string, [Space, Disjunction]>();
    for (const [space, placed] of states) {
      if (found.size >= 2 * OFFERS[width]!) break;
      for (const literals of space.separate(placed, width, OFFERS[width]!))
        found.set(`${space.relation.name} ${literals.toSorted().join()}`, [space, literals]);
    }
    const best = [...found.values()]
      .sort(([a, first], [b, second]) => a.costOf(first) - b.costOf(second))
      .slice(0, OFFERS[width]);
    const facts = [...apt, ...best.map(([space, literals]) => space.factOf(literals))].filter(
      (fact) => !offered.has(fact),
    );
    if (facts.length > 0) return facts;
  }
  return [];
}

/** One clause, loaded in the solver with each offered fact behind its toggle. */
export class Abduction {
  private readonly applications: readonly Application[];
  private readonly offered = new Set<Fact>();

  constructor(
    private readonly setting: Setting,
    private readonly clause: Clause,
    private readonly needed: ReadonlySet<Fact>,
  ) {
    this.applications = applicationsOf(clause)
      .filter(({ relation }) => setting.spaces.has(relation))
      .sort(
        (a, b) => setting.spaces.get(a.relation)!.examples.penalty - setting.spaces.get(b.relation)!.examples.penalty,
      );
  }

  async support(goal: Term): Promise<Outcome> {
    const { session, known, width, isLate } = this.setting;
    const { clause, applications, offered } = this;
    const head = clause.head.kind === 'relation' ? clause.head.application.args : [];
    session.load(clause.body, known);
    session.assert(not(goal));
    for (const fact of this.needed) this.offer(fact);
    if (await this.suffice(offered)) return { facts: await this.core() };
    const wanted = [...new Set([...applications.flatMap(({ guard, args }) => [guard, ...args]), ...head])];
    session.mention(wanted);
    for (;;) {
      const answer = await session.check([...offered].map(({ toggle }) => toggle));
      if (answer === 'unsat') return { facts: await this.core() };
      if (answer !== 'sat' || isLate()) return {};
      const values = await session.values(wanted);
      const model = new Map(wanted.map((term, index) => [term, values[index]!]));
      const facts = excluding(this.statesIn(model), offered, width);
      if (process.env.V && +process.env.V > 2)
        process.stderr.write(
          `      offer ${facts.length} w${facts[0]?.literals.length} ${facts[0]?.space.relation.name}\n`,
        );
      if (facts.length === 0) return { head: head.map((term) => model.get(term)!) };
      for (const fact of facts) this.offer(fact);
    }
  }

  private offer(fact: Fact): void {
    const instances = this.applications.filter(({ relation }) => relation === fact.space.relation);
    const claim = and(...instances.map((application) => instanceOf(fact, application)));
    if (claim === TRUE || this.offered.has(fact)) return;
    this.offered.add(fact);
    this.setting.session.assert(implies(fact.toggle, claim));
  }

  private async suffice(facts: Iterable<Fact>): Promise<boolean> {
    return (await this.setting.session.check([...facts].map(({ toggle }) => toggle))) === 'unsat';
  }

  /** After `unsat`. Each fact that nothing else needs is a further obligation, so the costliest are dropped first. */
  private async core(): Promise<Fact[]> {
    const { needed, setting } = this;
    const used = async (facts: readonly Fact[]): Promise<Fact[]> => {
      const toggles = new Set(facts.length > 0 ? await setting.session.core(facts.map(({ toggle }) => toggle)) : []);
      return facts.filter(({ toggle }) => toggles.has(toggle));
    };
    const old = [...this.offered].filter((fact) => needed.has(fact));
    let core = await used([...this.offered]);
    const fresh = (): Fact[] => core.filter((fact) => !needed.has(fact));
    for (const fact of fresh().sort((a, b) => b.cost - a.cost)) {
      if (!core.includes(fact) || fresh().length === 1) continue;
      const others = [...old, ...fresh().filter((other) => other !== fact)];
      if (await this.suffice(others)) core = await used(others);
    }
    return core;
  }

  private statesIn(model: ReadonlyMap<Term, ModelValue>): [Space, Placed][] {
    const seen = new Set<string>();
    return this.applications.flatMap(({ relation, guard, args }): [Space, Placed][] => {
      if (!model.get(guard)) return [];
      const values = args.map((arg) => model.get(arg)!);
      const space = this.setting.spaces.get(relation)!;
      const placed = seen.size < seen.add(`${relation.name} ${values.join()}`).size && space.place(values);
      return placed ? [[space, placed]] : [];
    });
  }
}
