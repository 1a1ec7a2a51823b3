import type {
  Assumption,
  ConditionDetail,
  ConditionSummary,
  Countermodel,
  PathStep,
} from '../../explain/explanation.js';
import type { Source } from '../../syntax/span.js';
import { count, harmless, paint, type Style } from '../style.js';
import { section } from './proof.js';
import { fill, STATUS_WORDS, statusWord } from './wording.js';

const UNREACHED = ' (inference did not get to it)';
const STATUS_WIDTH = STATUS_WORDS.failed.length;

const numbered = (line: number, text: string, style: Style): string =>
  `${paint(style, 'dim', `${String(line).padStart(6)} |`)} ${harmless(text)}`;

const sourceRow = (source: Source, line: number, style: Style): string =>
  numbered(line, source.text.split('\n')[line - 1]?.trim() ?? '', style);

export function renderLine(
  source: Source,
  line: number,
  conditions: readonly ConditionSummary[],
  style: Style,
): string {
  const width = Math.max(...conditions.map(({ id }) => id.length));
  const rows = conditions.map((condition) => {
    const { id, status, description } = condition;
    const elsewhere = condition.line === line ? '' : ` (at line ${condition.line})`;
    return `  ${statusWord(status, style, STATUS_WIDTH)}  ${id.padEnd(width)}  ${harmless(description)}${elsewhere}${condition.unreached ? UNREACHED : ''}`;
  });
  return section(
    `Line ${line} has ${count(conditions.length, 'condition')}`,
    [sourceRow(source, line, style), ...rows],
    style,
  );
}

function pathRows(path: readonly PathStep[], style: Style): string[] {
  return path.map(({ line, text, remark, optional }) => {
    const remarks = [remark, optional ? 'on some paths' : ''].filter(Boolean).join(', ');
    return numbered(line, text, style) + (remarks && paint(style, 'dim', ` ← ${remarks}`));
  });
}

function assumptionRows({ about, facts, line, needed }: Assumption, style: Style): string[] {
  const heading = harmless(`${about}${line ? `, as written at line ${line}` : ''}:`);
  const row = (fact: string): string => `  ${needed?.includes(fact) ? '*' : ' '} ${harmless(fact)}`;
  return [`  ${paint(style, 'dim', heading)}`, ...facts.map(row)];
}

function countermodelRows(
  { breaks, start, path, beforeWrite, values, nodes }: Countermodel,
  line: number,
  style: Style,
): string[] {
  const listed = (items: readonly string[], lead: string): string[] =>
    fill(
      items.map((item, index) => `${index === 0 ? lead : ''}${item}${index < items.length - 1 ? ',' : ''}`),
      ' '.repeat(lead.length),
      style.width,
    );
  const heading = (text: string): string => `  ${paint(style, 'dim', text)}`;
  return [
    heading('the assumptions allow this case, though no execution need reach it; it breaks the goal:'),
    `    ${harmless(breaks)}`,
    ...(start.length > 0
      ? [heading(`flow and history at line ${path[0]?.line ?? line}:`), ...listed(start, '    ')]
      : []),
    ...(path.length > 0 ? [heading('the path taken:'), ...pathRows(path, style)] : []),
    heading(`the state ${beforeWrite ? 'before the write ' : ''}at line ${line}:`),
    ...listed(values, '    '),
    ...nodes.flatMap(({ names, facts }) => [
      `    ${paint(style, 'bold', names.join(' == '))}`,
      ...listed(facts, '      '),
    ]),
  ];
}

/** One condition, in blocks. What goes wrong comes first, then what was assumed, and the SMT-LIB last. */
export function renderCondition(source: Source, condition: ConditionDetail, style: Style): string[] {
  const { id, line, status, description, path, assumptions, goals, smt, countermodel } = condition;
  const isMarked = assumptions.some(({ needed }) => needed?.length);
  const goalRows = goals.map((goal) => {
    const place = goal.line ? ` (line ${goal.line})` : '';
    return `  ${statusWord(goal.status, style, STATUS_WIDTH)}  ${harmless(goal.text)}${place}`;
  });
  const title = `${paint(style, 'bold', `Condition ${id}:`)} ${statusWord(status, style)}${condition.unreached ? UNREACHED : ''}`;
  return [
    [title, `  ${harmless(description)}`, sourceRow(source, line, style)].join('\n'),
    ...(countermodel ? [section('Countermodel', countermodelRows(countermodel, line, style), style)] : []),
    section('Goal', goalRows.length > 0 ? goalRows : ['  true: the proof needs no fact from this condition'], style),
    ...(path.length > 0 && !countermodel ? [section('Path', pathRows(path, style), style)] : []),
    section(
      `Assumptions${isMarked ? ' (* marks the inferred facts that it needs)' : ''}`,
      assumptions.flatMap((assumption) => assumptionRows(assumption, style)),
      style,
    ),
    ...(smt ? [section('SMT-LIB', [smt.trimEnd()], style)] : []),
  ];
}
