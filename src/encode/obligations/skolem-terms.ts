import type { Sort, Term } from '../../logic/term.js';
import type { Transition } from '../facts/transition.js';
import type { Site } from '../horn/clauses.js';
import type { StepInstances } from '../instantiate/step.js';
import type { Scope } from '../scope.js';
import { shownValue } from '../symbolic/display.js';

/** The arbitrary key and nodes that the clauses of one write are about. Sharing them lets those clauses share a prefix. */
export class SkolemTerms {
  readonly key: Term;
  private readonly nodes = new Map<Sort, Term>();
  private readonly sites = new Map<Term | 'key', Site>();

  constructor(
    private readonly scope: Scope,
    readonly step: Transition,
    readonly instances: StepInstances,
    readonly site: Site,
  ) {
    this.key = scope.names.fresh('anyKey', 'Int');
    instances.assumeAround(site.path, [], instances.keys);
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
      this.instances.assumeAround(site.path, [], [...this.instances.keys, this.key]);
      this.sites.set('key', site);
    }
    return this.sites.get('key')!;
  }

  /** As `withKey`, for another operation's key, and past an arbitrary node. */
  withKeyAt(node: Term): Site {
    if (!this.sites.has(node)) {
      const { step, instances } = this;
      const site = this.about(step.logical || step.reroutes ? this.withKey() : this.about(this.site, [this.key]), [
        node,
      ]);
      site.path.assume(this.scope.signature.isKey(this.key));
      step.assumeClosure(site.path, [node]);
      instances.assumeAround(site.path, instances.withTargets([node]), [...instances.nodeKeys, this.key]);
      this.sites.set(node, site);
    }
    return this.sites.get(node)!;
  }
}
