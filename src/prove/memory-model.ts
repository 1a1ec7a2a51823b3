// A proof is about sequentially consistent executions. They are all that C allows only if each atomic access is
// `seq_cst` and no plain access races.
import { analyse } from '../encode/analysis.js';
import { mayRace } from '../encode/calls/races.js';
import { copyOf, editPoints } from '../encode/ghosts/editor.js';
import { raceTry } from '../infer/strategy.js';
import { printExpression } from '../program/print.js';
import type { Program } from '../program/program.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { ProofCode, ProveOptions } from './attempt.js';
import { hintedFacts, readHints } from './hints.js';
import { checkFacts } from './solution.js';
import { failuresOf, type Solved } from './solved.js';
import type { Stopwatch } from './stopwatch.js';
import { solve } from './tries.js';

const MOST_NAMED = 12;

export function weakAccesses({ operations }: Program): Diagnostic<ProofCode>[] {
  const weak = operations
    .flatMap(({ points }) => points)
    .flatMap(({ instruction: step, span }) =>
      (step.kind === 'read' || step.kind === 'write') && step.order === 'weak'
        ? [{ span, message: `${step.kind}s ${printExpression(step.place)}` }]
        : [],
    );
  const lines = [
    ...new Map(weak.map((access) => [`${access.span.source?.file} ${access.span.start.line}`, access])).values(),
  ];
  if (lines.length === 0) return [];
  const advice = {
    message: 'make these accesses seq_cst, or pass --assume-sc to prove the sequentially consistent executions alone',
  };
  const message = 'this access is weaker than seq_cst, so C allows executions that the proof does not cover';
  return [
    {
      code: 'memory-order',
      severity: 'error',
      message,
      span: lines[0]!.span,
      notes: [...lines.slice(1, MOST_NAMED), advice],
    },
  ];
}

/** The first proof has shown that no claim fails and that no freed node is used, so without them the runs are the same. */
function withoutClaims(original: Program): Program {
  const program = copyOf({ ...original, invariants: [], hypotheses: [] });
  for (const procedure of [program.initializer, ...program.operations])
    editPoints(procedure, ({ instruction: { kind } }) =>
      kind === 'free' || kind === 'assert' ? { instead: { kind: 'skip' } } : undefined,
    );
  return program;
}

/** A second proof, that no plain access races, unless the first has shown it or no two accesses could. */
export async function excludeRaces(
  program: Program,
  { proposal }: Solved,
  pool: SessionPool,
  watch: Stopwatch,
  options: ProveOptions,
): Promise<Solved | undefined> {
  if (proposal.calls?.excludesRaces || !mayRace(analyse(program))) return undefined;
  watch.enter('sampling');
  const races = raceTry(withoutClaims(program));
  const hints = readHints((options.hints as { races?: unknown } | undefined)?.races);
  const hinted = hints && (await checkFacts(races, hintedFacts(hints, races), pool, watch));
  return hinted && (failuresOf(hinted).length === 0 || options.patience === 0) ? hinted : solve(races, pool, watch);
}
