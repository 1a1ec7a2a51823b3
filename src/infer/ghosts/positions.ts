// Ties the items of a sequence to the nodes that carry them, so that no proof needs reachability.
import { assign, type GhostCode } from '../../encode/ghosts/code.js';
import { ghostField, ghostGlobal } from '../../encode/ghosts/editor.js';
import { binary, fieldOf, literal, partsOf, pointee, pointerTo } from '../../program/builders.js';
import { INT, type Field, type Global, type StateVariable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point, Procedure } from '../../program/graph.js';
import type { UserSpecification } from '../../program/program.js';
import { variablesOf } from '../../program/traversal.js';
import type { Marks } from './effects.js';

/** `x->position` is one more than that of the item which `x` last got, so that a first dummy node rightly has 0. */
export interface Positions {
  readonly sequence: StateVariable;
  readonly position: Field;
  /** For each such number, the node that last got it. */
  readonly carriers: Global;
}

const next = (position: Expression): Expression => binary(position, '+', literal(1n));

/** The writes just before the user's own marks, unless the user also keeps a ghost in the node that is written. */
function markedByUser({ points }: Procedure): [Point, Expression][] {
  return points.flatMap(({ id, instruction: mark }): [Point, Expression][] => {
    if (mark.kind !== 'effect') return [];
    const write = points.findLast(({ id: other, instruction: step }) => other < id && step.kind !== 'ghost');
    const struct = write?.instruction.kind === 'write' && pointee(write.instruction.value);
    const isBound = [...variablesOf(mark.when)].every(({ ghost }) => !ghost);
    return struct && isBound && !struct.fields.some(({ ghost }) => ghost) ? [[write, mark.when]] : [];
  });
}

/** A node that an effect links in, when the effect is a push, is taken to carry the pushed item. */
export function trackPositions(
  { operations }: UserSpecification,
  marks: Marks,
): { positions: Positions[]; code: [Point, GhostCode[]][] } {
  const positions: Positions[] = [];
  const code: [Point, GhostCode[]][] = [];
  for (const [procedure, { updates }] of operations)
    for (const [sequence, update] of updates)
      for (const [point, when] of [...marks, ...markedByUser(procedure)].filter(
        ([mark]) => procedure.points[mark.id] === mark,
      )) {
        const push = partsOf(update).find((part) => part.kind === 'collection' && part.method.startsWith('push'));
        const node = point.instruction.kind === 'write' ? point.instruction.value : undefined;
        const struct = node?.kind === 'variable' && pointee(node);
        if (push?.kind !== 'collection' || !node || !struct) continue;
        let tracked = positions.find((known) => known.sequence === sequence && known.position.struct === struct);
        if (!tracked) {
          const carriers = ghostGlobal('Carrier', { kind: 'array', element: pointerTo(struct) });
          positions.push((tracked = { sequence, position: ghostField(struct, 'position', INT), carriers }));
        }
        const end = (method: 'start' | 'end'): Expression => ({
          kind: 'collection',
          method,
          collection: { kind: 'state', variable: sequence },
          args: [],
        });
        // The code runs after an inferred effect, and before a written one.
        const [back, front] = marks.has(point) ? [end('end'), next(end('start'))] : [next(end('end')), end('start')];
        const index = push.method === 'pushBack' ? back : front;
        const carrier: Expression = { kind: 'element', array: { kind: 'global', global: tracked.carriers }, index };
        code.push([point, [assign(fieldOf(node, tracked.position), index, when), assign(carrier, node, when)]]);
      }
  return { positions, code };
}
