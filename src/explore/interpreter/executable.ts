import type { Field, Struct } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { pointee } from '../../program/builders.js';
import { someSubexpression, subexpressions } from '../../program/traversal.js';
import type { Procedure } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { type FormulaCompiler, formulaCompiler, writtenFlowModel } from './formula.js';
import { type Usage, usageOf } from '../linearizability/usage.js';
import { type Relevance, relevanceOf, type Storage } from './relevance.js';
import { type HashFunction, hashFunctions } from './hash-functions.js';
import { expressionsIn, literalsOf } from './parts.js';
import { Routine } from './routine.js';
import type { Value } from './run.js';
import { beginsWrite } from './steps.js';
import { MAX, MIN } from './values.js';

/** A program, ready to run. */
export interface Executable {
  readonly program: Program;
  readonly usage: Usage;
  readonly relevance: Relevance;
  /** Some access is not atomic, and so may race. */
  readonly accessesPlainly: boolean;
  /** Those of its arrays. */
  readonly lengths: readonly number[];
  /** What `hash` may mean; none if the program does not use it. */
  readonly hashes: readonly HashFunction[];
  /** The structs whose nodes may be freed. */
  readonly freed: ReadonlySet<Struct>;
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

/** Ghost code runs in full, or only as far as an assertion, an assumption or a written claim reads it. */
export function executableOf(program: Program, ghostCode: 'all' | 'read' = 'read'): Executable {
  const formula = formulaCompiler(program, writtenFlowModel(program));
  const relevance = relevanceOf(program);
  const keeps = (ghost: Storage) =>
    ghostCode === 'all' || relevance.decisive.has(ghost) || relevance.claimed.has(ghost);
  const routines = new Map(program.operations.map((operation) => [operation, new Routine(operation, formula, keeps)]));
  const usage = usageOf(program);
  const expressions = program.operations.flatMap(expressionsIn);
  const everything = [...expressions, ...expressionsIn(program.initializer)];
  const instructions = [program.initializer, ...program.operations].flatMap(({ points }) =>
    points.map(({ instruction }) => instruction),
  );
  const usesHash = everything.some((expression) => someSubexpression(expression, (part) => part.kind === 'hash'));
  return {
    program,
    usage,
    relevance,
    accessesPlainly: instructions.some((step) => 'order' in step && step.order === 'plain'),
    lengths: [...program.globals, ...program.structs.flatMap(({ fields }) => fields)].flatMap(({ type, ghost }) =>
      type.kind === 'array' && !ghost ? (type.length ?? []) : [],
    ),
    hashes: usesHash ? hashFunctions(everything.flatMap(divisorsOf)) : [],
    freed: new Set(instructions.flatMap((step) => (step.kind === 'free' && pointee(step.node)) || [])),
    formula,
    initializer: new Routine(program.initializer, formula, keeps),
    routines,
    writes: new Map([...routines.values()].map((routine) => [routine, routine.procedure.points.map(beginsWrite)])),
    size: Math.max(...[program.initializer, ...program.operations].map(({ points }) => points.length)),
    stubs: program.operations.flatMap(({ points }) =>
      points.flatMap(({ instruction }) => (instruction.kind === 'stub' ? [instruction.field] : [])),
    ),
    recalls: expressions.some((expression) => someSubexpression(expression, (part) => part.kind === 'past')),
    literals: [...new Set([...everything.flatMap(literalsOf), ...usage.literals])].filter(
      (value) => value > MIN + 1 && value < MAX - 1,
    ),
  };
}

function divisorsOf(expression: Expression): number[] {
  const own = expression.kind === 'binary' && expression.operator === '%' ? literalsOf(expression.right) : [];
  return [...own, ...subexpressions(expression).flatMap(divisorsOf)];
}
