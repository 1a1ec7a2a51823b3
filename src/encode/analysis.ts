import type { Field, Global, Variable } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import { someSubexpression, variablesOf } from '../program/traversal.js';
import type { Point, Procedure } from '../program/graph.js';
import { expressionsOf, locationOf, pointsOfStep } from '../program/instructions.js';
import { liveVariables } from '../program/analysis/liveness.js';
import type { Program } from '../program/program.js';
import { type Contract, contractOf } from './contracts/contract.js';
import { localClaims } from './obligations/local-invariants.js';
import { accessedPlace, type Ownership, ownershipOf } from '../program/analysis/ownership.js';

export interface Operation {
  readonly procedure: Procedure;
  readonly ownership: Ownership;
  readonly contract: Contract;
  /** The variables whose values it may write to shared memory. */
  readonly relinked: ReadonlySet<Variable>;
  /** The variables that matter on entry to a point: the live ones, the parameters and the contract's ghosts. */
  liveAt(point: Point): Variable[];
}

/** What holds of a program whatever the plan. */
export interface Analysis {
  readonly program: Program;
  readonly operations: readonly Operation[];
  /** What operations write, other than in nodes that clauses show to be private. The rest never changes once published. */
  readonly mutable: ReadonlySet<Field | Global>;
}

/** The field or global that a point changes in shared memory. */
export function sharedWriteOf({ ownership }: Operation, point: Point): Field | Global | undefined {
  const { instruction } = point;
  if (instruction.kind === 'stub') return instruction.field;
  const place = accessedPlace(instruction);
  return place && instruction.kind !== 'read' && !ownership.privateAccesses.has(point) ? locationOf(place) : undefined;
}

const TIMELESS = ['bool', 'int', 'null', 'constant', 'variable', 'element', 'hash', 'unary', 'binary', 'conditional'];

/** Whether it matters what other threads did before this step. If not, the step commutes with theirs. */
export function seesInterference({ program, mutable }: Analysis, { ownership }: Operation, begin: Point): boolean {
  const checksLocals = localClaims(program).length > 0;
  const mayChange = (part: Expression): boolean =>
    part.kind === 'field' || part.kind === 'global' ? mutable.has(locationOf(part)) : !TIMELESS.includes(part.kind);
  return pointsOfStep(begin).some((point) => {
    const { instruction } = point;
    if (checksLocals && accessedPlace(instruction) && instruction.kind !== 'read') return true;
    if (instruction.kind === 'ghost')
      return expressionsOf(instruction).some((part) => someSubexpression(part, mayChange));
    if (instruction.kind === 'stub' || instruction.kind === 'assert' || instruction.kind === 'assume') return true;
    return (
      'place' in instruction && mutable.has(locationOf(instruction.place)) && !ownership.privateAccesses.has(point)
    );
  });
}

function relinkedIn({ points }: Procedure, { privateAccesses }: Ownership): Set<Variable> {
  const variables = new Set<Variable>();
  for (const point of points.toReversed()) {
    const { instruction: step } = point;
    const assigned =
      step.kind === 'assign' ? step.values.filter((_, index) => variables.has(step.targets[index]!)) : [];
    const values = step.kind === 'write' && !privateAccesses.has(point) ? [step.value] : assigned;
    for (const variable of values.flatMap((value) => [...variablesOf(value)])) variables.add(variable);
  }
  return variables;
}

export function analyse(program: Program): Analysis {
  const operations = program.operations.map((procedure): Operation => {
    const contract = contractOf(program, procedure);
    const live = liveVariables(procedure);
    const ownership = ownershipOf(procedure);
    return {
      procedure,
      contract,
      ownership,
      relinked: relinkedIn(procedure, ownership),
      liveAt: (point) => [...new Set([...procedure.parameters, ...live[point.id]!, ...contract.ghosts.keys()])],
    };
  });
  const written = operations.flatMap((operation) =>
    operation.procedure.points.flatMap((point) => sharedWriteOf(operation, point) ?? []),
  );
  return { program, operations, mutable: new Set(written) };
}
