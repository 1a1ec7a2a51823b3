import type { HornSystem } from '../logic/horn.js';
import type { Analysis } from './analysis.js';
import { encodeChains } from './obligations/chains.js';
import { Clauses, type Probe, type WriteStep } from './horn/clauses.js';
import { Initialisation } from './obligations/initialisation.js';
import { hypothesisSchemas } from './obligations/observer.js';
import { OperationBlock } from './obligations/operation.js';
import type { Plan } from './plan.js';
import { Relations, schemasOf } from './horn/relations.js';
import { openScope } from './scope.js';
import { Signature } from './horn/signature.js';
import { encodeHypothesis, encodeRelyClosure } from './obligations/standalone.js';
import { checkSupported } from './obligations/support.js';

export interface Encoding {
  readonly system: HornSystem;
  readonly relations: Relations;
  readonly probes: readonly Probe[];
  readonly writeSteps: readonly WriteStep[];
}

/** The Horn system whose solutions prove the program linearizable. It throws `Unsupported` if there is none. */
export function encode(analysis: Analysis, plan: Plan): Encoding {
  checkSupported(analysis, plan);
  const signature = new Signature(analysis.program);
  const clauses = new Clauses(signature);
  const relations = new Relations(schemasOf(plan));
  const context = { ...analysis, plan, signature, relations, clauses };

  new Initialisation(openScope(context, 'init')).encode();
  for (const schema of plan.relies) encodeRelyClosure(context, schema);
  for (const schema of hypothesisSchemas(plan)) encodeHypothesis(context, schema);
  encodeChains(context);
  for (const operation of analysis.operations) {
    const { procedure } = operation;
    const cuts = plan.outlines.filter((schema) => schema.procedure === procedure).map(({ point }) => point);
    for (const start of [procedure.points[0]!, ...cuts])
      new OperationBlock(openScope(context, procedure.name), operation, start).encode();
  }
  return {
    system: { relations: relations.all(), clauses: clauses.all },
    relations,
    probes: clauses.probes,
    writeSteps: [...clauses.writeSteps.values()],
  };
}
