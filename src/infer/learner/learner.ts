// Works back from failed obligations. The facts that make one hold become obligations of the clauses that derive them;
// a fact that some clause cannot keep is withdrawn, and whatever rested on it looks for other support.
import type { Application, Clause, Relation } from '../../logic/horn.js';
import { and, TRUE, type Term } from '../../logic/term.js';
import type { Location } from './locations.js';
import type { Fact } from './space.js';
import { Abduction, applicationsOf, instanceOf, type Setting } from './support.js';

/** A fact that a clause must derive, or the clause's own goal. */
type Task = Fact | 'goal';

/** A fact that held in every sample, with a clause that does not keep it. */
export interface Loss {
  readonly fact: Fact;
  readonly clause: Clause;
}

export interface Learned {
  /** Together with what was known, they are inductive. */
  readonly facts: readonly Fact[];
  /** The obligations that they do not prove. Each has the lost facts that once supported it, in order. */
  readonly failures: ReadonlyMap<Clause, { readonly ranOutOfTime: boolean; readonly losses: readonly Loss[] }>;
}

/** Each level may ask the solver so many questions. They are counted, not timed, so that a proof is the same anywhere. */
const LEVELS = [
  { reach: { width: 2, penalty: 6, faint: false }, queries: 2000 },
  { reach: { width: 3, penalty: 10, faint: false }, queries: 6000 },
  { reach: { width: 4, penalty: Infinity, faint: true }, queries: Infinity },
] as const;

export class Learner {
  private readonly derivations = new Map<Relation, Clause[]>();
  private readonly supports = new Map<Clause, Map<Task, readonly Fact[]>>();
  private readonly losses = new Map<Clause, Loss[]>();
  /** The obligation that no fact within the last reach could prove. */
  private failed?: Clause;
  /** How often each clause has broken a fact. */
  private readonly breakages = new Map<Clause, number>();

  constructor(
    private readonly given: Omit<Setting, 'reach'> & {
      /** Leave out the longest reach, since another try is likelier to help. */ readonly isBrief: boolean;
    },
    clauses: readonly Clause[],
    private readonly obligations: readonly Clause[],
  ) {
    for (const clause of clauses) {
      this.supports.set(clause, new Map());
      if (clause.head.kind !== 'relation') continue;
      const { relation } = clause.head.application;
      this.derivations.set(relation, [...(this.derivations.get(relation) ?? []), clause]);
    }
  }

  async run(): Promise<Learned> {
    // What is shallow is finished first, so that a failure is reported where it lies.
    const shallow = this.obligations.filter(({ kind }) => kind === 'memory-safety' || kind === 'interference');
    if (await this.prove(shallow)) await this.prove(this.obligations);
    const proved = this.obligations.filter((clause) => this.agenda([clause]).open.size === 0);
    const unproved = this.obligations.filter((clause) => !proved.includes(clause));
    return {
      facts: [...this.agenda(proved).needed],
      failures: new Map(
        unproved.map((clause) => [
          clause,
          { ranOutOfTime: clause !== this.failed, losses: this.losses.get(clause) ?? [] },
        ]),
      ),
    };
  }

  /** An obligation that fails gets a longer reach by itself, and then the others go on with a short one. */
  private async prove(obligations: readonly Clause[]): Promise<boolean> {
    while (!(await this.pursue(obligations, 0))) {
      const stubborn = this.failed ? [this.failed] : obligations;
      for (let level = 1; ; level++) {
        if (level === LEVELS.length - Number(this.given.isBrief) || this.given.isLate()) return false;
        for (const space of this.given.spaces.values()) space.reopen();
        if (await this.pursue(stubborn, level)) break;
      }
    }
    return true;
  }

  private async pursue(obligations: readonly Clause[], level: number): Promise<boolean> {
    const { session } = this.given;
    const { reach, queries } = LEVELS[level]!;
    const limit = session.queries + queries;
    const setting = { ...this.given, reach, isLate: () => this.given.isLate() || session.queries > limit };
    // Goals come first, to gather the facts. Then a clause that has broken some is the likeliest to break more.
    const urgency = (clause: Clause): number =>
      clause.head.kind === 'goals' ? Infinity : (this.breakages.get(clause) ?? 0);
    for (this.failed = undefined; !this.failed && !setting.isLate();) {
      const { open } = this.agenda(obligations);
      if (open.size === 0) return true;
      const [clause, tasks] = [...open].reduce((best, next) => (urgency(next[0]) > urgency(best[0]) ? next : best));
      const { needed } = this.agenda(this.obligations);
      if (clause.head.kind === 'goals') await this.supportGoal(setting, clause, needed);
      else await this.derive(setting, clause, clause.head.application, tasks as Fact[], needed);
    }
    return false;
  }

  /** The facts on which these obligations rest so far, and what has no support yet. */
  private agenda(obligations: readonly Clause[]): { needed: Set<Fact>; open: Map<Clause, Task[]> } {
    const needed = new Set<Fact>();
    const open = new Map<Clause, Task[]>();
    const visit = (clause: Clause, task: Task): void => {
      const facts = this.supports.get(clause)!.get(task) ?? this.framed(clause, task);
      if (facts) for (const fact of facts) needed.add(fact);
      else open.set(clause, [...(open.get(clause) ?? []), task]);
    };
    for (const clause of obligations) visit(clause, 'goal');
    for (const fact of needed)
      for (const clause of this.derivations.get(fact.space.relation) ?? []) visit(clause, fact);
    return { needed, open };
  }

  /** The support of a fact that the clause does not claim, or assumes word for word. It needs no solver. */
  private framed(clause: Clause, task: Task): readonly Fact[] | undefined {
    if (task === 'goal' || clause.head.kind !== 'relation') return undefined;
    const { application } = clause.head;
    const claim = instanceOf(task, application);
    const isAssumed = (): boolean =>
      applicationsOf(clause).some(
        (other) => other.relation === application.relation && instanceOf(task, other) === claim,
      );
    const facts = claim === TRUE ? [] : isAssumed() ? [task] : undefined;
    if (facts) this.supports.get(clause)!.set(task, facts);
    return facts;
  }

  private async supportGoal(setting: Setting, clause: Clause, needed: ReadonlySet<Fact>): Promise<void> {
    const outcome = await new Abduction(setting, clause, needed).support(setting.known.conclusion(clause));
    if ('facts' in outcome) this.supports.get(clause)!.set('goal', outcome.facts);
    else if (!setting.isLate()) this.failed = clause;
  }

  /** Finds support for what a clause can keep of these facts, and withdraws the rest. */
  private async derive(
    setting: Setting,
    clause: Clause,
    head: Application,
    facts: readonly Fact[],
    needed: ReadonlySet<Fact>,
  ): Promise<void> {
    const abduction = new Abduction(setting, clause, needed);
    const space = setting.spaces.get(head.relation)!;
    const claimOf = (fact: Fact): Term => instanceOf(fact, head);
    while (!setting.isLate()) {
      const outcome = await abduction.support(and(...facts.map(claimOf)));
      if ('facts' in outcome) {
        // A new fact is charged only to those that use it, so that it falls with them.
        const isShared = facts.length > 1 && outcome.facts.some((fact) => !needed.has(fact));
        for (const fact of facts)
          this.supports
            .get(clause)!
            .set(fact, isShared ? await abduction.share(claimOf(fact), outcome.facts) : outcome.facts);
        return;
      }
      if (setting.isLate()) return;
      this.breakages.set(clause, (this.breakages.get(clause) ?? 0) + 1);
      const placed = outcome.head && space.place(outcome.head);
      // If the solver gave up, nothing tells which fact fails.
      const lost = placed && facts.some((fact) => fact.failsIn(placed)) ? space.admit(placed) : space.abandon(facts);
      for (const [fact, locations] of lost) this.withdraw(fact, locations, clause, needed.has(fact));
    }
  }

  /** Forgets each support that may have used the fact at one of these locations. */
  private withdraw(fact: Fact, locations: readonly Location[], breaker: Clause, wasNeeded: boolean): void {
    const { space } = fact;
    if (wasNeeded) space.distrust(fact);
    const mayStandThere = ({ relation, args }: Application): boolean =>
      relation === space.relation &&
      locations.some((location) =>
        space.locations.pointsOf(location).every((point, index) => {
          const at = args[space.locators[index]!]!;
          return at.kind !== 'literal' || Number(at.value) === point;
        }),
      );
    for (const [clause, supports] of this.supports) {
      const shaken = [...supports].filter(([, support]) => support.includes(fact));
      if (shaken.length === 0 || !applicationsOf(clause).some(mayStandThere)) continue;
      for (const [task] of shaken) supports.delete(task);
      if (clause.head.kind === 'goals')
        this.losses.set(clause, [...(this.losses.get(clause) ?? []), { fact, clause: breaker }]);
    }
  }
}
