import { someSubexpression } from '../../src/program/traversal.js';
import { expressionsOf, nodeOf } from '../../src/program/instructions.js';
import { liveVariables } from '../../src/program/analysis/liveness.js';

const SHARED = ['read', 'write', 'lock', 'unlock', 'stub', 'free', 'effect'];
const LOCAL_FORMS = ['bool', 'int', 'null', 'constant', 'variable', 'unary', 'binary', 'conditional', 'hash'];

/** How a procedure breaks what the comments of graph.ts promise. */
export function breaches(procedure, alone = false) {
  const found = [];
  const readsShared = (expression) =>
    someSubexpression(expression, (part) => !LOCAL_FORMS.includes(part.kind) && (alone || !part.global?.constant));
  const inStep = new Map([[procedure.points[0], false]]);

  procedure.points.forEach((point, index) => {
    const { instruction, successors } = point;
    const { kind, on, place = on } = instruction;
    const require = (holds, what) => holds || found.push(`${procedure.name}, ${kind} at ${index}: ${what}`);
    const inside = inStep.get(point);
    require(point.id === index && inside !== undefined, 'out of order');
    require((kind === 'skip') === (index === 0), 'stray skip');
    require(kind === 'choose'
      ? successors.length > 1
      : successors.length === ({ branch: 2, return: 0 }[kind] ?? 1), 'successors');
    if (kind === 'begin' || kind === 'return') require(!inside, 'inside a step');
    if (kind === 'begin') require(!alone, 'a step in __init__');
    if (kind === 'end' || (SHARED.includes(kind) && !alone)) require(inside, 'outside a step');

    const operands = expressionsOf(instruction).flatMap((part) =>
      part === place ? [nodeOf(place) ?? [], place.index ?? []].flat() : part,
    );
    if (['assert', 'assume', 'ghost', 'effect'].includes(kind))
      require(inside || alone || !operands.some(readsShared), 'outside a step');
    else if (kind !== 'loop') require(!operands.some(readsShared), 'reads shared state');
    const targets = instruction.targets ?? [instruction.target ?? []].flat();
    require(targets.every((target) => procedure.variables.indexOf(target) >= procedure.parameters.length), 'target');

    const after = kind === 'begin' || (inside && kind !== 'end');
    for (const successor of successors) {
      require(successor.id > index || successor.instruction.kind === 'loop', 'a cycle with no head');
      require((inStep.get(successor) ?? after) === after, 'paths disagree on the step');
      inStep.set(successor, after);
    }
  });

  for (const variable of liveVariables(procedure)[0]) {
    if (!procedure.parameters.includes(variable)) found.push(`${procedure.name} reads ${variable.name} unassigned`);
  }
  return found;
}
