// What a call that only reads would return if it ran on alone. Where its result was true at a moment that it never saw,
// as with a counter that is summed cell by cell, the proof follows how this prediction moves.
import { choice, literal } from '../../program/builders.js';
import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { substitute } from '../../program/traversal.js';

const MOST_ROUNDS = 9;
const MOST_INSTRUCTIONS = 600;
const PASSED = ['skip', 'begin', 'end', 'loop', 'assert', 'ghost'];

/** Over the live variables and shared places. It is a guess, and past the last round of a loop any value will do. */
export function predictedResult(from: Point): Expression | undefined {
  let budget = MOST_INSTRUCTIONS;
  function run(
    { instruction, successors }: Point,
    values: ReadonlyMap<Variable, Expression>,
    rounds: number,
  ): Expression | undefined {
    const of = (expression: Expression): Expression => substitute(expression, values);
    const next = (index: number, assigned: (readonly [Variable, Expression])[] = []) =>
      run(
        successors[index]!,
        assigned.length > 0 ? new Map([...values, ...assigned]) : values,
        rounds + Number(instruction.kind === 'loop'),
      );
    if (budget-- < 0) return undefined;
    if (rounds > MOST_ROUNDS) return literal(0n);
    if (instruction.kind === 'return') return instruction.values.length === 1 ? of(instruction.values[0]!) : undefined;
    if (instruction.kind === 'read') return next(0, [[instruction.target, of(instruction.place)]]);
    if (instruction.kind === 'assign')
      return next(
        0,
        instruction.targets.map((target, at) => [target, of(instruction.values[at]!)]),
      );
    if (instruction.kind !== 'branch') return PASSED.includes(instruction.kind) ? next(0) : undefined;
    const [whenTrue, whenFalse] = [next(0), next(1)];
    return whenTrue && whenFalse && choice(of(instruction.condition), whenTrue, whenFalse);
  }
  return run(from, new Map(), 0);
}
