import type { Solver, StartSolver } from './solver.js';

/** Starts solvers ahead of need, counts what they are sent, and ends them all. */
export class SolverReserve {
  queries = 0;
  bytes = 0;
  private readonly started: Solver[] = [];
  private readonly spare: Solver[] = [];

  constructor(private readonly start: StartSolver) {}

  prepare(amount: number): void {
    while (this.spare.length < amount) this.spare.push(this.launch());
  }

  readonly take: StartSolver = () => {
    const solver = this.spare.shift() ?? this.launch();
    const send = (commands: string): Promise<string> => {
      this.bytes += commands.length;
      for (let at = -1; (at = commands.indexOf('(check-sat', at + 1)) >= 0;) this.queries++;
      return solver.send(commands);
    };
    return { ...solver, send };
  };

  async close(): Promise<void> {
    await Promise.all(this.started.map((solver) => solver.close()));
  }

  private launch(): Solver {
    const solver = this.start();
    this.started.push(solver);
    return solver;
  }
}
