import { and, distinct, type Term } from '../../logic/term.js';
import type { Variable } from '../../program/declarations.js';
import { type Heap, isPublished } from '../symbolic/heap.js';
import type { HypothesisSchema, NodeSchema, Plan } from '../plan.js';
import type { Scope } from '../scope.js';
import { sortOf, THREAD_SORT } from '../horn/signature.js';

export type AnyHypothesis = NodeSchema | HypothesisSchema;

export const hypothesisSchemas = (plan: Plan): AnyHypothesis[] => [...plan.nodeHypotheses, ...plan.hypotheses];

export const describeHypothesis = (schema: AnyHypothesis): string =>
  'hypothesis' in schema && schema.written
    ? `the invariant of hypothesis ${schema.hypothesis.name}`
    : 'the inferred hypotheses';

/** Any thread, the writer included, with any values for the subjects of a hypothesis. */
export interface Observer {
  readonly self: Term;
  readonly values: ReadonlyMap<Variable, Term>;
  readonly nodes: readonly Term[];
  readonly keys: readonly Term[];
  /** The key of its operation, if the hypothesis is about that. */
  readonly key?: Term;
  readonly premises: readonly Term[];
  /** The hypothesis speaks only of published nodes. */
  guard(heap: Heap): Term;
}

export function observerOf(
  { names, signature, plan }: Scope,
  schema: AnyHypothesis,
  given?: Observer['values'],
): Observer {
  const self = names.fresh('observer', THREAD_SORT);
  const values =
    given ?? new Map(schema.subjects.map((subject) => [subject, names.fresh(subject.name, sortOf(subject.type))]));
  const nodes = [...values.values()].filter((term) => signature.structOf(term));
  const key = 'key' in schema && schema.key ? values.get(schema.key) : undefined;
  return {
    self,
    values,
    nodes,
    key,
    keys: plan.flowModel ? [...values.values()].filter(({ sort }) => sort === 'Int') : [],
    premises: [distinct(self, signature.UNLOCKED), ...(key ? [signature.isKey(key)] : [])],
    guard: (heap) => and(...nodes.map((node) => isPublished(heap, node))),
  };
}
