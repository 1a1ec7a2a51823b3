// Where nodes are used again, as with a free list, a ghost flag for each list says whether a node is on it now.
import type { Analysis, Operation } from '../../encode/analysis.js';
import { assign, type GhostCode } from '../../encode/ghosts/code.js';
import { ghostField } from '../../encode/ghosts/editor.js';
import { assignmentsOf } from '../../program/analysis/relevance.js';
import { fieldOf, ghost, isNull, pointee, same, truth, use } from '../../program/builders.js';
import { BOOL, type Field, type Global, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { variablesOf } from '../../program/traversal.js';
import type { Tracking } from './tracking.js';

/** A write to the head of a list, with the node that it puts on or takes off. */
interface Move {
  readonly point: Point;
  readonly head: Field | Global;
  readonly node: Expression;
  readonly puts: boolean;
  readonly isFresh: boolean;
}

/** The node from which a pointer was read, if there is only one way to get it. */
function predecessorOf({ procedure }: Operation, pointer: Expression): Expression | undefined {
  const assignments = procedure.points.flatMap(({ instruction }) => assignmentsOf(instruction));
  const seen = new Set<Expression>();
  let source: Expression | undefined = pointer;
  while (source?.kind === 'variable' && !seen.has(source)) {
    seen.add(source);
    const variable: Variable = source.variable;
    const values: ReturnType<typeof assignmentsOf> = assignments.filter(
      ([target, value]) => target === variable && value.kind !== 'null',
    );
    source = values.length === 1 ? values[0]![1] : undefined;
  }
  return source?.kind === 'field' && pointee(source.node) === pointee(pointer) ? source.node : undefined;
}

function movesOf(operation: Operation): Move[] {
  return [...operation.sharedWrites].flatMap(([point, head]): Move[] => {
    const { instruction: step } = point;
    if (
      step.kind !== 'write' ||
      step.value.kind !== 'variable' ||
      !pointee(step.value) ||
      variablesOf(step.place).size > 0
    )
      return [];
    const taken = predecessorOf(operation, step.value);
    return [
      {
        point,
        head,
        node: taken ?? step.value,
        puts: !taken,
        isFresh: operation.ownership.privateAt(point).has(step.value.variable),
      },
    ];
  });
}

/** The link that the operation sets in a node that is already published, as it does before it puts it on a list. */
function relinked({ sharedWrites }: Operation, node: Expression): Field | undefined {
  const places = [...sharedWrites.keys()].flatMap(({ instruction: step }) =>
    step.kind === 'write' && step.place.kind === 'field' ? [step.place] : [],
  );
  const isOfNode = ({ node: base }: (typeof places)[number]): boolean =>
    base.kind === 'variable' && node.kind === 'variable' && base.variable === node.variable;
  return places.find((place) => isOfNode(place) && pointee(place) === pointee(node))?.field;
}

/** That each node of a list is the last to have been put in front of its successor says that no two share one. */
export function trackLists({ operations, abstraction }: Analysis, tracked: ReadonlySet<Point>): Tracking {
  const moves = (abstraction.keyed ? [] : operations).flatMap((operation) =>
    movesOf(operation).map((move) => ({ ...move, link: relinked(operation, move.node) })),
  );
  const trackings = [...new Set(moves.map(({ head }) => head))].flatMap((head): Tracking[] => {
    const own = moves.filter((move) => move.head === head);
    const link = own.find(({ puts, isFresh, link }) => puts && !isFresh && link)?.link;
    if (!link || own.every(({ puts }) => puts) || own.some(({ point }) => tracked.has(point))) return [];
    const [flag, front] = [
      ghostField(link.struct, `on${head.name}`, BOOL),
      ghostField(link.struct, `inFrontOn${head.name}`, link.type),
    ];
    const frontOf = (node: Expression): Expression => fieldOf(fieldOf(node, link), front);
    const x = ghost('x', link.type);
    const code = own.map(({ point, node, puts }): [Point, GhostCode[]] => [
      point,
      [assign(fieldOf(node, flag), truth(puts)), ...(puts ? [assign(frontOf(node), node)] : [])],
    ]);
    return [
      {
        declarations: [flag, front],
        code,
        views: [{ hidden: front, node: x, atoms: [same(frontOf(use(x)), use(x)), isNull(fieldOf(use(x), front))] }],
      },
    ];
  });
  return {
    declarations: trackings.flatMap(({ declarations }) => declarations),
    code: trackings.flatMap(({ code }) => code),
    views: trackings.flatMap(({ views = [] }) => views),
  };
}
