import { closest } from 'fastest-levenshtein';
import type { Clause } from '../logic/horn.js';
import type { Attempt } from '../prove/attempt.js';
import type { Span } from '../syntax/span.js';
import type { ConditionSummary } from './explanation.js';
import { statusOf } from './places.js';

const MOST_SUGGESTED = 5;
const LONGEST_COMPARED = 200;

export function summaryOf(clause: Clause, { answers, unreached }: Attempt): ConditionSummary {
  const { id, kind, span, description } = clause;
  const { line, column } = span.start;
  return {
    id,
    kind,
    line,
    column,
    description,
    status: statusOf(answers.get(clause)),
    unreached: unreached?.has(clause) || undefined,
  };
}

/** The conditions that arise on a line, in a write that spans it, or from a claim that is written on it. */
export function conditionsAt(line: number, attempt: Attempt): ConditionSummary[] {
  const spans = ({ start, end }: Span): boolean => start.line <= line && line <= end.line;
  const ofWrites = new Set(attempt.interferences.flatMap(({ point, clauses }) => (spans(point.span) ? clauses : [])));
  const claimsHere = ({ head, span }: Clause): boolean =>
    head.kind === 'goals' && head.goals.some((goal) => goal.span !== span && spans(goal.span));
  return attempt.system.clauses
    .filter((clause) => clause.span.start.line === line || ofWrites.has(clause) || claimsHere(clause))
    .map((clause) => summaryOf(clause, attempt));
}

export function noConditionAt(line: number, { system }: Attempt): string {
  const lines = [...new Set(system.clauses.map(({ span }) => span.start.line))].sort((a, b) => a - b);
  const near = [lines.findLast((other) => other < line), lines.find((other) => other > line)].filter(Boolean);
  const nearest =
    near.length > 1 ? `lines that have some are ${near.join(' and ')}` : `line that has some is ${near[0]}`;
  return `line ${line} has no conditions; the nearest ${nearest}`;
}

/** The name or path of an emitted file will do for its id. */
export function findCondition(id: string, { system }: Attempt): Clause | undefined {
  const bare = id.replace(/^.*[/\\]|\.smt2$/g, '');
  return system.clauses.find((clause) => clause.id === bare);
}

export function noSuchCondition(id: string, { system, answers, unreached }: Attempt): string {
  const ids = system.clauses.map((clause) => clause.id);
  const open = system.clauses
    .filter((clause) => answers.get(clause) !== 'unsat' && !unreached?.has(clause))
    .map((clause) => clause.id);
  const some = open.slice(0, MOST_SUGGESTED).join(', ') + (open.length > MOST_SUGGESTED ? ' and more' : '');
  return [
    `there is no condition '${id}'`,
    `the nearest id is ${closest(id.slice(0, LONGEST_COMPARED), ids)}`,
    open.length > 0 ? `not proved: ${some}` : '--line N lists those of a line',
  ].join('; ');
}
