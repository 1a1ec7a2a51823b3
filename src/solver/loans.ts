import type { SolverReserve } from './reserve.js';
import { type Solver, SolverError } from './solver.js';

/** The solvers that one run borrows from a reserve, and a count of what it sends them. */
export class SolverLoans {
  queries = 0;
  bytes = 0;
  private readonly endings: ((reason: unknown) => Promise<void>)[] = [];

  /** Once the signal fires, every solver is given back, and its calls reject with the signal's reason. */
  constructor(
    private readonly reserve: SolverReserve,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', () => void this.close());
  }

  readonly take = (): Solver => {
    this.signal.throwIfAborted();
    const solver = this.reserve.take();
    const waiting = new Set<(reason: unknown) => void>();
    let ended: { readonly reason: unknown; readonly returned: Promise<void> } | undefined;

    const end = (reason: unknown): Promise<void> => {
      ended ??= { reason, returned: this.reserve.giveBack(solver, { isBusy: waiting.size > 0 }) };
      for (const reject of waiting) reject(reason);
      return ended.returned;
    };
    const send = (commands: string): Promise<string> =>
      new Promise((resolve, reject) => {
        if (ended) return reject(ended.reason);
        this.count(commands);
        waiting.add(reject);
        void solver
          .send(commands)
          .finally(() => waiting.delete(reject))
          .then(resolve, reject);
      });
    this.endings.push(end);
    return { name: solver.name, send, close: () => end(new SolverError(`${solver.name} was closed`)) };
  };

  /** Resolves once each solver has ended or is back in the reserve. */
  async close(): Promise<void> {
    await Promise.all(this.endings.map((end) => end(this.signal.reason)));
  }

  private count(commands: string): void {
    this.bytes += commands.length;
    for (let at = -1; (at = commands.indexOf('(check-sat', at + 1)) >= 0;) this.queries++;
  }
}
