// Where nodes are used again, as with a free list, a ghost flag for each list says whether a node is on it now.
import type { Analysis, Operation } from '../../encode/analysis.js';
import { assign, type GhostCode } from '../../encode/ghosts/code.js';
import { ghostField } from '../../encode/ghosts/editor.js';
import { assignmentsOf } from '../../program/analysis/relevance.js';
import { fieldOf, pointee, truth } from '../../program/builders.js';
import { BOOL, type Field, type Global, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { variablesOf } from '../../program/traversal.js';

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

export function trackLists({ operations, abstraction }: Analysis): {
  declarations: Field[];
  code: [Point, GhostCode[]][];
} {
  const moves = abstraction.keyed ? [] : operations.flatMap(movesOf);
  const takesFrom = (head: Field | Global): boolean => moves.some((move) => move.head === head && !move.puts);
  const returns = moves.filter(
    ({ point, puts, isFresh, head, node }) => puts && !isFresh && takesFrom(head) && isRelinked(point, node),
  );
  const flags = new Map(returns.map(({ head, node }) => [head, ghostField(pointee(node)!, `on${head.name}`, BOOL)]));
  const code = moves.flatMap(({ point, head, node, puts }): [Point, GhostCode[]][] =>
    flags.has(head) ? [[point, [assign(fieldOf(node, flags.get(head)!), truth(puts))]]] : [],
  );
  return { declarations: [...flags.values()], code };

  function isRelinked(point: Point, node: Expression): boolean {
    const { sharedWrites } = operations.find(({ procedure }) => procedure.points[point.id] === point)!;
    return [...sharedWrites.keys()].some(
      ({ instruction: step }) =>
        step.kind === 'write' &&
        step.place.kind === 'field' &&
        !!pointee(step.value) &&
        step.place.node.kind === 'variable' &&
        node.kind === 'variable' &&
        step.place.node.variable === node.variable,
    );
  }
}
