// `free` as a ghost flag and assertions. The prover never reuses an address; docs/ghosts.md says why it need not.
import { all, any, fieldOf, isNull, negation, partsOf, pointee, same, truth } from '../../program/builders.js';
import { BOOL, type Field, type Struct } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { expressionsOf } from '../../program/instructions.js';
import { printExpression } from '../../program/print.js';
import type { Program } from '../../program/program.js';
import { Unsupported } from '../unsupported.js';
import { assign, obligation } from './code.js';
import { asStep, declareField, editPoints, ghostField, pointsInSteps } from './editor.js';

/** Nothing that the user claims depends on the `inferred` ghost code, so that alone may touch a freed node. */
export function lowerFrees(program: Program, inferred: ReadonlySet<Instruction>): void {
  const procedures = [program.initializer, ...program.operations];
  const flags = new Map<Struct | undefined, Field>();
  for (const { instruction } of procedures.flatMap(({ points }) => points)) {
    const struct = instruction.kind === 'free' ? pointee(instruction.node) : undefined;
    if (struct && !flags.has(struct)) flags.set(struct, declareField(ghostField(struct, 'freed', BOOL)));
  }
  if (flags.size === 0) return;
  const mayBeFreed = (node: Expression): boolean => node.kind !== 'null' && flags.has(pointee(node));
  const freed = (node: Expression): Expression => fieldOf(node, flags.get(pointee(node))!);
  const isLive = (node: Expression): Instruction =>
    obligation(
      'memory-safety',
      `${printExpression(node)} has not been freed`,
      any([isNull(node), negation(freed(node))]),
    );

  function demandsOf(part: Expression): Instruction[] {
    if (part.kind === 'field') return mayBeFreed(part.node) ? [isLive(part.node)] : [];
    if (part.kind !== 'binary' || !mayBeFreed(part.left) || !mayBeFreed(part.right)) return [];
    const { left, right } = part;
    const description = `${printExpression(part)} compares no freed pointer, whose address might be in use again`;
    const neither = all([negation(freed(left)), negation(freed(right))]);
    return [obligation('memory-safety', description, any([same(left, right), isNull(left), isNull(right), neither]))];
  }

  for (const procedure of procedures) {
    const inSteps = pointsInSteps(procedure);
    editPoints(procedure, (point) => {
      const { instruction } = point;
      if (instruction.kind === 'stub')
        throw new Unsupported('the prover does not support a stub beside free', point.span);
      if (
        instruction.kind === 'loop' ||
        inferred.has(instruction) ||
        (instruction.kind === 'assert' && instruction.purpose)
      )
        return;
      if (instruction.kind === 'free') {
        const { node } = instruction;
        return mayBeFreed(node)
          ? { before: [isLive(node)], instead: assign(freed(node), truth(true)) }
          : { instead: { kind: 'skip' } };
      }
      const demands = expressionsOf(instruction).flatMap(partsOf).reverse().flatMap(demandsOf);
      return { before: inSteps.has(point) || procedure === program.initializer ? demands : asStep(demands) };
    });
  }
}
