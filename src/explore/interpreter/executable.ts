import type { Field } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { someSubexpression } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { type FormulaCompiler, formulaCompiler, writtenFlowModel } from './formula.js';
import { expressionsIn, literalsOf } from './parts.js';
import { Routine } from './routine.js';
import type { Value } from './run.js';
import { beginsWrite } from './steps.js';
import { MAX, MIN } from './values.js';

/** A program, ready to run. */
export interface Executable {
  readonly program: Program;
  readonly formula: FormulaCompiler;
  readonly initializer: Routine;
  readonly routines: ReadonlyMap<Procedure, Routine>;
  /** For each routine and point, whether a step that may write begins there. */
  readonly writes: ReadonlyMap<Routine, readonly boolean[]>;
  /** The most points in a procedure. Limits on an execution grow with it, so that long code is not taken for a loop. */
  readonly size: number;
  /** The fields that operations stub. */
  readonly stubs: readonly Field[];
  /** Some operation says `past`. */
  readonly recalls: boolean;
  /** The integers that the code and the specification mention, as far as they lie between MIN and MAX. */
  readonly literals: readonly Value[];
}

export function executableOf(program: Program): Executable {
  const formula = formulaCompiler(program, writtenFlowModel(program));
  const routines = new Map(program.operations.map((operation) => [operation, new Routine(operation, formula)]));
  const expressions = program.operations.flatMap(expressionsIn);
  const everything = [...expressions, ...expressionsIn(program.initializer), ...specificationExpressions(program)];
  return {
    program,
    formula,
    initializer: new Routine(program.initializer, formula),
    routines,
    writes: new Map([...routines.values()].map((routine) => [routine, routine.procedure.points.map(beginsWrite)])),
    size: Math.max(...[program.initializer, ...program.operations].map(({ points }) => points.length)),
    stubs: program.operations.flatMap(({ points }) =>
      points.flatMap(({ instruction }) => (instruction.kind === 'stub' ? [instruction.field] : [])),
    ),
    recalls: expressions.some((expression) => someSubexpression(expression, (part) => part.kind === 'past')),
    literals: [...new Set(everything.flatMap(literalsOf))].filter((value) => value > MIN + 1 && value < MAX - 1),
  };
}

function specificationExpressions({ specification }: Program): Expression[] {
  if (specification.kind === 'set') return [];
  return [
    ...specification.state.map(({ initial }) => initial),
    ...[...specification.operations.values()].flatMap(({ updates, results }) => [...updates.values(), ...results]),
  ];
}
