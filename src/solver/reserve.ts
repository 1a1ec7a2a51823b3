// Solver processes that are started ahead of need, and that serve again once a proof is done with them.
import { setTimeout } from 'node:timers/promises';
import type { Connection } from './connection.js';
import { RESET } from './protocol.js';

/** WebAssembly never gives memory back, so a process does not serve for ever. */
const MOST_USES = 64;
/** A query that is cut short may finish within this time, which costs less than a new process. */
const RECOVERY_MS = 150;

export class SolverReserve {
  private readonly uses = new Map<Connection, number>();
  private spare: Connection[] = [];

  constructor(private readonly start: () => Connection) {}

  prepare(amount: number): void {
    this.dropFailed();
    while (this.spare.length < amount) this.spare.push(this.launch());
  }

  take(): Connection {
    this.dropFailed();
    return this.spare.shift() ?? this.launch();
  }

  /** Only the embedded solver is kept: it alone is slow to start, and its reset leaves no trace of earlier queries. */
  async giveBack(solver: Connection, { isBusy }: { readonly isBusy: boolean }): Promise<void> {
    const uses = (this.uses.get(solver) ?? Infinity) + 1;
    if (solver.name !== 'wasm' || uses >= MOST_USES) return this.retire(solver);
    this.uses.set(solver, uses);
    const wasReset = solver.send(RESET).then(
      () => true,
      () => false,
    );
    if (isBusy && !(await Promise.race([wasReset, setTimeout(RECOVERY_MS, false, { ref: false })])))
      return this.retire(solver);
    // The one that has worked has the most code compiled.
    this.spare.unshift(solver);
  }

  /** Ends every process, also those that are in use. */
  async close(): Promise<void> {
    this.spare = [];
    await Promise.all([...this.uses.keys()].map((solver) => this.retire(solver)));
  }

  private launch(): Connection {
    const solver = this.start();
    this.uses.set(solver, 0);
    return solver;
  }

  private async retire(solver: Connection): Promise<void> {
    await solver.close();
    this.uses.delete(solver);
  }

  private dropFailed(): void {
    for (const solver of this.spare) if (solver.hasFailed()) void this.retire(solver);
    this.spare = this.spare.filter((solver) => !solver.hasFailed());
  }
}
