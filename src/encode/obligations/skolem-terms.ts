import type { Sort, Term } from '../../logic/term.js';
import type { Site } from '../horn/clauses.js';
import { shownValue } from '../symbolic/display.js';
import type { Scope } from '../scope.js';
import type { Transition } from '../instantiate/transition.js';

/** The arbitrary key and nodes that the clauses of one write are about. Sharing them lets those clauses share a prefix. */
export class Bystanders {
  readonly key: Term;
  /** The operation's own key and the probes. */
  readonly keys: readonly Term[];
  /** The keys to follow past an arbitrary node. The operation's own seldom matters there. */
  readonly nodeKeys: readonly Term[];
  private readonly nodes = new Map<Sort, Term>();
  private readonly sites = new Map<Term | 'key', Site>();

  constructor(
    private readonly scope: Scope,
    private readonly step: Transition,
    readonly site: Site,
    readonly ownKeys: readonly Term[],
    probes: readonly Term[],
  ) {
    this.key = scope.names.fresh('anyKey', 'Int');
    this.keys = [...ownKeys, ...probes];
    this.nodeKeys = scope.plan.thorough || !step.moves || probes.length === 0 ? this.keys : probes;
    step.follow(site.path, [], this.keys);
  }

  node(sort: Sort): Term {
    if (!this.nodes.has(sort)) this.nodes.set(sort, this.scope.names.fresh('anyNode', sort));
    return this.nodes.get(sort)!;
  }

  /** A branch of a site, whose countermodels show these terms too. */
  about(site: Site, terms: readonly Term[]): Site {
    const label = (term: Term, index: number): string => `${term.sort === 'Int' ? 'anyKey' : 'anyNode'}${index || ''}`;
    const shown = terms.flatMap((term, index) => shownValue(this.scope, this.step.before, label(term, index), term));
    return { ...site, path: site.path.fork(), shown: [...site.shown, ...shown] };
  }

  /** The write, with the arbitrary key followed through it. */
  withKey(): Site {
    if (!this.sites.has('key')) {
      const site = this.about(this.site, [this.key]);
      this.step.follow(site.path, [], [...this.keys, this.key]);
      this.sites.set('key', site);
    }
    return this.sites.get('key')!;
  }

  /** As `withKey`, for another operation's key, and past an arbitrary node. */
  withKeyAt(node: Term): Site {
    if (!this.sites.has(node)) {
      const { step } = this;
      const site = this.about(step.logical ? this.withKey() : this.about(this.site, [this.key]), [node]);
      site.path.assume(this.scope.signature.isKey(this.key), ...step.knowledge.closure(step.before, node));
      step.follow(site.path, [node, ...step.targetsOf(node)], [...this.nodeKeys, this.key]);
      this.sites.set(node, site);
    }
    return this.sites.get(node)!;
  }
}
