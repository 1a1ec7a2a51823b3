import type { Probe } from '../encode/clauses.js';
import type { Solution } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import type { Point } from '../program/graph.js';
import { byPrefix, type SessionPool } from '../solver/session-pool.js';

const isPrefix = (short: Probe, long: Probe): boolean => long.body[short.body.length - 1] === short.body.at(-1);

/** The returns and writes that no path reaches under a solution. Their clauses hold vacuously. */
export async function unreachablePoints(
  probes: readonly Probe[],
  solution: Solution,
  pool: SessionPool,
): Promise<Point[]> {
  const interpretation = new Interpretation(solution);
  const reachable = new Set<Point>();
  await pool.each(byPrefix(probes), async (group, session) => {
    // A model of a long path is one of each of its prefixes.
    for (const probe of group.toReversed()) {
      if (reachable.has(probe.point)) continue;
      session.load(probe.body, interpretation);
      if ((await session.check()) === 'unsat') continue;
      for (const other of group) if (isPrefix(other, probe)) reachable.add(other.point);
    }
  });
  return [...new Set(probes.map(({ point }) => point))].filter((point) => !reachable.has(point));
}
