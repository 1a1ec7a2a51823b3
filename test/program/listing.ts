import { compile } from '../../src/program/compile.js';
import { printExpression, printInstruction } from '../../src/program/print.js';
import { breaches } from './contract.js';

export function attempt(text, options = {}) {
  return compile({ file: 'test.hind', text }, { spurious: true, infer: false, ...options });
}

export function compiled(text, options = {}) {
  const { program, diagnostics } = attempt(text, options);
  if (!program) throw new Error(diagnostics.map(({ span, message }) => `${span.start.line}: ${message}`).join('\n'));
  return program;
}

const nameOf = (variable) => (variable.temporary ? `{${variable.name}}` : variable.name);
const show = (expression) => printExpression(expression, nameOf);

export function describe(instruction) {
  const { kind, target, targets, place, value, values, condition, formula, field, invariants } = instruction;
  if (kind === 'ghost' || kind === 'effect') return printInstruction(instruction, nameOf).slice(0, -1);
  if (kind === 'assign') return `${targets.map(nameOf).join(', ')} := ${values.map(show).join(', ')}`;
  if (kind === 'read') return `${nameOf(target)} <- ${show(place)}`;
  if (kind === 'write') return `${show(place)} <- ${show(value)}`;
  if (kind === 'choose' && instruction.spurious) return 'spurious';
  const expressions = values ??
    invariants?.map((claim) => claim.formula) ?? [place ?? condition ?? formula ?? instruction.node];
  const operands = target ? nameOf(target) : (field?.name ?? expressions.filter(Boolean).map(show).join(', '));
  return `${kind} ${operands}`.trim();
}

/** A graph as text: a line for each straight run of points, steps in brackets, temporaries in braces. */
export function listing({ points }) {
  const fallsThrough = ({ id, successors }) => successors.length === 1 && successors[0].id === id + 1;
  const targets = new Set(points.flatMap((point) => (fallsThrough(point) ? [] : point.successors)));
  const labels = new Map(points.filter((point) => targets.has(point)).map((point, index) => [point, `L${index + 1}`]));
  const lines = [[]];
  for (const point of points.slice(1)) {
    if (labels.has(point)) lines.push([]);
    const jumps = fallsThrough(point) ? [] : point.successors.map((successor) => labels.get(successor));
    const label = labels.has(point) ? `${labels.get(point)}: ` : '';
    lines.at(-1).push(label + describe(point.instruction) + (jumps.length > 0 ? ` => ${jumps.join(' ')}` : ''));
  }
  return lines
    .filter((line) => line.length > 0)
    .map((line) => line.join('; ').replaceAll('begin; ', '[').replaceAll('; end', ']').replaceAll(': end', ': ]'));
}

/** The listing of a program's first operation, on one line, which must keep the promises of the graph. */
export function lowered(text, options = {}) {
  const [operation] = compiled(text, { spurious: false, ...options }).operations;
  expect(breaches(operation)).toEqual([]);
  return listing(operation).join(' | ');
}

/** The one diagnostic of a program, as `code: message`. */
export function complaint(text, options = {}) {
  const { diagnostics } = attempt(text, options);
  expect(diagnostics).toHaveLength(1);
  return `${diagnostics[0].code}: ${diagnostics[0].message}`;
}
