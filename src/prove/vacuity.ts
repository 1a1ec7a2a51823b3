import { type Operation, sharedWriteOf } from '../encode/analysis.js';
import type { Probe } from '../encode/horn/clauses.js';
import type { Solution } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import type { Point } from '../program/graph.js';
import { pointsOfStep } from '../program/instructions.js';
import { byPrefix, type SessionPool } from '../solver/session-pool.js';

import type { Diagnostic } from '../syntax/diagnostic.js';
import type { Answer, ProofCode } from './attempt.js';
import type { Solved } from './solved.js';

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
async function unreachablePoints(
  points: readonly Point[],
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
  return points.filter((point) => !reachable.has(point));
}

/** A warning for each return and each write that the proof holds unreachable. It throws if a sample run got there. */
export async function vacuityWarnings(
  { encoding, solution, proposal, probed }: Solved,
  pool: SessionPool,
): Promise<Diagnostic<ProofCode>[]> {
  const { analysis } = proposal.ghosted;
  const isReturn = ({ instruction }: Point): boolean => instruction.kind === 'return';
  const writes = (operation: Operation, point: Point): boolean =>
    point.instruction.kind === 'begin' && pointsOfStep(point).some((inner) => sharedWriteOf(operation, inner));
  const points = [
    ...analysis.program.initializer.points.filter(isReturn),
    ...analysis.operations.flatMap((operation) =>
      operation.procedure.points.filter((point) => isReturn(point) || writes(operation, point)),
    ),
  ];
  const unprobed = new Set(await unreachablePoints(points, encoding.probes, probed, solution, pool));
  // Where two steps meet before their end, the probe is filed under one of them.
  const reached = new Set(points.filter((point) => !unprobed.has(point) && !isReturn(point)).flatMap(pointsOfStep));
  const dead = new Set(
    [...unprobed].filter((point) => isReturn(point) || !pointsOfStep(point).some((inner) => reached.has(inner))),
  );
  const contradicted = [...dead].find((point) => proposal.reached.has(point));
  if (contradicted)
    throw new Error(`the proof holds line ${contradicted.span.start.line} unreachable, but a run reached it`);
  // A helper is inlined once for each call, and it is no surprise if some call cannot reach all of it.
  const at = ({ span }: Point): string => `${span.start.line}:${span.start.column}`;
  const alive = new Set(points.filter((point) => !dead.has(point)).map(at));
  const places = new Map([...dead].filter((point) => !alive.has(at(point))).map((point) => [at(point), point]));
  return [...places.values()].map((point) => ({
    code: 'unreachable',
    severity: 'warning',
    message: `no execution reaches this ${isReturn(point) ? 'return' : 'write'}, so the proof says nothing about it`,
    span: point.span,
  }));
}
