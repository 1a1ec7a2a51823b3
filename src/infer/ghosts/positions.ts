// Ties the items of a sequence to the nodes that carry them, so that no proof needs reachability.
import { assign, type GhostCode } from '../../encode/ghosts/code.js';
import { ghostField, ghostGlobal } from '../../encode/ghosts/editor.js';
import { binary, fieldOf, literal, partsOf, pointee, pointerTo } from '../../program/builders.js';
import { INT, type Field, type Global, type StateVariable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import type { UserSpecification } from '../../program/program.js';
import type { Marks } from './effects.js';

/** `x->position` is one more than that of the item which `x` last got, so that a first dummy node rightly has 0. */
export interface Positions {
  readonly sequence: StateVariable;
  readonly position: Field;
  /** For each such number, the node that last got it. */
  readonly carriers: Global;
}

/** A node that an effect links in, when the effect is a push, is taken to carry the pushed item. */
export function trackPositions(
  { operations }: UserSpecification,
  marks: Marks,
): { positions: Positions[]; code: [Point, GhostCode[]][] } {
  const positions: Positions[] = [];
  const code: [Point, GhostCode[]][] = [];
  for (const [{ points }, { updates }] of operations)
    for (const [sequence, update] of updates)
      for (const [point, when] of [...marks].filter(([mark]) => points[mark.id] === mark)) {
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
        const index = push.method === 'pushBack' ? end('end') : binary(end('start'), '+', literal(1n));
        const carrier: Expression = { kind: 'element', array: { kind: 'global', global: tracked.carriers }, index };
        code.push([point, [assign(fieldOf(node, tracked.position), index, when), assign(carrier, node, when)]]);
      }
  return { positions, code };
}
