import { Resources, WORKSPACES } from './resources.js';

/**
 * Calls that are given the same workspace share warm solvers, and `verify` starts from what it last inferred for a file
 * of the same name. A workspace that has been used keeps the host alive until it is closed.
 */
export class Workspace {
  constructor() {
    WORKSPACES.set(this, new Resources());
  }

  /** Ends its processes and threads. A call that is still running gets the verdict `error`. */
  close(): Promise<void> {
    return WORKSPACES.get(this)!.close();
  }
}
