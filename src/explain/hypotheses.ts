import { all, when } from '../program/builders.js';
import { assumedRelations, type Clause, type Relation } from '../logic/horn.js';
import { printExpression } from '../program/print.js';
import type { Program } from '../program/program.js';
import type { Attempt, Finding } from '../prove/attempt.js';
import { finalCheck } from '../prove/final-check.js';
import type { SessionPool } from '../solver/session-pool.js';
import type { HypothesisUse, WriteCheck } from './explanation.js';
import { quantified, statementsOf } from '../prove/wording/statements.js';
import { Phrasing } from '../prove/wording/phrasing.js';
import { checkOf } from './places.js';

const derives = ({ head }: Clause, relation: Relation): boolean =>
  head.kind === 'relation' && head.application.relation === relation;

function writesChecked(relation: Relation, attempt: Attempt): WriteCheck[] {
  const checks = attempt.interferences.flatMap(({ clauses }) => clauses.filter((clause) => derives(clause, relation)));
  const lines = [...new Set(checks.map(({ span }) => span.start.line))].sort((a, b) => a - b);
  return lines.map((line) =>
    checkOf(
      line,
      checks.filter(({ span }) => span.start.line === line),
      attempt,
    ),
  );
}

/** A written hypothesis is proved whether or not anything needs it, so this tries the proof without it. */
async function isUsed(relation: Relation, { system, solution, answers }: Attempt, pool: SessionPool): Promise<boolean> {
  const clauses = system.clauses.filter(
    (clause) =>
      clause.kind !== 'hypothesis' &&
      !derives(clause, relation) &&
      answers.get(clause) === 'unsat' &&
      assumedRelations(clause).has(relation),
  );
  const lacking = await finalCheck({ ...system, clauses }, new Map(solution).set(relation, []), pool);
  return [...lacking.values()].some((answer) => answer !== 'unsat');
}

async function describe(program: Program, finding: Finding, attempt: Attempt, pool: SessionPool) {
  const { relation, role } = finding;
  const use: HypothesisUse = {
    ...statementsOf(program, finding)[0]!,
    checkedAgainst: writesChecked(relation, attempt),
  };
  const hypothesis = program.hypotheses.find(({ name }) => role.kind === 'hypothesis' && name === role.name);
  if (!hypothesis) return use;
  const { name, parameters, premises, conclusion, span } = hypothesis;
  const phrasing = new Phrasing(program, parameters);
  const own = attempt.system.clauses.filter(
    (clause) => derives(clause, relation) || (clause.kind === 'hypothesis' && assumedRelations(clause).has(relation)),
  );
  const { line, status } = checkOf(span.start.line, own, attempt);
  const claim = printExpression(when(all(premises), conclusion), phrasing.name);
  const written = { name, claim, status, used: await isUsed(relation, attempt, pool) };
  return { ...use, about: quantified(parameters, phrasing), line, written };
}

/** The written hypotheses, and the inferred ones of which something is left. */
export async function hypothesesOf(program: Program, attempt: Attempt, pool: SessionPool): Promise<HypothesisUse[]> {
  const uses: HypothesisUse[] = [];
  for (const finding of attempt.findings)
    if (finding.role.kind === 'hypothesis') uses.push(await describe(program, finding, attempt, pool));
  return uses.filter(({ written, facts }) => written || facts.length > 0);
}
