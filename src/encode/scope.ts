import type { Analysis } from './analysis.js';
import type { Clauses } from './horn/clauses.js';
import { Names } from './horn/symbols.js';
import type { Plan } from './plan.js';
import type { Relations } from './horn/relations.js';
import type { Signature } from './horn/signature.js';

/** What all clauses of one system share. */
export interface Context extends Analysis {
  readonly plan: Plan;
  readonly signature: Signature;
  readonly relations: Relations;
  readonly clauses: Clauses;
}

/** A group of clauses that share symbols. `owner` starts their ids. */
export interface Scope extends Context {
  readonly owner: string;
  readonly names: Names;
}

export const openScope = (context: Context, owner: string): Scope => ({ ...context, owner, names: new Names() });
