import { minimise } from '../infer/fixpoint/minimise.js';
import { assumedRelations, type Clause, type Goal, type Solution, type Waypoint } from '../logic/horn.js';
import { Interpretation } from '../logic/query.js';
import { implies, not, substitution, type Term, TRUE } from '../logic/term.js';
import type { Expression } from '../program/expression.js';
import type { Program } from '../program/program.js';
import type { Attempt, Finding, RelationRole } from '../prove/attempt.js';
import { phrasingOf, statementsOf } from '../prove/wording/statements.js';
import type { SessionPool } from '../solver/session-pool.js';
import { Session } from '../solver/session.js';
import type { Source } from '../syntax/span.js';
import { assumedOfCalls, isOutline as isOfOneCall } from './calls.js';
import { findModel } from './countermodel.js';
import type { Assumption, ConditionDetail, Countermodel, PathStep, Status } from './explanation.js';
import { writtenGroup } from './groups.js';
import { summaryOf } from './lookup.js';
import { linesOf, statusOf } from './places.js';
import { withoutRedundancy } from './redundancy.js';
import { describeAtoms, describeState } from './state.js';

const INTRODUCTIONS: Readonly<Record<RelationRole['kind'], string>> = {
  outline: '',
  invariant: 'the inferred invariant of ',
  rely: 'what other threads may do between the steps, for ',
  hypothesis: 'the hypothesis about ',
  lemma: 'the lemma about ',
  calls: '',
};

const GHOST = /\b(past|member|chain)\(|->_flow\b/;

const nameOf = (term: Term): string => (term.kind === 'apply' ? term.symbol.name : '');

function pathOf(source: Source, waypoints: readonly Waypoint[], isOptional: (waypoint: Waypoint) => boolean) {
  const steps = waypoints.map((waypoint): PathStep => {
    const { span, remark } = waypoint;
    return { line: span.start.line, text: linesOf(source, span)[0] ?? '', remark, optional: isOptional(waypoint) };
  });
  // A step that only reads part of the test or statement after it adds nothing.
  return steps.filter(({ line, text, remark }, index) => {
    const next = steps[index + 1];
    return remark || next?.line !== line || !next.text.includes(text);
  });
}

/** One goal for each claim, or for each fact of the relation that the clause derives. */
function goalsOf(program: Program, { head, span }: Clause, { findings, solution }: Attempt): Goal[] {
  if (head.kind === 'goals') return [...head.goals];
  const { relation, args, guard } = head.application;
  const finding = findings.find((one) => one.relation === relation)!;
  const { print } = phrasingOf(program, finding);
  const textOf = (fact: Expression): string =>
    finding.role.kind === 'calls'
      ? statementsOf(program, { ...finding, facts: [fact] })
          .map(({ about, facts }) => `${about}: ${facts.join(' && ')}`)
          .join('; ')
      : print(fact);
  const instance = substitution(relation.parameters, args);
  return solution.get(relation)!.map((conjunct, index) => ({
    formula: implies(guard, instance(conjunct)),
    description: textOf(finding.facts[index]!),
    span,
  }));
}

function assumptionsOf(program: Program, clause: Clause, attempt: Attempt, needed?: Solution): Assumption[] {
  const assumed = assumedRelations(clause);
  const describe = (finding: Finding): Assumption[] => {
    const { relation, role, facts } = finding;
    const { print } = phrasingOf(program, finding);
    const conjuncts = attempt.solution.get(relation)!;
    const used = needed?.get(relation)!.map((conjunct) => facts[conjuncts.indexOf(conjunct)]!);
    if (role.kind === 'calls') return assumedOfCalls(program, clause, { ...finding, role }, used);
    const enough = used?.map(print);
    const about = INTRODUCTIONS[role.kind] + statementsOf(program, finding)[0]!.about;
    const claims =
      role.kind === 'outline' && role.point.instruction.kind === 'loop' ? role.point.instruction.invariants : [];
    const written = claims.map(({ formula, span }) => ({
      about: 'the loop invariant',
      facts: [print(formula)],
      line: span.start.line,
    }));
    return [...written, { about, facts: facts.map(print), needed: enough }];
  };
  const findings = attempt.findings.filter(({ relation }) => assumed.has(relation));
  const isOutline = ({ role }: Finding): boolean => role.kind === 'outline' || isOfOneCall(role);
  // Only the clauses of `__init__` assume no relation, and no invariant holds there yet.
  const invariants = program.invariants
    .filter(({ scope }) => scope === 'shared' && assumed.size > 0)
    .map((invariant) => writtenGroup(program, invariant))
    .map((group) => ({ ...group, about: `the invariant of ${group.about}` }));
  return [
    ...findings.filter(isOutline).flatMap(describe),
    ...invariants,
    ...findings.filter((finding) => !isOutline(finding)).flatMap(describe),
  ].filter(({ facts }) => facts.length > 0);
}

async function statusesOf(clause: Clause, goals: readonly Goal[], interpretation: Interpretation, session: Session) {
  for (const { formula } of goals) {
    session.load(clause.body, interpretation);
    session.assert(not(formula));
    session.ask();
  }
  return (await session.answers()).map(statusOf);
}

/** The atoms about flow and history of the outline or hypothesis from which the clause starts. */
function startingAtoms({ body, kind }: Clause, { findings }: Attempt): Clause['shown'] {
  const role = kind === 'hypothesis' ? 'hypothesis' : 'outline';
  for (const { relation, args } of body.flatMap(({ applications }) => applications)) {
    const finding = findings.find((one) => one.relation === relation && one.role.kind === role);
    if (!finding) continue;
    // A parameter is named after what it observes, though not always with the source's names for variables.
    const names = finding.subjects.map(({ name }) => name);
    const isAmbiguous = (word: string): boolean =>
      /^tmp\d/.test(word) || names.indexOf(word) !== names.lastIndexOf(word);
    return relation.parameters
      .map((parameter, index) => ({ label: nameOf(parameter).replace(/@\d+$/, ''), term: args[index]! }))
      .filter(({ label, term }) => term.sort === 'Bool' && GHOST.test(label) && !label.split(/\W/).some(isAmbiguous));
  }
  return [];
}

async function countermodelOf(
  program: Program,
  clause: Clause,
  goal: Goal,
  attempt: Attempt,
  session: Session,
): Promise<Countermodel | undefined> {
  const { source, specification } = program;
  const atoms = startingAtoms(clause, attempt);
  const terms = atoms.map(({ term }) => term);
  const model = await findModel(clause, goal.formula, terms, new Interpretation(attempt.solution), session);
  if (!model) return undefined;
  return {
    breaks: goal.description,
    start: describeAtoms(new Map(atoms.map(({ label }, index) => [label, model.extra[index] === true]))),
    path: pathOf(source, model.taken, () => false),
    // The one memory-safety clause of a write looks at what it wrote.
    beforeWrite:
      clause.kind !== 'memory-safety' && attempt.interferences.some(({ clauses }) => clauses.includes(clause)),
    ...describeState(model, specification.kind === 'set' || /\b(MIN|MAX)\b/.test(source.text)),
  };
}

/** One clause in the program's terms. It works in a new solver, so that the same input gives the same countermodel. */
export async function explainCondition(
  program: Program,
  clause: Clause,
  raw: Attempt,
  pool: SessionPool,
): Promise<ConditionDetail> {
  const attempt = await withoutRedundancy(raw, pool);
  const summary = summaryOf(clause, attempt);
  const goals = goalsOf(program, clause, attempt);
  const interpretation = new Interpretation(attempt.solution);
  let statuses: readonly Status[] = goals.map(() => summary.status);
  let needed: Solution | undefined;
  let countermodel: Countermodel | undefined;
  await pool.alone(async (startSolver) => {
    const session = new Session(startSolver(), pool.traffic, { cores: true });
    try {
      const alone = { ...attempt.system, clauses: [{ ...clause, head: { kind: 'goals', goals } as const }] };
      if (summary.status === 'proved') needed = await minimise(alone, attempt.solution, session);
      if (summary.status !== 'failed') return;
      statuses = await statusesOf(clause, goals, interpretation, session);
      const broken = goals[statuses.indexOf('failed')];
      if (broken) countermodel = await countermodelOf(program, clause, broken, attempt, session);
    } finally {
      await session.close();
    }
  });
  const waypoints = clause.body.flatMap((segment) => segment.waypoints);
  return {
    ...summary,
    path: pathOf(program.source, waypoints, ({ taken }) => taken !== TRUE),
    assumptions: assumptionsOf(program, clause, attempt, needed),
    goals: goals.map(({ description, span: { start } }, index) => ({
      text: description,
      status: statuses[index]!,
      line: start.line === summary.line ? undefined : start.line,
    })),
    countermodel,
  };
}
