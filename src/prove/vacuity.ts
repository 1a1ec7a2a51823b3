import type { Probe } from '../encode/clauses.js';
import type { Solution } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import type { Point } from '../program/graph.js';
import { byPrefix, type SessionPool } from '../solver/session-pool.js';

import type { Answer } from './attempt.js';

const isPrefix = (short: Probe, long: Probe): boolean => long.body[short.body.length - 1] === short.body.at(-1);

/** Few probes that show every point reachable, if they are all satisfiable. */
export function likelyProbes(probes: readonly Probe[]): Probe[] {
  const covered = new Set<Point>();
  return probes
    .toSorted((a, b) => b.body.length - a.body.length)
    .filter((probe) => {
      if (covered.has(probe.point)) return false;
      for (const other of probes) if (isPrefix(other, probe)) covered.add(other.point);
      return true;
    });
}

/** The returns and writes that no path reaches under a solution. Their clauses hold vacuously. */
export async function unreachablePoints(
  probes: readonly Probe[],
  known: ReadonlyMap<Probe, Answer>,
  solution: Solution,
  pool: SessionPool,
): Promise<Point[]> {
  const interpretation = new Interpretation(solution);
  const reachable = new Set<Point>();
  // A model of a long path is one of each of its prefixes.
  const record = (probe: Probe, answer: Answer): void => {
    for (const other of probes) if (answer !== 'unsat' && isPrefix(other, probe)) reachable.add(other.point);
  };
  known.forEach((answer, probe) => record(probe, answer));
  await pool.each(byPrefix(probes.filter((probe) => !known.has(probe))), async (group, session) => {
    for (const probe of group.toReversed()) {
      if (reachable.has(probe.point)) continue;
      session.load(probe.body, interpretation);
      record(probe, await session.check());
    }
  });
  return [...new Set(probes.map(({ point }) => point))].filter((point) => !reachable.has(point));
}
