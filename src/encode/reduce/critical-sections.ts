// Lipton's reduction. Taking a lock can be put off, releasing one can be brought forward, and an access that a lock
// protects commutes with every step of another thread. So a run of such steps around at most one other counts as one.
import { locksets } from '../../program/analysis/locksets.js';
import { ownershipOf } from '../../program/analysis/ownership.js';
import { partsOf, pointee } from '../../program/builders.js';
import { elementType } from '../../program/traversal.js';
import type { Instruction, Point, Procedure } from '../../program/graph.js';
import { expressionsOf, locationOf, pointsOfStep } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { isPlain } from '../analysis.js';
import { copyOf, pointsInSteps, type Mutable } from '../ghosts/editor.js';

/** `target` is a field or a global, or a struct for whether its nodes are freed. */
interface Access {
  readonly point: Point;
  readonly target: object;
  readonly writes: boolean;
  readonly locks: ReadonlySet<string>;
}

type Mover = 'right' | 'both' | 'left' | 'none';

/** Whether the user claims anything of the states between the steps, which would then have to stay apart. */
function observesSteps({ invariants, hypotheses, specification, operations }: Program): boolean {
  const observes = (step: Instruction): boolean =>
    ['ghost', 'effect', 'stub'].includes(step.kind) ||
    (step.kind === 'loop' && step.invariants.length > 0) ||
    !expressionsOf(step).flatMap(partsOf).every(isPlain);
  const isAbstracted =
    specification.kind === 'user' ? !!specification.abstraction : Object.keys(specification.written).length > 0;
  return (
    isAbstracted ||
    invariants.length + hypotheses.length > 0 ||
    operations.some(({ points }) => points.some(({ instruction }) => observes(instruction)))
  );
}

function accessesOf(procedure: Procedure, held: readonly ReadonlySet<string>[]): Access[] {
  const { privateAccesses, privateAt } = ownershipOf(procedure);
  return procedure.points.flatMap((point) => {
    const { instruction: step } = point;
    const access = (target: object, writes: boolean): Access => ({ point, target, writes, locks: held[point.id]! });
    if (privateAccesses.has(point) || step.kind === 'condition') return [];
    if (step.kind === 'free')
      return step.node.kind === 'variable' && privateAt(point).has(step.node.variable)
        ? []
        : [access(pointee(step.node)!, true)];
    const written = step.kind === 'write' || step.kind === 'lock' || step.kind === 'unlock' ? step.place : undefined;
    const places = expressionsOf(step)
      .flatMap(partsOf)
      .filter((part) => part.kind === 'field' || part.kind === 'global');
    return [
      ...places.map((place) => access(locationOf(place), !!written && locationOf(written) === locationOf(place))),
      ...places.flatMap((place) => (place.kind === 'field' ? [access(place.field.struct, false)] : [])),
    ];
  });
}

function moversOf(procedures: readonly Procedure[], accesses: readonly Access[]): Map<Point, Mover> {
  const [byTarget, byPoint] = [new Map<object, Access[]>(), new Map<Point, Access[]>()];
  for (const access of accesses) {
    (byTarget.get(access.target) ?? byTarget.set(access.target, []).get(access.target)!).push(access);
    (byPoint.get(access.point) ?? byPoint.set(access.point, []).get(access.point)!).push(access);
  }
  const isLocking = ({ point, target }: Access): boolean =>
    (point.instruction.kind === 'lock' || point.instruction.kind === 'unlock') &&
    target === locationOf(point.instruction.place);
  const commutes = (access: Access): boolean =>
    byTarget
      .get(access.target)!
      .every(
        (other) =>
          !(access.writes || other.writes) ||
          (isLocking(access) && isLocking(other)) ||
          [...access.locks].some((lock) => other.locks.has(lock)),
      );
  const moverOf = (begin: Point): Mover => {
    const points = pointsOfStep(begin);
    const has = (kind: Instruction['kind']): boolean => points.some(({ instruction }) => instruction.kind === kind);
    if (!points.every((point) => (byPoint.get(point) ?? []).every(commutes)) || (has('lock') && has('unlock')))
      return 'none';
    return has('lock') ? 'right' : has('unlock') ? 'left' : 'both';
  };
  return new Map(
    procedures.flatMap(({ points }) =>
      points.filter(({ instruction }) => instruction.kind === 'begin').map((begin) => [begin, moverOf(begin)] as const),
    ),
  );
}

const mayNotFinish = (point: Point): boolean =>
  ['lock', 'assume', 'loop'].includes(point.instruction.kind) ||
  (point.successors.length === 0 && point.instruction.kind !== 'end');

/** Whether a run of steps is open, and if so whether it has had its one step that cannot be put off. */
type Phase = 'closed' | 'early' | 'late';

/** The phase on entry to each point and after it. A step that may wait begins a run, so a run that starts also ends. */
function phasesOf(procedure: Procedure, held: readonly ReadonlySet<string>[], movers: ReadonlyMap<Point, Mover>) {
  const inSteps = pointsInSteps(procedure);
  const arrivals = procedure.points.map((): Phase[] => []);
  return procedure.points.map((point): { before: Phase; after: Phase } => {
    const [ways, mover] = [arrivals[point.id]!, movers.get(point)];
    let before: Phase =
      ways.includes('closed') || ways.length === 0 ? 'closed' : ways.includes('late') ? 'late' : 'early';
    const starts =
      (mover ? pointsOfStep(point) : [point]).some(mayNotFinish) || (mover === 'none' && before === 'late');
    if (starts && !inSteps.has(point)) before = 'closed';
    let after = before;
    if (mover) after = before === 'late' || mover === 'none' || mover === 'left' ? 'late' : 'early';
    if (point.instruction.kind === 'end' && held[point.id]!.size === 0) after = 'closed';
    for (const next of point.successors) arrivals[next.id]!.push(after);
    return { before, after };
  });
}

/** Returns whether it joined any steps. */
function joinSteps(
  procedure: Procedure,
  held: readonly ReadonlySet<string>[],
  movers: ReadonlyMap<Point, Mover>,
): boolean {
  const phases = phasesOf(procedure, held, movers);
  const joins = [...movers.keys()].some(
    (begin) => procedure.points[begin.id] === begin && phases[begin.id]!.before !== 'closed',
  );
  const points = (procedure.points as Mutable<Point>[]).flatMap((point) => {
    const { before, after } = phases[point.id]!;
    const { kind } = point.instruction;
    if ((kind === 'begin' && before !== 'closed') || (kind === 'end' && after !== 'closed'))
      point.instruction = { kind: 'skip' };
    const ends: Mutable<Point>[] = [];
    point.successors = point.successors.map((next) => {
      if (after === 'closed' || phases[next.id]!.before !== 'closed') return next;
      ends.push({ ...point, instruction: { kind: 'end' }, successors: [next] });
      return ends.at(-1)!;
    });
    return [point, ...ends];
  });
  points.forEach((point, id) => (point.id = id));
  (procedure as Mutable<Procedure>).points = points;
  return joins;
}

/** Whether a lock may be released by a plain write, or a pointer compared while another thread frees its node. */
function escapesLocks(
  procedures: readonly Procedure[],
  held: readonly (readonly ReadonlySet<string>[])[],
  accesses: readonly Access[],
): boolean {
  const forcesLock = ({ point: { instruction: step } }: Access): boolean =>
    step.kind === 'write' && elementType(locationOf(step.place).type).kind === 'thread';
  const frees = accesses.filter(({ point }) => point.instruction.kind === 'free');
  const comparesFreed = ({ id, instruction }: Point, procedure: number): boolean =>
    expressionsOf(instruction)
      .flatMap(partsOf)
      .some(
        (part) =>
          part.kind === 'binary' &&
          part.left.kind !== 'null' &&
          part.right.kind !== 'null' &&
          frees.some(
            ({ target, locks }) =>
              target === pointee(part.left) && ![...locks].some((lock) => held[procedure]![id]!.has(lock)),
          ),
      );
  return (
    accesses.some(forcesLock) ||
    procedures.some(({ points }, index) => points.some((point) => comparesFreed(point, index)))
  );
}

/** The program with fewer and longer steps, or itself if there are none to join. Its calls have the same outcomes. */
export function joinCriticalSections(original: Program): Program {
  if (observesSteps(original)) return original;
  const program = copyOf(original);
  const { operations, specification } = program;
  const held = operations.map((procedure) => {
    const role = specification.kind === 'user' ? specification.operations.get(procedure)?.role : undefined;
    return locksets(procedure, role === undefined ? [] : [`@single(${role})`]);
  });
  const accesses = operations.flatMap((procedure, index) => accessesOf(procedure, held[index]!));
  if (escapesLocks(operations, held, accesses)) return original;
  const movers = moversOf(operations, accesses);
  return operations.map((procedure, index) => joinSteps(procedure, held[index]!, movers)).includes(true)
    ? program
    : original;
}
