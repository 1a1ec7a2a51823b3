import type { Instruction, Procedure } from '../../program/graph.js';
import { type Action, compileAction } from './actions.js';
import type { FormulaCompiler } from './formula.js';
import { type Storage, storageOf } from './relevance.js';
import type { Machine } from './machine.js';
import { compileOperand, type Operand, type OperandScope } from './operand.js';
import type { Value } from './run.js';

/** A procedure compiled to closures. Its arrays are indexed by point id. */
export class Routine {
  readonly kinds: readonly Instruction['kind'][];
  readonly actions: readonly Action[];
  readonly slotOf: OperandScope['slotOf'];
  private readonly returned: readonly (readonly Operand[])[];
  private readonly blank: readonly Value[];

  constructor(
    readonly procedure: Procedure,
    formula: FormulaCompiler,
    /** Assignments to the other ghosts do nothing. */
    keeps: (ghost: Storage) => boolean,
  ) {
    const { points, variables } = procedure;
    const slots = new Map(variables.map((variable, slot) => [variable, slot]));
    const slotOf = (this.slotOf = (variable) => slots.get(variable)!);
    this.kinds = points.map((point) => point.instruction.kind);
    this.actions = points.map((point) => {
      const skipped = point.instruction.kind === 'ghost' && !keeps(storageOf(point.instruction.ghost));
      return compileAction(skipped ? { ...point, instruction: { kind: 'skip' } } : point, {
        slotOf,
        formula,
        span: point.span,
      });
    });
    this.returned = points.map(({ instruction, span }) =>
      instruction.kind === 'return'
        ? instruction.values.map((value) => compileOperand(value, { slotOf, formula, span }))
        : [],
    );
    this.blank = variables.map(() => 0);
  }

  /** The locals at a call. */
  frame(args: readonly Value[]): Value[] {
    const locals = this.blank.slice();
    for (let slot = 0; slot < args.length; slot++) locals[slot] = args[slot]!;
    return locals;
  }

  results(machine: Machine, point: number): Value[] {
    machine.observer?.reach(this.procedure.points[point]!);
    return this.returned[point]!.map((operand) => operand(machine));
  }
}
