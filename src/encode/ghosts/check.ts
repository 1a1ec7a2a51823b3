// The one check that makes any ghost code sound, whether a user or inference wrote it.
import type { Expression } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { assignedVariables, expressionsOf, locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { someSubexpression } from '../../program/traversal.js';
import { pointsInSteps } from './editor.js';

function isGhost(part: Expression): boolean {
  if (part.kind === 'variable') return part.variable.ghost === true;
  return (part.kind === 'field' || part.kind === 'global' || part.kind === 'element') && !!locationOf(part).ghost;
}

const mayChange = (part: Expression): boolean =>
  part.kind === 'global' ? !part.global.constant : ['field', 'element', 'state'].includes(part.kind);

/** They cannot block, branch or give a real place a value. */
const ONLY_OBSERVE: readonly Instruction['kind'][] = ['ghost', 'effect', 'assert', 'loop'];

function faultOf(instruction: Instruction, isAtomic: boolean): string | undefined {
  const mentions = (test: (part: Expression) => boolean): boolean =>
    expressionsOf(instruction).some((expression) => someSubexpression(expression, test));
  if (!ONLY_OBSERVE.includes(instruction.kind))
    return mentions(isGhost) || assignedVariables(instruction).some(({ ghost }) => ghost)
      ? 'real code uses a ghost'
      : undefined;
  if (instruction.kind === 'effect' && !isAtomic) return 'an effect lies outside a step';
  if (instruction.kind !== 'ghost') return undefined;
  if (!isGhost(instruction.ghost)) return 'ghost code assigns what is no ghost';
  return !isAtomic && mentions(mayChange) ? 'ghost code touches shared state outside a step' : undefined;
}

/** Throws unless taking the ghosts out of the program leaves each of its executions as it is. */
export function checkGhosts({ initializer, operations }: Program): void {
  for (const procedure of [initializer, ...operations]) {
    const inSteps = pointsInSteps(procedure);
    for (const point of procedure.points) {
      const fault = faultOf(point.instruction, procedure === initializer || inSteps.has(point));
      if (fault) throw new Error(`${fault} at line ${point.span.start.line}`);
    }
  }
}
