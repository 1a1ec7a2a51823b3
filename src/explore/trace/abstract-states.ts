import type { Procedure } from '../../program/graph.js';
import { Fault } from '../interpreter/fault.js';
import { invocationOf, type Linearizations, Monitor } from '../linearizability/monitor.js';
import type { AbstractState, Specification } from '../linearizability/specification.js';
import type { Usage } from '../linearizability/usage.js';
import type { Recording } from './recorder.js';

/** What the specification's state can be along an execution, going by the calls and results so far. */
export interface AbstractHistory {
  /** For each row, a clause for each state: none once no order explains the results. */
  readonly clauses: readonly (readonly string[])[];
  /** At the end, a state in which as few running calls as possible have taken effect. */
  readonly earliest: AbstractState | undefined;
  readonly awaits: (operation: Procedure) => boolean;
}

export function abstractHistory(
  specification: Specification,
  usage: Usage,
  { rows, calls }: Recording,
): AbstractHistory {
  const monitor = new Monitor(specification);
  let current: Linearizations | null = monitor.start(Math.max(0, ...calls.map(({ thread }) => thread)));
  const clauses: string[][] = [];
  for (const { kind, call } of rows) {
    if (current && kind !== 'step') {
      const { thread, operation, args, results } = calls[call!]!;
      try {
        current =
          kind === 'call'
            ? monitor.call(current, thread - 1, invocationOf(operation, args))
            : monitor.return(current, thread - 1, results!);
      } catch (error) {
        // The execution ends with a call that its specification leaves undefined.
        if (!(error instanceof Fault)) throw error;
      }
    }
    clauses.push([...new Set(current?.possibilities.map(({ state }) => specification.describe(state)))]);
  }
  const placed = ({ owed }: Linearizations['possibilities'][number]) =>
    owed.filter((results) => results !== undefined).length;
  const earliest = current?.possibilities.toSorted((a, b) => placed(a) - placed(b))[0]?.state;
  return { clauses, earliest, awaits: (operation) => usage.operations.get(operation)!.awaits };
}
