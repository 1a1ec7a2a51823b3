import type { Clause, Segment, Solution } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import { and, constant, implies, not, type Term } from '../logic/term.js';
import { Session } from '../solver/session.js';
import type { Solver } from '../solver/solver.js';

/** A segment whose assumptions each wait for a switch: those of the facts, then those of the applications. */
interface Switched {
  readonly segment: Segment;
  readonly switches: readonly Term[];
}

function withSwitches({ facts, applications, waypoints }: Segment, number: number): Switched {
  const switches = [...facts, ...applications].map((_, index) => constant(`_use.${number}.${index}`, 'Bool'));
  const segment = {
    facts: facts.map((fact, index) => implies(switches[index]!, fact)),
    applications: applications.map((each, index) => ({
      ...each,
      guard: and(switches[facts.length + index]!, each.guard),
    })),
    waypoints,
  };
  return { segment, switches };
}

function keep({ facts, applications, waypoints }: Segment, isUsed: readonly boolean[]): Segment {
  return {
    facts: facts.filter((_, index) => isUsed[index]),
    applications: applications.filter((_, index) => isUsed[facts.length + index]),
    waypoints,
  };
}

/**
 * Each clause that holds, with only the assumptions in an unsat core; each other clause whole. Assuming less can only
 * make a clause harder to satisfy, so a certificate of trimmed clauses proves the whole ones. One fresh solver does
 * all of it, so that the cores are the same on every run.
 */
export async function trimClauses(
  clauses: readonly Clause[],
  solution: Solution,
  solver: Solver,
  onProgress: (done: number) => void,
): Promise<Clause[]> {
  const session = new Session(solver, { queries: 0, bytes: 0 }, { cores: true });
  const interpretation = new Interpretation(solution);
  const segments = new Set(clauses.flatMap((clause) => clause.body));
  const switched = new Map([...segments].map((segment, number) => [segment, withSwitches(segment, number)]));

  const trimmed: Clause[] = [];
  for (const clause of clauses) {
    const parts = clause.body.map((segment) => switched.get(segment)!);
    const switches = parts.flatMap((part) => part.switches);
    session.load(
      parts.map((part) => part.segment),
      interpretation,
    );
    session.assert(not(interpretation.conclusion(clause)));
    const holds = switches.length > 0 && (await session.check(switches)) === 'unsat';
    const core = new Set(holds ? await session.core(switches) : switches);
    const body = clause.body.map((segment, at) =>
      keep(
        segment,
        parts[at]!.switches.map((each) => core.has(each)),
      ),
    );
    onProgress(trimmed.push({ ...clause, body }));
  }
  await session.close();
  return trimmed;
}
