// Works back from failed obligations. The facts that make one hold become obligations of the clauses that derive them;
// a fact that some clause cannot keep is withdrawn, and whatever rested on it looks for other support.
import type { Clause, Relation } from '../../logic/horn.js';
import { and, TRUE } from '../../logic/term.js';
import { printExpression } from '../../program/print.js';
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

export class Learner {
  private readonly derivations = new Map<Relation, Clause[]>();
  private readonly supports = new Map<Clause, Map<Task, readonly Fact[]>>();
  private readonly losses = new Map<Clause, Loss[]>();
  private readonly failed = new Set<Clause>();
  /** How often each clause has broken a fact. */
  private readonly breakages = new Map<Clause, number>();

  constructor(
    private readonly setting: Setting,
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

  /** `presumed` facts are assumed from the start, and proved only if they turn out to be used. */
  async run(presumed: readonly Fact[] = [], stopsAtFailure = false): Promise<Learned> {
    const { isLate } = this.setting;
    while (!isLate() && !(stopsAtFailure && this.failed.size > 0)) {
      const { needed, open } = this.agenda(this.obligations.filter((clause) => !this.failed.has(clause)));
      if (open.size === 0) break;
      // Goals come first, to gather the facts. Then a clause that has broken some is the likeliest to break more.
      const urgency = (clause: Clause): number =>
        clause.head.kind === 'goals' ? Infinity : (this.breakages.get(clause) ?? 0);
      const [clause, tasks] = [...open].reduce((best, next) => (urgency(next[0]) > urgency(best[0]) ? next : best));
      await this.settle(clause, tasks, new Set([...needed, ...presumed]));
    }
    const proved = this.obligations.filter((clause) => this.agenda([clause]).open.size === 0);
    const unproved = this.obligations.filter((clause) => !proved.includes(clause));
    return {
      facts: [...this.agenda(proved).needed],
      failures: new Map(
        unproved.map((clause) => [
          clause,
          { ranOutOfTime: !this.failed.has(clause), losses: this.losses.get(clause) ?? [] },
        ]),
      ),
    };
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

  private async settle(clause: Clause, tasks: readonly Task[], needed: ReadonlySet<Fact>): Promise<void> {
    const { setting } = this;
    const { head } = clause;
    const goal =
      head.kind === 'goals'
        ? setting.known.conclusion(clause)
        : and(...tasks.map((task) => instanceOf(task as Fact, head.application)));
    const [t0, q0] = [performance.now(), (setting.session as any).traffic.queries];
    const outcome = await new Abduction(setting, clause, needed).support(goal);
    const V = +(process.env.V ?? 0),
      log = (s: string) =>
        process.stderr.write(
          `${(performance.now() / 1000).toFixed(1)} [${(performance.now() - t0).toFixed(0)}ms ${(setting.session as any).traffic.queries - q0}q] ${clause.id}:${clause.span.start.line} ${s}\n`,
        );
    const show = (f: Fact) => `${f.space.relation.name}{${f.locations.size}} ${printExpression(f.body)}`;
    if (V && 'facts' in outcome) {
      const n = outcome.facts.filter((f) => !needed.has(f));
      if (n.length || V > 1) log('+ ' + n.map(show).join(' ;; '));
    }
    if ('facts' in outcome) for (const task of tasks) this.supports.get(clause)!.set(task, outcome.facts);
    else if (head.kind === 'goals') {
      if (V) log('FAILED ' + clause.description);
      if (!setting.isLate()) this.failed.add(clause);
    } else {
      const space = setting.spaces.get(head.application.relation)!;
      const placed = outcome.head && space.place(outcome.head);
      this.breakages.set(clause, (this.breakages.get(clause) ?? 0) + 1);
      const broken = placed ? space.admit(placed) : [];
      if (V)
        log(
          `- at ${placed && space.locations.pointsOf(placed.location)} ` +
            broken
              .filter((f) => needed.has(f))
              .map(show)
              .join(' ;; '),
        );
      this.withdraw(broken, clause, placed?.location);
      if (setting.isLate() || broken.some((fact) => tasks.includes(fact))) return;
      // The solver gave up, or its model does not tell which fact fails.
      for (const fact of tasks as Fact[]) for (const location of [...fact.locations]) fact.withdrawFrom(location);
      this.withdraw(tasks as Fact[], clause);
    }
  }

  /** Forgets each support that may have used one of the facts at the location. */
  private withdraw(facts: readonly Fact[], breaker: Clause, location?: Location): void {
    const [first] = facts;
    if (!first) return;
    const { space } = first;
    const points = location === undefined ? [] : space.locations.pointsOf(location);
    const mayStandThere = (clause: Clause): boolean =>
      applicationsOf(clause).some(
        ({ relation, args }) =>
          relation === space.relation &&
          points.every((point, index) => {
            const at = args[space.locators[index]!]!;
            return at.kind !== 'literal' || Number(at.value) === point;
          }),
      );
    for (const [clause, supports] of this.supports) {
      const shaken = [...supports].filter(([, support]) => support.some((fact) => facts.includes(fact)));
      if (shaken.length === 0 || !mayStandThere(clause)) continue;
      for (const [task, support] of shaken) {
        supports.delete(task);
        const lost = task === 'goal' ? support.filter((fact) => facts.includes(fact)) : [];
        this.losses.set(clause, [
          ...(this.losses.get(clause) ?? []),
          ...lost.map((fact) => ({ fact, clause: breaker })),
        ]);
      }
    }
  }
}
