import { basename } from 'node:path';
import { printModel, printSystem } from '../logic/chc-print.js';
import { type PlainClause, toPlainSystem } from '../logic/chc.js';
import type { Clause, HornSystem, Solution } from '../logic/horn.js';
import { clauseScript } from '../logic/query.js';
import type { Source, Span } from '../syntax/span.js';
import type { Condition, EmitFormat } from './manifest.js';

export const SYSTEM_FILE = 'system.smt2';
export const MODEL_FILE = 'model.smt2';

const LONGEST_EXCERPT = 200;

export interface Rendering {
  /** By name. */
  readonly files: ReadonlyMap<string, string>;
  readonly conditions: readonly Condition[];
}

/** Only printable ASCII gets through, so no solver can see a line end inside a comment. */
function comment(...lines: readonly string[]): string {
  return lines.map((line) => `; ${line.replace(/\s/g, ' ').replace(/[^ -~]/gu, '?')}`.trimEnd() + '\n').join('');
}

export function placeOf({ start: { line, column }, source }: Span): Pick<Condition, 'sourceFile' | 'line' | 'column'> {
  return { ...(source && { sourceFile: source.file }), line, column };
}

const lineOf = ({ start, source }: Span): string => `${source ? `${basename(source.file)}:` : ''}${start.line}`;

function conditionOf({ id, kind, span, description }: Clause, file: string): Condition {
  return { id, file, kind, ...placeOf(span), description };
}

function title({ id, kind, span, description }: Clause, program: Source): string[] {
  const { file } = span.source ?? program;
  return [`${id} (${kind}), ${basename(file)}:${span.start.line}:${span.start.column}`, `Claim: ${description}`];
}

function heading(clause: Clause, source: Source, programLines: readonly string[]): string {
  const lines = clause.span.source?.text.split('\n') ?? programLines;
  const excerpt = lines[clause.span.start.line - 1]?.trim().slice(0, LONGEST_EXCERPT) ?? '';
  const goals = clause.head.kind === 'goals' && clause.head.goals.length > 1 ? clause.head.goals : [];
  const path = new Set(clause.body.flatMap((segment) => segment.waypoints.map(({ span }) => lineOf(span))));
  return comment(
    ...title(clause, source),
    ...new Set(goals.map(({ span, description }) => `  line ${lineOf(span)}: ${description}`)),
    `Source: ${excerpt}`,
    ...(path.size > 0 ? [`Lines on the way: ${[...path].join(', ')}`] : []),
    'The claim holds if this script is unsat.',
  );
}

function renderConditions(source: Source, { clauses }: HornSystem, solution: Solution): Rendering {
  const lines = source.text.split('\n');
  const conditions = clauses.map((clause) => conditionOf(clause, `${clause.id}.smt2`));
  const script = (clause: Clause): string =>
    `${heading(clause, source, lines)}(set-info :smt-lib-version 2.6)\n${clauseScript(clause, solution)}(exit)\n`;
  const files = new Map(clauses.map((clause, index) => [conditions[index]!.file, script(clause)]));
  if (files.size !== clauses.length) throw new Error('two clauses have the same name');
  return { files, conditions };
}

function renderHorn(source: Source, system: HornSystem, solution: Solution): Rendering {
  const plain = toPlainSystem(system);
  const name = basename(source.file);
  const describe = ({ origin, id, description }: PlainClause): string =>
    origin ? comment(...title(origin, source)) : comment(id, `Claim: ${description}`);
  const legend = [...plain.predicates].map(([relation, { symbol }]) => `  ${symbol.name}: ${relation.description}`);
  const preface = comment(`The Horn clauses of ${name}. If they are sat, it is linearizable.`, ...legend);
  return {
    files: new Map([
      [SYSTEM_FILE, `${preface}${printSystem(plain, describe)}(exit)\n`],
      [MODEL_FILE, comment(`The inferred solution of ${SYSTEM_FILE}.`) + printModel(plain, solution)],
    ]),
    conditions: plain.clauses.map(({ origin, id, description }) =>
      origin
        ? conditionOf(origin, SYSTEM_FILE)
        : { id, file: SYSTEM_FILE, kind: 'translation', line: 1, column: 1, description },
    ),
  };
}

export function renderFiles(format: EmitFormat, source: Source, system: HornSystem, solution: Solution): Rendering {
  return (format === 'horn' ? renderHorn : renderConditions)(source, system, solution);
}
