// Recognises a loop of `__init__` that sets up one bucket in each round.
import { type CountedLoop } from '../../program/analysis/loops.js';
import { holderOf } from '../../program/analysis/relevance.js';
import { partsOf } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Point } from '../../program/graph.js';
import { assignedVariables, expressionsOf, locationOf, nodeOf } from '../../program/instructions.js';
import { isSame } from './key-functions.js';

type Location = Field | Global;

export const lengthOf = ({ type }: Location): bigint => BigInt((type.kind === 'array' && type.length) || 0);

export const elementsAt = ({ instruction }: Point) =>
  expressionsOf(instruction)
    .flatMap(partsOf)
    .filter((part) => part.kind === 'element');

/** A round may use the arrays at its own index only, and write nothing else but the nodes that it allocates. */
export function setsUpBuckets(
  { counter, step, start, bound, round }: CountedLoop,
  indices: ReadonlyMap<Location, Expression>,
): boolean {
  const [first, limit] = [
    start?.kind === 'int' ? start.value : undefined,
    bound.kind === 'int' ? bound.value : undefined,
  ];
  const length = step > 0 ? first === 0n && limit : limit === 0n && first !== undefined && first + 1n;
  const elements = round.flatMap(elementsAt);
  const used = elements.flatMap((element) => indices.get(locationOf(element)) ?? []);
  const isOwn = (element: (typeof elements)[number]): boolean =>
    element.index.kind === 'variable' && element.index.variable === counter && lengthOf(locationOf(element)) === length;

  // A variable is fresh if all that a round assigns to it is. So is its own element, and a field of a fresh node.
  const sources = (holder: Variable | Location): (Expression | 'new' | undefined)[] =>
    round.flatMap(({ instruction: step }) => {
      if (step.kind === 'write') return locationOf(step.place) === holder ? [step.value] : [];
      const position = assignedVariables(step).indexOf(holder as Variable);
      if (position < 0) return [];
      return [
        step.kind === 'allocate'
          ? 'new'
          : step.kind === 'assign'
            ? step.values[position]
            : step.kind === 'read'
              ? step.place
              : undefined,
      ];
    });
  const isFresh = (node: Expression | 'new' | undefined, depth = 0): boolean => {
    if (node === 'new' || !node || depth > round.length) return node === 'new';
    const isOwn =
      (node.kind === 'element' && isFilledFirst(node)) || (node.kind === 'field' && isFresh(node.node, depth + 1));
    const all = node.kind === 'variable' ? sources(node.variable) : isOwn ? sources(locationOf(node)) : [];
    return all.length > 0 && all.every((source) => isFresh(source, depth + 1));
  };
  const isFilledFirst = (element: (typeof elements)[number]): boolean => {
    const isAlike = (other: typeof element): boolean => locationOf(other) === locationOf(element);
    const owners = new Set(
      elements
        .filter(isAlike)
        .map(nodeOf)
        .map((node) => node && (holderOf(node) ?? node)),
    );
    const [owner] = owners;
    const isFixed = owners.size === 1 && (!owner || ('type' in owner && sources(owner).length === 0));
    const isStraight = round.every(({ successors }) => successors.length === 1);
    return (
      isFixed && isStraight && round.find((point) => elementsAt(point).some(isAlike))!.instruction.kind === 'write'
    );
  };
  const staysWithin = ({ instruction }: Point): boolean => {
    if (instruction.kind === 'free') return false;
    if (!('place' in instruction) || instruction.kind === 'read' || instruction.place.kind === 'element') return true;
    return isFresh(nodeOf(instruction.place));
  };
  return !!length && elements.every(isOwn) && used.every((index) => isSame(index, used[0])) && round.every(staysWithin);
}
