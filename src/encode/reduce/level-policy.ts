import { bodyOf, predecessorsOf } from '../../program/analysis/loops.js';
import { numberClasses } from '../../program/analysis/numbers.js';
import { partsOf } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Point, Procedure } from '../../program/graph.js';
import { assignedVariables, expressionsOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { variablesOf } from '../../program/traversal.js';
import { type Policy } from './specialise.js';
import { lengthOf } from './bucket-loops.js';
import { withSources } from './unrolling.js';

const MOST_POINTS = 6000;

/** Unrolls the loops over levels. Other loops are not copied for what is merely remembered, such as a node's height. */
export function policyFor(program: Program, procedure: Procedure, split: ReadonlySet<Field | Global>): Policy {
  const { points } = procedure;
  const elements = points
    .flatMap(({ instruction }) => expressionsOf(instruction))
    .flatMap(partsOf)
    .filter((part) => part.kind === 'element');
  const indices = withSources(
    procedure,
    elements.flatMap(({ index }) => [...variablesOf(index)]),
  );
  const classOf = numberClasses(program);
  const isLevel = (variable: Variable): boolean => [...indices].some((index) => classOf(index).has(variable));
  const assignmentsTo = (variable: Variable): Point[] =>
    points.filter(({ instruction }) => assignedVariables(instruction).includes(variable));
  const countsAt = ({ instruction: step }: Point): Variable[] =>
    step.kind === 'assign'
      ? step.targets.filter(
          (target, index) =>
            isLevel(target) && step.values[index]!.kind === 'binary' && variablesOf(step.values[index]!).has(target),
        )
      : [];
  const counters = new Set(points.flatMap(countsAt));
  const predecessors = predecessorsOf(procedure);
  const bodies = new Map(
    points.filter(({ instruction }) => instruction.kind === 'loop').map((head) => [head, bodyOf(head, predecessors)]),
  );
  const innermost = (point: Point): Point | undefined => [...bodies].findLast(([, body]) => body.has(point))?.[0];
  const counted = new Set(points.filter((point) => countsAt(point).length > 0).map(innermost));
  const height = Math.max(...[...split].map((array) => Number(lengthOf(array))));
  const levels = new Set(procedure.variables.filter(isLevel));
  const isPosition = (variable: Variable): boolean => {
    const [only, ...others] = assignmentsTo(variable).map(({ instruction }) => instruction);
    const value = only?.kind === 'assign' && others.length === 0 && only.values[only.targets.indexOf(variable)];
    return counters.has(variable) || (!!value && [...variablesOf(value)].every(isPosition));
  };
  const positions = new Set([...indices].filter(isPosition));
  return {
    keeps: (variable, point) =>
      bodies.has(point) && !counted.has(point)
        ? positions.has(variable)
        : levels.has(variable) || variable.type.kind === 'bool',
    unrolls: (head) =>
      counted.has(head) && (procedure === program.initializer || expressionsOf(head.instruction).length === 0),
    likelyValues: (variable, point) =>
      counters.has(variable) && indices.has(variable) && countsAt(point).length === 0
        ? Array.from({ length: height + 1 }, (_, level) => BigInt(level))
        : [],
    split,
    mostPoints: MOST_POINTS,
  };
}
