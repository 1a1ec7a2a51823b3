// A symbolic state with some running calls in view, and what the universal relations and written invariants say of it.
import type { Application } from '../../logic/horn.js';
import { and, implies, type Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import type { Claim } from '../../program/graph.js';
import type { Scope } from '../scope.js';
import { evaluate, type View } from '../symbolic/evaluate.js';
import { isPublished, type Heap } from '../symbolic/heap.js';
import type { History } from '../symbolic/history.js';
import type { Universal, UniversalSchema } from './plan.js';

export interface Call {
  readonly at: Term;
  readonly self: Term;
  readonly slots: readonly Term[];
  readonly history: History;
}

export interface World {
  readonly heap: Heap;
  readonly tallies: ReadonlyMap<Variable, Term>;
}

/** What a universal's subjects stand for. */
export interface Instance {
  readonly calls: readonly Call[];
  readonly others: readonly Term[];
}

export interface UniversalClaim extends Claim, Universal {}

function viewOf(scope: Scope, { heap, tallies }: World, subjects: Universal, { calls, others }: Instance): View {
  const values = new Map(tallies);
  subjects.calls.forEach(({ at, self, slots }, index) => {
    const call = calls[index]!;
    values.set(at, call.at).set(self, call.self);
    slots.forEach((slot, position) => values.set(slot, call.slots[position]!));
  });
  subjects.others.forEach((subject, index) => values.set(subject, others[index]!));
  return { heap, values, self: calls[0]?.self ?? scope.signature.SELF, history: calls[0]?.history };
}

const arePublished = ({ signature }: Scope, { heap }: World, { others }: Instance): Term =>
  and(...others.filter((term) => signature.structOf(term)).map((node) => isPublished(heap, node)));

export function applicationIn(scope: Scope, world: World, schema: UniversalSchema, instance: Instance): Application {
  const view = viewOf(scope, world, schema, instance);
  let args: Term[] | undefined;
  return {
    relation: scope.relations.of(schema),
    guard: arePublished(scope, world, instance),
    // Most relations of a try stay `true`, and then nobody asks.
    get args() {
      return (args ??= schema.observations.map((observation) => evaluate(scope, observation, view)));
    },
  };
}

export const claimIn = (scope: Scope, world: World, claim: UniversalClaim, instance: Instance): Term =>
  implies(arePublished(scope, world, instance), evaluate(scope, claim.formula, viewOf(scope, world, claim, instance)));
