// What may be assumed of a state between two stretches. Which calls, nodes and integers it is assumed of is free.
import { and, atMost, distinct, equal, implies, int, ite, less, or, plus, TRUE, type Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { StateFacts } from '../facts/state.js';
import type { Path } from '../horn/path.js';
import { sortOf, THREAD_SORT } from '../horn/signature.js';
import type { Scope } from '../scope.js';
import { isPublished, read } from '../symbolic/heap.js';
import { History } from '../symbolic/history.js';
import { unique } from '../symbolic/thread.js';
import type { CallsPlan, Tally, Universal } from './plan.js';
import { applicationIn, claimIn, type Call, type Instance, type UniversalClaim, type World } from './world.js';

/** Each way to pick one item from each list, with no item twice. */
export function selections<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (found, list) =>
      found.flatMap((chosen) => list.filter((item) => !chosen.includes(item)).map((item) => [...chosen, item])),
    [[]],
  );
}

export interface Rule {
  readonly plan: CallsPlan;
  readonly claims: readonly UniversalClaim[];
}

export class WorldFacts {
  constructor(
    private readonly scope: Scope,
    private readonly rule: Rule,
    private readonly state: StateFacts,
    readonly world: World,
  ) {}

  /** The relations and written invariants, of all that can be picked from these distinct calls and these terms. */
  assumeUniversals(path: Path, calls: readonly Call[], terms: readonly Term[]): void {
    const { scope, world } = this;
    const nodes = terms.filter((term) => scope.signature.structOf(term) && scope.signature.isNil(term) !== TRUE);
    this.state.assumeInvariants(path, world.heap, [], []);
    for (const node of nodes) path.assume(...this.state.closure(world.heap, node));
    const instancesOf = (universal: Universal, tag: string): Instance[] => {
      const pool = (universal.others.length > 1 ? terms.filter(({ args }) => args.length === 0) : terms).filter(
        (term) => term.sort === 'Int' || nodes.includes(term),
      );
      const ofType = ({ type }: Variable): Term[] => pool.filter(({ sort }) => sort === sortOf(type));
      const others = universal.others.reduce<Term[][]>(
        (found, subject) => found.flatMap((chosen) => ofType(subject).map((term) => [...chosen, term])),
        [[]],
      );
      return selections(universal.calls.map(() => calls))
        .flatMap((chosen) => others.map((picked) => ({ calls: chosen, others: picked })))
        .filter(({ calls, others }) =>
          path.isFirst(`${tag} ${[...calls.map(({ self }) => self), ...others].map(({ id }) => id).join()}`),
        );
    };
    for (const schema of this.rule.plan.schemas)
      path.apply(...instancesOf(schema, schema.name).map((instance) => applicationIn(scope, world, schema, instance)));
    this.rule.claims.forEach((claim, index) =>
      path.assume(...instancesOf(claim, `claim ${index}`).map((instance) => claimIn(scope, world, claim, instance))),
    );
  }

  /** A tally counts at least the distinct calls that are known to rest in its region. */
  assumeTallies(path: Path, calls: readonly Call[]): void {
    for (const tally of this.rule.plan.tallies) {
      const known = calls.map(({ at }) => this.weight(tally, at)).reduce(plus, int(0));
      path.assume(atMost(known, this.world.tallies.get(tally.variable)!));
    }
  }

  /** What a call at this resting point adds to a tally. */
  weight({ points }: Tally, at: Term): Term {
    const isInside = this.rule.plan.rests.flatMap((point, index) => (points.has(point) ? [equal(at, int(index))] : []));
    return ite(or(...isInside), int(1), int(0));
  }

  arbitraryCall(): Call {
    const { names } = this.scope;
    const self = names.fresh('other', THREAD_SORT);
    const slots = this.rule.plan.slots.map(({ name, type }) => names.fresh(`other_${name}`, sortOf(type)));
    return {
      at: names.fresh('other_at', 'Int'),
      self,
      slots,
      history: History.arbitrary(this.scope, this.world.heap, self),
    };
  }

  /** The nodes in a call's record, and those that they point to. */
  heldBy({ slots }: Pick<Call, 'slots'>): Term[] {
    const { signature } = this.scope;
    const nodes = slots.filter((slot) => signature.structOf(slot) && slot !== signature.nil(slot.sort));
    return unique([...nodes, ...nodes.flatMap((node) => this.targetsOf(node))]);
  }

  targetsOf(node: Term): Term[] {
    const fields = this.scope.signature.structOf(node)?.fields ?? [];
    return fields.filter(({ type }) => type.kind === 'pointer').map((field) => read(this.world.heap, field, node));
  }

  /** A call rests somewhere, and belongs to none of these threads. A node that it shares with one is NULL or published. */
  assumeApart(path: Path, call: Call, threads: readonly { self: Term; holds: readonly Term[] }[]): void {
    const { scope } = this;
    path.assume(
      and(atMost(int(0), call.at), less(call.at, int(this.rule.plan.rests.length))),
      distinct(call.self, scope.signature.UNLOCKED),
    );
    for (const { self, holds } of threads) {
      path.assume(distinct(call.self, self));
      // No local array is ever NULL to the executor, but an empty slot for one is.
      for (const node of this.heldBy(call)) {
        const isHeld = holds.filter(({ sort }) => sort === node.sort).map((held) => equal(node, held));
        path.assume(
          implies(or(...isHeld), or(equal(node, scope.signature.nil(node.sort)), isPublished(this.world.heap, node))),
        );
      }
    }
  }
}
