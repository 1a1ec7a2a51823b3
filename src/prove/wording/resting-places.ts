// A fact about running calls numbers the points at which they rest. A reader knows those by their lines.
import { basename } from 'node:path';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { variablesOf } from '../../program/traversal.js';
import type { Rest } from '../attempt.js';
import { isBinary } from './phrasing.js';

/** For each call, the numbers of some resting points. It stands for all their combinations. */
export type Region = readonly (readonly number[])[];

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

function holdsAt(guard: Expression, points: ReadonlyMap<Variable, number>): boolean {
  const value = (part: Expression): number =>
    part.kind === 'variable' ? points.get(part.variable)! : part.kind === 'int' ? Number(part.value) : NaN;
  if (isBinary(guard, '&&')) return holdsAt(guard.left, points) && holdsAt(guard.right, points);
  if (isBinary(guard, '||')) return holdsAt(guard.left, points) || holdsAt(guard.right, points);
  if (isBinary(guard, '==')) return value(guard.left) === value(guard.right);
  return isBinary(guard, '<=') && value(guard.left) <= value(guard.right);
}

/** What a fact about one call or two says, and where. `locators` number their points, of which there are `count`. */
export function located(
  fact: Expression,
  locators: readonly Variable[],
  count: number,
): { body: Expression; regions: Region[] } {
  const points = [...Array(count).keys()];
  if (!isBinary(fact, '==>') || !locators.some((at) => variablesOf(fact.left).has(at)))
    return { body: fact, regions: [locators.map(() => points)] };
  const holds = (...at: number[]): boolean =>
    holdsAt(fact.left, new Map(locators.map((one, call) => [one, at[call]!])));
  if (locators.length === 1) return { body: fact.right, regions: [[points.filter((point) => holds(point))]] };
  const partners = points.map((first) => points.filter((second) => holds(first, second)));
  const regions = groupBy(points, (first) => partners[first]!.join()).map((alike) => [alike, partners[alike[0]!]!]);
  return { body: fact.right, regions: regions.filter(([, seconds]) => seconds!.length > 0) };
}

const fileOf = ({ point }: Rest): string => (point.span.source ? ` of ${basename(point.span.source.file)}` : '');
const functionOf = ({ procedure, point }: Rest): string => point.calls.at(-1)?.name ?? procedure.name;
const lineOf = ({ point }: Rest): number => point.span.start.line;

/** Some of the points on one line, with no more detail than it takes to tell them from the others. */
function partOfLine(some: readonly Rest[], all: readonly Rest[]): string[] {
  const inOperation = ({ procedure }: Rest): string => ` in ${procedure.name}`;
  const inCopy = (rest: Rest): string =>
    `${inOperation(rest)}${rest.point.calls.map(({ span }) => ` via line ${span.start.line}`).join('')}`;
  const atColumn = ({ point }: Rest): string => ` (column ${point.span.start.column})`;
  const details = [inOperation, atColumn, inCopy, (rest: Rest) => atColumn(rest) + inCopy(rest)];
  const isExact = (detail: (rest: Rest) => string): boolean =>
    all.every((rest) => some.includes(rest) || !some.some((other) => detail(other) === detail(rest)));
  const detail = details.find(isExact) ?? atColumn;
  return [...new Set(some.map((rest) => `${lineOf(rest)}${fileOf(rest)}${detail(rest)}`))];
}

/** Such as "at lines 12-14, 20 in pop". */
export function whereabouts(rests: readonly Rest[], points: readonly number[]): string {
  if (points.length === rests.length && rests.length > 1) return 'anywhere';
  const chosen = new Set(points.map((point) => rests[point]!));
  const inOrder = rests.toSorted((a, b) => fileOf(a).localeCompare(fileOf(b)) || lineOf(a) - lineOf(b));
  const parts: string[] = [];
  let first: Rest | undefined;
  for (const line of groupBy(inOrder, (rest) => `${lineOf(rest)}${fileOf(rest)}`)) {
    const [rest, some] = [line[0]!, line.filter((other) => chosen.has(other))];
    const isWhole = some.length === line.length;
    if (!isWhole) parts.push(...partOfLine(some, line));
    else if (first && functionOf(first) === functionOf(rest))
      parts[parts.length - 1] = `${lineOf(first)}-${lineOf(rest)}${fileOf(rest)}`;
    else parts.push(`${lineOf((first = rest))}${fileOf(rest)}`);
    if (!isWhole) first = undefined;
  }
  return `at ${parts.length > 1 || /^\d+-/.test(parts[0] ?? '') ? 'lines' : 'line'} ${parts.join(', ')}`;
}
