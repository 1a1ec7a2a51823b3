// A program and a choice of ghosts, to the program that is encoded. Every choice gives a sound proof.
import type { Field, Global } from '../../program/declarations.js';
import type { Point } from '../../program/graph.js';
import type { Program } from '../../program/program.js';
import { Unsupported } from '../unsupported.js';
import { lowerSpecification, type AbstractState } from './abstract-state.js';
import { abstractionOf, analyse, type Analysis } from '../analysis.js';
import { ASSERTED } from './asserted.js';
import { checkGhosts } from './check.js';
import { lowerClients } from './clients.js';
import type { GhostCode } from './code.js';
import { copyOf, declareField, declareGlobal, editPoints } from './editor.js';
import { lowerFrees } from './freed.js';
import { lowerLockOrder, type Ranks } from './lock-order.js';

export interface GhostPlan {
  readonly declarations: readonly (Field | Global)[];
  /** What runs just after the instruction at a point, in the same step. */
  readonly code: ReadonlyMap<Point, readonly GhostCode[]>;
  /**
   * With `ghosts`, the state of the `spec` is kept in ghosts, and each operation runs on them where `code` or the user marks
   * its effect. With `ignored`, the proof says nothing of linearizability.
   */
  readonly specification: 'contracts' | 'ghosts' | 'ignored';
  /** Leave out no data, however irrelevant its value, since an access to it may race. */
  readonly keepsAllData: boolean;
  /** Also prove that locks are taken in this order. */
  readonly ranks?: Ranks;
}

export interface Instrumented {
  readonly program: Program;
  readonly abstractState?: AbstractState;
  readonly analysis: Analysis;
  /** In terms of the program as it was given. */
  readonly chosen: GhostPlan;
}

/** `notes` come back in terms of the new program's declarations. */
export function instrument<Notes>(original: Program, plan: GhostPlan, notes?: Notes): [Instrumented, Notes] {
  const [program, ghosts, copied] = copyOf([original, plan, notes!] as const);
  for (const declaration of ghosts.declarations) {
    if (!declaration.ghost || ('constant' in declaration && declaration.constant))
      throw new Error(`the plan declares ${declaration.name}, which is no ghost variable`);
    if ('struct' in declaration) declareField(declaration);
    else declareGlobal(program, declaration);
  }
  if ([...ghosts.code.values()].flat().some(({ kind }) => kind !== 'ghost' && kind !== 'effect'))
    throw new Error('the plan adds real code');
  for (const procedure of [program.initializer, ...program.operations])
    editPoints(procedure, (point) => ({ after: ghosts.code.get(point) }));
  checkGhosts(program);

  const { specification } = program;
  const user = specification.kind === 'user' ? specification : undefined;
  const mark = program.initializer.points.find(({ instruction }) => instruction.kind === 'effect');
  if (mark) throw new Unsupported('__init__ is no operation, so it has no effect to mark', mark.span);
  if (ghosts.ranks) lowerLockOrder(program, ghosts.ranks);
  lowerFrees(program, new Set([...ghosts.code.values()].flat()));
  const abstractState = user && ghosts.specification === 'ghosts' ? lowerSpecification(program, user) : undefined;
  if (user) lowerClients(program, user);
  const abstraction = abstractState || ghosts.specification === 'ignored' ? ASSERTED : abstractionOf(program);
  const analysis = analyse(program, abstraction, ghosts.keepsAllData ? new Set() : undefined);
  return [{ program, analysis, abstractState, chosen: plan }, copied];
}
