// What the encoder and inference both need to know of a program, whatever the plan.
import { localClaims } from '../program/analysis/claims.js';
import { liveVariables } from '../program/analysis/liveness.js';
import { sharedLocationWritten } from '../program/analysis/mutability.js';
import { accessedPlace, type Ownership, ownershipOf } from '../program/analysis/ownership.js';
import { irrelevantLocations } from '../program/analysis/relevance.js';
import type { Field, Global, Variable } from '../program/declarations.js';
import type { Expression } from '../program/expression.js';
import type { Point, Procedure } from '../program/graph.js';
import { expressionsOf, locationOf, pointsOfStep } from '../program/instructions.js';
import type { Program } from '../program/program.js';
import { someSubexpression } from '../program/traversal.js';
import type { Abstraction } from './contracts/abstraction.js';
import type { Contract } from './contracts/contract.js';
import { collectionAbstraction, setAbstraction } from './contracts/keyed-abstraction.js';
import { objectAbstraction } from './contracts/object-abstraction.js';

export interface Operation {
  readonly procedure: Procedure;
  readonly ownership: Ownership;
  readonly contract: Contract;
  /** The points that change shared memory, each with the field or global. */
  readonly sharedWrites: ReadonlyMap<Point, Field | Global>;
  /** The variables that matter on entry to a point: the live ones, the parameters and the contract's ghosts. */
  liveAt(point: Point): Variable[];
}

export interface Analysis {
  readonly program: Program;
  readonly abstraction: Abstraction;
  readonly operations: readonly Operation[];
  /** What operations write, other than in nodes that clauses show to be private. The rest never changes once published. */
  readonly mutable: ReadonlySet<Field | Global>;
  /** Data that cannot matter. A read of it gives any value, a write is skipped, and no formula may mention it. */
  readonly ignored: ReadonlySet<Field | Global>;
}

export const sharedWriteOf = ({ sharedWrites }: Operation, point: Point): Field | Global | undefined =>
  sharedWrites.get(point);

const PLAIN = ['bool', 'int', 'null', 'constant', 'variable', 'global', 'field', 'element', 'hash'];

/** Whether this part of an expression is one that code could have written. */
export const isPlain = ({ kind }: Expression): boolean =>
  PLAIN.includes(kind) || kind === 'unary' || kind === 'binary' || kind === 'conditional';

/** Whether it matters what other threads did before this step. If not, the step commutes with theirs. */
export function seesInterference({ program, mutable }: Analysis, { ownership }: Operation, begin: Point): boolean {
  const checksLocals = localClaims(program).length > 0;
  const mayChange = (part: Expression): boolean =>
    part.kind === 'field' || part.kind === 'global' ? mutable.has(locationOf(part)) : !isPlain(part);
  return pointsOfStep(begin).some((point) => {
    const { instruction } = point;
    const place = accessedPlace(instruction);
    if (checksLocals && place && instruction.kind !== 'read') return true;
    if (instruction.kind === 'ghost')
      return expressionsOf(instruction).some((part) => someSubexpression(part, mayChange));
    if (instruction.kind === 'assert' && instruction.purpose) {
      const isOwn = (part: Expression): boolean => part.kind === 'field' && ownership.privateAccesses.has(point);
      return someSubexpression(instruction.formula, (part) => !isOwn(part) && mayChange(part));
    }
    if (instruction.kind === 'stub' || instruction.kind === 'assert' || instruction.kind === 'assume') return true;
    return !!place && mutable.has(locationOf(place)) && !ownership.privateAccesses.has(point);
  });
}

export function abstractionOf(program: Program): Abstraction {
  const { specification } = program;
  if (specification.kind === 'set') return setAbstraction(specification);
  return collectionAbstraction(program, specification) ?? objectAbstraction(specification);
}

/** So few cost little, and a proof that follows them can warn of a write that is never reached. */
const FEW_LOCATIONS = 3;

const worthIgnoring = (irrelevant: Analysis['ignored']): Analysis['ignored'] =>
  irrelevant.size > FEW_LOCATIONS ? irrelevant : new Set();

export function analyse(
  program: Program,
  abstraction = abstractionOf(program),
  ignored: Analysis['ignored'] = worthIgnoring(irrelevantLocations(program, abstraction.formulas)),
): Analysis {
  const operations = program.operations.map((procedure): Operation => {
    const contract = abstraction.contractOf(procedure);
    const live = liveVariables(procedure);
    const ownership = ownershipOf(procedure);
    const writes = procedure.points.flatMap((point) => {
      const location = sharedLocationWritten(ownership, point);
      return location && !ignored.has(location) ? [[point, location] as const] : [];
    });
    return {
      procedure,
      contract,
      ownership,
      sharedWrites: new Map(writes),
      liveAt: (point) => [...new Set([...procedure.parameters, ...live[point.id]!, ...contract.ghosts.keys()])],
    };
  });
  const mutable = new Set(operations.flatMap(({ sharedWrites }) => [...sharedWrites.values()]));
  return { program, abstraction, operations, mutable, ignored };
}
