import { type Analysis, type Operation, sharedWriteOf } from '../encode/analysis.js';
import { locationsOf, same, SELF, UNLOCKED } from '../program/builders.js';
import type { Variable } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import type { Point } from '../program/graph.js';
import { assignedVariables, expressionsOf, locationOf, pointsOfStep } from '../program/instructions.js';
import type { Program } from '../program/program.js';
import type { Attempt, Interference } from '../prove/attempt.js';
import type { GuardedCommand } from './explanation.js';
import { bearingOn, tightened } from './guard.js';
import { factsOf, mentionedIn, Phrasing } from '../prove/wording/phrasing.js';
import { checkOf, contextOf, inSourceOrder, textOf } from './places.js';
import { common, expander, Propagation } from './propagation.js';
import { isPlace } from './stability.js';

/** The points at which a step first writes shared memory, one for each way through it. */
function firstWrites(operation: Operation, begin: Point): Point[] {
  const reached = new Set([begin]);
  for (const point of reached)
    if (point.instruction.kind !== 'end' && !sharedWriteOf(operation, point))
      point.successors.forEach((next) => reached.add(next));
  return [...reached].filter((point) => sharedWriteOf(operation, point));
}

/** Its writes as one assignment, unless the step does something else after the first of them. */
function commandOf({ source }: Program, begin: Point, firsts: readonly Point[], print: (part: Expression) => string) {
  const rest = firsts.flatMap(pointsOfStep).filter(({ instruction }) => instruction.kind !== 'end');
  const writes = rest.flatMap(({ instruction }) => (instruction.kind === 'write' ? [instruction] : []));
  if (firsts.length === 1 && writes.length === rest.length) {
    const tuple = (parts: readonly Expression[]): string =>
      parts.length > 1 ? `<${parts.map(print).join(', ')}>` : print(parts[0]!);
    return `${tuple(writes.map(({ place }) => place))} = ${tuple(writes.map(({ value }) => value))};`;
  }
  const { instruction } = rest[0]!;
  if (rest.length === 1 && 'place' in instruction) return `__${instruction.kind}__(${print(instruction.place)});`;
  return textOf(source, begin.span);
}

/** A step that only takes or releases a lock needs no more than that lock's state, unless an invariant speaks of it. */
function lockGuard({ invariants }: Program, begin: Point, { findings }: Attempt, facts: readonly Expression[]) {
  const [first, ...others] = pointsOfStep(begin).filter(
    ({ instruction: { kind } }) => kind !== 'begin' && kind !== 'end',
  );
  const { instruction } = first!;
  if (others.length > 0 || (instruction.kind !== 'lock' && instruction.kind !== 'unlock')) return facts;
  const state = same(instruction.place, instruction.kind === 'lock' ? UNLOCKED : SELF);
  const constrained = locationsOf([
    ...invariants.flatMap(({ claims }) => claims.map(({ formula }) => formula)),
    ...findings.flatMap(({ role, facts }) => (role.kind === 'invariant' ? facts : [])),
  ]);
  return constrained.has(locationOf(instruction.place)) ? [...facts, state] : [state];
}

/** Whether only the call that a point is in assigns the variable, which is then in scope there even if it is dead. */
function isOwnAt({ procedure }: Operation, point: Point, variable: Variable): boolean {
  const assignments = procedure.points.filter(({ instruction }) => assignedVariables(instruction).includes(variable));
  return assignments.every(({ calls }) => calls.at(-1) === point.calls.at(-1));
}

function guardedCommand(
  { program }: Analysis,
  operation: Operation,
  propagation: Propagation,
  { point, clauses }: Interference,
  attempt: Attempt,
): GuardedCommand {
  const firsts = firstWrites(operation, point);
  const known = [...common(firsts.map((first) => propagation.before(first))).values()];
  const readHere = pointsOfStep(point).flatMap(({ instruction }) => assignedVariables(instruction));
  const expand = expander(known, (variable) => variable.temporary || readHere.includes(variable));
  const operands = pointsOfStep(point).flatMap(({ instruction }) => expressionsOf(instruction).map(expand));
  const live = operation.liveAt(point).filter(({ temporary }) => !temporary);
  const everywhere = [...operation.procedure.parameters, ...operation.contract.ghosts.keys()];
  // A test of a flag has put the flag's meaning among the facts already.
  const telling = known.filter(({ defines }) => defines?.[0].type.kind !== 'bool' || isPlace(defines[1]));
  const facts = bearingOn(
    mentionedIn(operands),
    everywhere,
    live,
    factsOf(telling.map(({ formula }) => expand(formula))),
  );
  const guard = tightened(lockGuard(program, point, attempt, facts).map(expand), new Phrasing(program).print);
  const own = [...mentionedIn(guard)].filter((variable) => isOwnAt(operation, point, variable));
  const phrasing = Phrasing.within(program, operation.procedure, [
    ...new Set([...live, ...mentionedIn(operands), ...own]),
  ]);
  return {
    ...contextOf(operation.procedure, point),
    ...checkOf(point.span.start.line, clauses, attempt),
    column: point.span.start.column,
    file: point.span.source?.file,
    guard: phrasing.facts(guard),
    command: commandOf(program, point, firsts, (part) => phrasing.print(expand(part))),
    glossary: phrasing.glossary,
  };
}

/** The interference set: each copy of each step that writes shared memory, with what is known to hold when it does. */
export function interferencesOf(analysis: Analysis, attempt: Attempt): GuardedCommand[] {
  return analysis.operations
    .flatMap((operation) => {
      const steps = attempt.interferences.filter(({ procedure }) => procedure === operation.procedure);
      if (steps.length === 0) return [];
      const propagation = new Propagation(analysis, operation, attempt);
      return steps.map((step) => guardedCommand(analysis, operation, propagation, step, attempt));
    })
    .sort(inSourceOrder);
}
