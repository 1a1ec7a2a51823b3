import type { Value } from '../interpreter/run.js';
import type { Usage } from '../linearizability/usage.js';
import { domainOf, type DrawnCall } from './workload.js';

const MOST_LOOKUPS = 8;

/**
 * Calls that show what a collection holds once the others are over: a lookup of each key, or else enough removals to
 * drain it. None if the specification has no such operation.
 */
export function inspection(usage: Usage, keys: readonly Value[], earlier: readonly DrawnCall[]): DrawnCall[] {
  const operations = usage.collects ? [...usage.operations.values()] : [];
  const byKey = operations.filter(({ parameters }) => parameters.length === 1 && parameters[0]!.kind === 'key');
  const drain = operations.find(({ effect, parameters }) => effect === 'shrinks' && parameters.length === 0);
  const lookup =
    byKey.find(({ effect }) => effect === 'reads') ??
    (drain ? undefined : byKey.find(({ effect }) => effect === 'shrinks'));
  const lookups = lookup
    ? domainOf(lookup, 0, keys.slice(0, MOST_LOOKUPS)).map((key) => ({ operation: lookup.operation, args: [key] }))
    : [];
  if (!drain) return lookups;
  const additions = earlier.filter(({ operation }) => usage.operations.get(operation)!.effect === 'grows');
  return [
    ...lookups,
    ...Array.from({ length: additions.length + 1 }, () => ({ operation: drain.operation, args: [] })),
  ];
}
