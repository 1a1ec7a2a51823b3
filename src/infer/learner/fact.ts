import type { Term } from '../../logic/term.js';
import { truth, when } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import type { Disjunction } from '../candidates/implication.js';
import type { Location } from './locations.js';
import type { Placed, Space } from './space.js';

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
